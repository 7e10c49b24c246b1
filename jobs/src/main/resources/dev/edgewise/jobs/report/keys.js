// The page of a run with a network for each key.

import {
  button,
  chooser,
  clear,
  counted,
  DATA,
  element,
  facts,
  fold,
  methodsSection,
  note,
} from "./dom.js";
import { explorer } from "./explorer.js";
import { COLOURS, setOrigin } from "./figure.js";
import { DATA_NAME, startPage } from "./heading.js";
import { layout } from "./layout.js";
import { dataTable, fieldColumns, plainTable } from "./table.js";

const COMMON = { name: "an edge, wider in more keys", colour: COLOURS[0] };

const OWN = {
  positive: { name: "positive", colour: COLOURS[0] },
  negative: { name: "negative", colour: COLOURS[1] },
};

/** A key of one column needs no name of that column. */
function keyName(key) {
  return DATA.keys.by.length > 1 ? key : key.slice(DATA.keys.by[0].length + 1);
}

function nodesIn(edges) {
  const nodes = [...new Set(edges.flatMap((edge) => [edge.source, edge.target]))]
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => ({ name, key: name }));
  return [nodes, new Map(nodes.map((node) => [node.name, node]))];
}

/** It has the nodes of the common view too, so that the keys can be compared. */
function keyView(own, common) {
  const [nodes, byName] = nodesIn([...common, ...own.edges]);
  const edges = own.edges.map((edge) => {
    const style = edge.estimate < 0 ? OWN.negative : OWN.positive;
    return {
      ...edge,
      from: byName.get(edge.source),
      to: byName.get(edge.target),
      style: { ...style, keys: [style] },
      width: 2,
      arrow: DATA.directed,
    };
  });
  const columns = fieldColumns(edges, [
    ["probability", "probability", "Its confidence, where it has one."],
    ["found", "found"],
    ["estimate", "estimate"],
  ]);
  return {
    title: `The network of ${keyName(own.key)}`,
    caption: "",
    legend: Object.values(OWN),
    directed: DATA.directed,
    nodes,
    edges,
    places: layout(nodes, edges),
    filters: [{ name: "found or likely", test: () => true }],
    columns,
    brief: 3,
    remark:
      own.count > edges.length
        ? `These are the surest of ${own.count}. edges.csv has them all.`
        : "",
    showEdge: (parent, edge) =>
      parent.append(facts(columns.map(({ title, value }) => [title, value(edge)]))),
    showNode: () => {},
  };
}

/** The list of keys, from which one can be shown in place of them all. */
function keyList(parent, listed, total, show) {
  const verdicts = [...new Set(listed.map((one) => one.verdict))];
  const state = { verdict: null, text: "" };
  const table = dataTable({
    id: "keys",
    label: "Keys",
    columns: [
      { title: "key", value: (one) => keyName(one.key) },
      { title: "verdict", value: (one) => one.verdict.replace("_", " ") },
      { title: "edges found or likely", value: (one) => one.count },
    ],
    rows: listed,
    choose: (one) => {
      table.mark((row) => row === one);
      show(one);
    },
  });
  const narrow = (change) => {
    Object.assign(state, change);
    table.show(
      listed.filter(
        (one) =>
          (!state.verdict || one.verdict === state.verdict) &&
          keyName(one.key).toLowerCase().includes(state.text),
      ),
    );
  };
  const search = element("input", {
    type: "search",
    id: "key-search",
    input: () => narrow({ text: search.value.trim().toLowerCase() }),
  });
  const titles = ["any", ...verdicts.map((verdict) => verdict.replace("_", " "))];
  parent.append(
    element(
      "p",
      { class: "controls" },
      element("label", {}, "Find a key ", search),
      chooser("Verdict", titles, 0, (n) => narrow({ verdict: verdicts[n - 1] })),
    ),
    note(
      `Choose a key to see its network.${listed.length < total ? ` This page lists ${counted(listed.length, "key")}, the first of each verdict; keys.csv has all ${total}.` : ""}`,
    ),
    table.box,
  );
}

function commonView(common) {
  const [nodes, byName] = nodesIn(common);
  const level = (edge) => Math.max(edge.likely, edge.found) / edge.keys;
  const edges = common.map((edge) => ({
    ...edge,
    from: byName.get(edge.source),
    to: byName.get(edge.target),
    style: { ...COMMON, keys: [COMMON] },
    width: 1 + 3 * level(edge),
    arrow: DATA.directed,
  }));
  const columns = fieldColumns(edges, [
    ["likely in", "likely"],
    ["found in", "found"],
    ["keys", "keys", "Those that have both nodes."],
    ["mean probability", "probability"],
  ]);
  return {
    title: "How common each edge is",
    caption: "",
    legend: [COMMON],
    directed: DATA.directed,
    nodes,
    edges,
    places: layout(
      nodes,
      edges.filter((edge) => level(edge) >= 0.1),
    ),
    filters: [
      {
        name: "all",
        test: () => true,
        threshold: { name: "a share of the keys", level, unit: 1, start: 0.1 },
      },
    ],
    columns,
    brief: 3,
    remark:
      "Only a trusted key has edges that are found. common_edges.csv has the whole list, and edges.csv each key\u2019s own.",
    showEdge: (parent, edge) =>
      parent.append(facts(columns.map(({ title, value }) => [title, value(edge)]))),
    showNode: (parent) => parent.append(note("The counts are of the keys that have both nodes.")),
  };
}

function showKeys({ by, keys, verdicts, failures, unlike, common, listed }) {
  const page = startPage(DATA.model);
  const meaning = (verdict) =>
    DATA.verdicts[verdict] ?? "There is no result. keys.csv has the cause.";

  page.append(
    element("p", {}, `A network for each ${by.join(" and ")}. ${DATA.sentence}`),
    plainTable(
      "verdicts",
      "Verdicts",
      ["verdict", "keys", "meaning"],
      Object.entries(verdicts).map(([verdict, count]) => [
        verdict.replace("_", " "),
        count,
        meaning(verdict),
      ]),
    ),
  );
  const shown = element("div", { id: "shown" });
  const show = (own) => {
    clear(shown);
    const which = own
      ? `${keyName(own.key)}; verdict: ${own.verdict.replace("_", " ")}`
      : `a network for each ${by.join(" and ")}`;
    setOrigin(shown, "", `${DATA_NAME}; model ${DATA.model}; ${which}.`);
    if (own) {
      shown.append(
        element(
          "p",
          { class: `verdict ${own.verdict}` },
          element("b", {}, `${keyName(own.key)}. `),
          `${meaning(own.verdict)} `,
          button("All keys", "Show all keys together", () => show()),
        ),
      );
      shown.scrollIntoView();
    }
    if (own ? own.edges.length : common.length)
      explorer(shown, own ? keyView(own, common) : commonView(common));
  };
  page.append(shown);
  show();
  fold(page, "Each key", (body) => keyList(body, listed, keys, show), true);
  const listing = (title, id, words, titles, rows) =>
    rows.length &&
    fold(
      page,
      title,
      (body) => body.append(note(words), plainTable(id, title, titles, rows)),
      true,
    );
  listing(
    "Keys that failed",
    "failures",
    `${failures.length} of ${verdicts.failed} are shown.`,
    ["key", "cause"],
    failures.map((one) => [keyName(one.key), one.cause]),
  );
  listing(
    "The keys that are least like the rest",
    "unlike",
    "The distance is about the number of edges in which a key differs from the average network.",
    ["key", "distance"],
    unlike.map((one) => [keyName(one.key), one.distance]),
  );
  methodsSection(page);
}

showKeys(DATA.keys);
