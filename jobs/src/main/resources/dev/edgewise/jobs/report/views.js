// A fit as the explorer shows it: a network, or a grid with its suspect lines.

import { DASHED, DOTTED } from "./charts.js";
import { DATA, format, known } from "./dom.js";
import { claimOf, edgesOf, isSparse, MODULE_STYLES, NODE_STYLES, nodesOf } from "./edges.js";
import { COLOURS, INK } from "./figure.js";
import { layout, located } from "./layout.js";
import { showEdge, showNode } from "./panels.js";
import { fieldColumns } from "./table.js";

const named = (entries) => new Map(entries.map(([key, entry]) => [key, { name: key, ...entry }]));
const SIGNS = named([
  ["positive", { colour: COLOURS[0] }],
  ["negative", { colour: COLOURS[1] }],
  ["rises and falls", { colour: COLOURS[3] }],
  ["weight 0", { colour: "#8793a1" }],
]);
const STATUSES = named([
  ["found", { name: "solid: found", colour: INK }],
  ["likely", { name: "dashed: likely", colour: INK, dash: DASHED }],
  [
    "likely link",
    { name: "a likely link, of unknown direction (no arrow)", colour: INK, dash: "10 3 2 3" },
  ],
  ["not claimed", { name: "dotted: not claimed", colour: INK, dash: DOTTED }],
  ["on itself", { colour: INK, dash: DOTTED }],
]);
const OUTCOMES = named([
  ["false", { name: "a red band: false", colour: "#e01b1b", mark: "band" }],
  ["missed", { name: "an orange band: missed", colour: COLOURS[4], mark: "band" }],
]);
const LINES = named([
  ["suspect", { name: "a suspect line", colour: "#e01b1b" }],
  ["no_flow", { name: "too little flow to judge", colour: "#8793a1", dash: DOTTED }],
  ["intact", { name: "another line", colour: "#8793a1" }],
]);

function columnsOf(detail, edges) {
  const ends =
    detail.kind === "OPTIMISER_PATH" ? "of the optimiser\u2019s path" : "of the 90% interval";
  return fieldColumns(edges, [
    ["status", "status", "Found, likely, or not claimed."],
    ["estimate", "estimate", `In ${detail.setting.unit}.`],
    [
      "confidence",
      "confidence",
      "The chance that the edge is real, allowing for a model that may be wrong.",
    ],
    ["outcome", "outcome", "Against the truth."],
    ["lag", "lag", "The delay that explains most, in steps."],
    ["found", "found", "Whether the run claims it, at a false discovery rate of 5%."],
    ["score", "score", "Higher is more evidence under the model."],
    ["5%", "lower", `The lower end ${ends}.`],
    ["95%", "upper", `The upper end ${ends}.`],
    [
      isSparse(detail) ? "probability" : "share not zero",
      "present",
      "The share of the samples that hold the edge.",
    ],
    ["either way", "link", "The confidence of a link in either direction."],
    [
      "spread",
      "spread",
      "How much subjects of one group differ on this edge: the deviation of their true weights.",
    ],
    ["carried by", "carriers", "The variables that carry the edge."],
    ["true", "truth", "The true weight."],
    ["reference", "reference", "The weight given with --network."],
    ["p-value", "tail", "Of that weight."],
  ]);
}

/** A weight of less than this share of its largest is taken for none under that condition. */
const GONE = 0.3;

function conditionFilters(detail) {
  const claimed = (edge) => edge.found || edge.differs || edge.confidence >= DATA.likely_from;
  const holds = ({ weights }, c) =>
    Math.abs(weights[c]) > GONE * Math.max(...weights.map(Math.abs));
  const conditions = detail.study?.conditions.length > 1 ? detail.study.conditions : [];
  return [
    { name: "edges that differ", test: (edge) => edge.differs },
    ...conditions.map((name, c) => ({
      name: `the network of ${name}`,
      test: (edge) => claimed(edge) && holds(edge, c),
    })),
  ];
}

/** The first is shown at the start: what the run claims, if it claims anything. */
function filtersOf(detail, edges, largest) {
  const field = ["confidence", ...(isSparse(detail) ? ["present"] : [])].find((one) =>
    edges.some((edge) => known(edge[one])),
  );
  const threshold = field
    ? {
        name: field === "present" ? "probability" : field,
        level: (edge) => edge[field] ?? 0,
        unit: 1,
        start: 0.5,
      }
    : {
        name: "size",
        level: (edge) => Math.abs(edge.estimate) / largest,
        unit: largest,
        start: 0.05,
      };
  const some = (filters) => filters.filter(({ test }) => edges.some(test));
  const judged = { name: "against the truth", test: (edge) => edge.outcome };
  const outcomes = [
    ["hits", "hit"],
    ["false edges", "false"],
    ["missed edges", "missed"],
  ].map(([name, outcome]) => ({ name, test: (edge) => edge.outcome === outcome }));
  return [
    ...some([
      { name: "found", test: (edge) => edge.found },
      {
        name: "likely",
        test: (edge) => edge.confidence >= DATA.likely_from || edge.status === "likely link",
      },
    ]),
    { name: "all", test: () => true, threshold },
    ...some(conditionFilters(detail)),
    ...(claimOf(detail)
      ? [judged, ...outcomes]
      : some([{ name: "true edges", test: (edge) => edge.truth }])),
  ];
}

