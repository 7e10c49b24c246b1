// The page of a run with a network for each key.

import { DATA, element, facts, fold, note } from "./dom.js";
import { explorer } from "./explorer.js";
import { COLOURS, setOrigin } from "./figure.js";
import { DATA_NAME, startPage } from "./heading.js";
import { layout } from "./layout.js";
import { fieldColumns, plainTable } from "./table.js";

const COMMON = { name: "an edge, wider in more keys", colour: COLOURS[0] };

function commonView(common) {
  const nodes = [...new Set(common.flatMap((edge) => [edge.source, edge.target]))]
    .sort(new Intl.Collator("en", { numeric: true }).compare)
    .map((name) => ({ name, key: name }));
  const byName = new Map(nodes.map((node) => [node.name, node]));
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

function showKeys({ by, verdicts, failures, unlike, common }) {
  const page = startPage(DATA.model);
  const meaning = (verdict) =>
    DATA.verdicts[verdict] ?? "There is no result. keys.csv has the cause.";
  setOrigin(page, "", `${DATA_NAME}; model ${DATA.model}; a network for each ${by.join(" and ")}.`);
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
  if (common.length) explorer(page, commonView(common));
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
    failures.map((one) => [one.key, one.cause]),
  );
  listing(
    "The keys that are least like the rest",
    "unlike",
    "The distance is about the number of edges in which a key differs from the average network.",
    ["key", "distance"],
    unlike.map((one) => [one.key, one.distance]),
  );
}

showKeys(DATA.keys);
