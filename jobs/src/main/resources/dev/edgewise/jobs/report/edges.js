// The nodes and edges of one fit, with what the page says of each.

import { DATA, known } from "./dom.js";
import { COLOURS } from "./figure.js";

/** Whether the share of draws that have an edge is its probability. */
export const isSparse = (detail) => ["SPARSE_DRAWS", "INDEPENDENT_DRAWS"].includes(detail.kind);

const FIELDS = [
  "source",
  "target",
  "estimate",
  "lower",
  "upper",
  "present",
  "truth",
  "reference",
  "tail",
  "found",
  "least",
  "most",
  "heights",
  "lag",
  "carriers",
  "score",
  "confidence",
  "link",
  "spread",
  "withheld",
];

export const NODE_STYLES = {
  input: { name: "an input", colour: COLOURS[2], mark: "square" },
  origin: { name: "a source", colour: COLOURS[2], mark: "dot" },
  measured: { name: "a measured bus", colour: COLOURS[0], mark: "square" },
};

/** Nodes take these where the network has modules beyond chance, and no more than there are colours. */
export const MODULE_STYLES = COLOURS.map((colour, n) => ({
  name: `module ${n + 1}`,
  colour,
  mark: "dot",
}));

/** The targets, and then the sources of a bipartite network. */
export function nodesOf(detail) {
  const [inputs, measured] = [new Set(detail.setting.inputs), new Set(detail.measured)];
  const modules = detail.roles?.modules ?? [];
  return [
    ...detail.targets.map((node, index) => ({
      ...node,
      index,
      key: `target ${node.name}`,
      style: inputs.has(index)
        ? NODE_STYLES.input
        : measured.has(index)
          ? NODE_STYLES.measured
          : MODULE_STYLES[Math.max(...modules) > COLOURS.length ? -1 : modules[index] - 1],
    })),
    ...detail.sources.map((node) => ({
      ...node,
      key: `source ${node.name}`,
      style: NODE_STYLES.origin,
    })),
  ];
}

/** Whether a learnt curve goes both up and down, each by more than its band allows for and by a fifth of its range. */
function risesAndFalls({ mean, margin, response }) {
  const range = Math.max(...mean) - Math.min(...mean);
  const moves = (sign) =>
    mean.some((y, n) =>
      mean
        .slice(0, n)
        .some((earlier, m) => sign * (y - earlier) > Math.max(range / 5, margin[n] + margin[m])),
    );
  return !response && moves(1) && moves(-1);
}

function signOf(edge) {
  if (edge.estimate === 0) return "weight 0";
  if (edge.effect && risesAndFalls(edge.effect)) return "rises and falls";
  return edge.estimate < 0 ? "negative" : "positive";
}

/** A link whose direction is not known is its likelier edge. */
function statusOf(edge, reverse) {
  if (edge.found) return "found";
  if (edge.from === edge.to) return "on itself";
  if (edge.confidence >= DATA.likely_from) return "likely";
  const likelier =
    !reverse ||
    reverse.confidence < edge.confidence ||
    (reverse.confidence === edge.confidence && edge.source < edge.target);
  return edge.link >= DATA.likely_from && likelier && !reverse?.found
    ? "likely link"
    : "not claimed";
}

/** What the truth is compared with: the edges that were found, or in a run that finds none, the likely ones. */
export function claimOf(detail) {
  const { tally } = detail.setting;
  if (!tally?.found && !tally?.likely) return null;
  return tally.found
    ? { name: "found", count: tally.found, hits: tally.found_true, test: (edge) => edge.found }
    : {
        name: "likely",
        count: tally.likely,
        hits: tally.likely_true,
        test: (edge) => edge.confidence >= DATA.likely_from,
      };
}

function outcomeOf(edge, claim) {
  if (!claim || edge.from === edge.to) return null;
  if (claim.test(edge)) return edge.truth ? "hit" : "false";
  return edge.truth ? "missed" : null;
}

/**
 * An edge's weight under each condition, from its mean and the differences that were found. The conditions count alike.
 */
function underConditions(study, edge) {
  const own = study.differences.filter(
    (one) => one.found && one.source === edge.source && one.target === edge.target,
  );
  const shifts = study.conditions.map(
    (_, c) => own.find((one) => one.condition === c)?.median ?? 0,
  );
  const mean = shifts.reduce((sum, shift) => sum + shift) / shifts.length;
  return { differs: own.length > 0, weights: shifts.map((shift) => edge.estimate + shift - mean) };
}

export function edgesOf(detail, nodes) {
  const shift = detail.bipartite ? detail.targets.length : 0;
  const byEnds = (all) => new Map(all.map((one) => [`${one.source} ${one.target}`, one]));
  const edges = detail.edges.map((values) =>
    Object.fromEntries(FIELDS.map((field, n) => [field, values[n]])),
  );
  const [listed, effects, claim] = [byEnds(edges), byEnds(detail.effects), claimOf(detail)];
  for (const edge of edges) {
    const [forth, back] = [`${edge.source} ${edge.target}`, `${edge.target} ${edge.source}`];
    Object.assign(edge, {
      from: nodes[edge.source + shift],
      to: nodes[edge.target],
      effect: effects.get(forth) ?? (detail.directed ? undefined : effects.get(back)),
    });
    Object.assign(edge, {
      sign: signOf(edge),
      status: statusOf(edge, detail.bipartite ? undefined : listed.get(back)),
      outcome: outcomeOf(edge, claim),
    });
    if (detail.study) Object.assign(edge, underConditions(detail.study, edge));
    edge.present = isSparse(detail) || detail.kind === "OPTIMISER_PATH" ? edge.present : null;
    edge.link = detail.directed && known(edge.link) ? edge.link : null;
  }
  return edges;
}