function networkView(detail, nodes, edges) {
  const largest =
    edges.reduce(
      (most, edge) => (edge.from === edge.to ? most : Math.max(most, Math.abs(edge.estimate))),
      0,
    ) || 1;
  const claims = isSparse(detail) || edges.some((edge) => edge.found);
  for (const edge of edges) {
    const keys = [SIGNS.get(edge.sign), ...(claims ? [STATUSES.get(edge.status)] : [])];
    const halo = OUTCOMES.get(edge.outcome);
    Object.assign(edge, {
      halo,
      style: { colour: keys[0].colour, dash: keys[1]?.dash, keys: [...keys, halo] },
      width: 1 + 2.5 * Math.min(1, Math.abs(edge.estimate) / largest),
      arrow: detail.directed && edge.status !== "likely link",
    });
  }
  const rank = (edge) => [...STATUSES.keys()].indexOf(edge.status);
  edges.sort(
    (a, b) =>
      rank(a) - rank(b) || (a.found ? 0 : (b.confidence ?? b.score) - (a.confidence ?? a.score)),
  );
  return {
    title: located(nodes) ? "Map of the network" : "The network",
    caption: `Widths follow the weights${edges.some((edge) => edge.estimate) ? `, up to ${format(largest)}` : ""}, in ${detail.setting.unit}.${claims ? "" : " This method claims no edge."}`,
    legend: [
      ...SIGNS.values(),
      ...STATUSES.values(),
      ...OUTCOMES.values(),
      ...Object.values(NODE_STYLES),
      ...MODULE_STYLES,
    ],
    edges,
    filters: filtersOf(detail, edges, largest),
    columns: columnsOf(detail, edges),
    remark:
      edges.length < detail.listed
        ? `This page holds ${edges.length} strong or true edges of ${detail.listed}; the edges table has them all.`
        : "",
  };
}

function gridView(detail, nodes, weights) {
  const byEnds = new Map(
    weights.flatMap((edge) => [
      [`${edge.source} ${edge.target}`, edge],
      [`${edge.target} ${edge.source}`, edge],
    ]),
  );
  const edges = detail.outages.map((line) => {
    const onTop = line.in_credible_set || line.prob_failed > 0.05;
    const key = LINES.get(onTop ? "suspect" : line.status === "no_flow" ? "no_flow" : "intact");
    const [from, to] = [nodes[line.source_index], nodes[line.target_index]];
    if (onTop) from.labelled = to.labelled = true;
    const status =
      line.status.replaceAll("_", " ") +
      (line.confusable_with ? ` from ${line.confusable_with}` : "");
    return {
      ...byEnds.get(`${line.source_index} ${line.target_index}`),
      ...line,
      status,
      from,
      to,
      onTop,
      style: { ...key, keys: [key] },
      width: onTop ? 3 + 4 * line.prob_failed : 1,
    };
  });
  return {
    title: "The grid, with suspect lines in red",
    caption: detail.measured.length
      ? `There are ${detail.measured.length} measured buses.`
      : "Every bus was measured.",
    legend: [...LINES.values(), NODE_STYLES.measured],
    edges,
    filters: [
      { name: "all lines", test: () => true },
      { name: "suspect lines", test: (edge) => edge.onTop },
    ],
    columns: fieldColumns(edges, [
      ["status", "status"],
      ["probability of failure", "prob_failed"],
      ["in the 90% set", "in_credible_set"],
      ["p-value", "p_value"],
      ["relative change", "relative_change"],
      ["estimate", "estimate"],
      ["intact weight", "reference"],
      ...(edges.some((edge) => edge.cut) ? [["truly cut", "cut"]] : []),
    ]),
    remark: `The data cannot speak for ${edges.filter((edge) => edge.status === "no flow").length} lines, which carry too little flow. The p-value and the change come from ${edges[0].method}.`,
  };
}

const layouts = new Map();

/** All fits of the same nodes have the layout of the first that was shown, so that no node moves. */
export function viewOf(detail, trusted) {
  const nodes = nodesOf(detail);
  const view = {
    nodes,
    directed: detail.directed,
    brief: 3,
    ...(detail.outages.length ? gridView : networkView)(detail, nodes, edgesOf(detail, nodes)),
  };
  const key = JSON.stringify(nodes.map((node) => node.key));
  const [{ test, threshold }] = view.filters;
  if (!layouts.has(key))
    layouts.set(
      key,
      layout(
        nodes,
        view.edges.filter(
          (edge) =>
            edge.from !== edge.to &&
            test(edge) &&
            (!threshold || threshold.level(edge) >= threshold.start),
        ),
      ),
    );
  return Object.assign(view, {
    places: layouts.get(key),
    showEdge: (parent, edge) => showEdge(parent, detail, view, edge, trusted),
    showNode: (parent, node) => showNode(parent, detail, node),
  });
}
