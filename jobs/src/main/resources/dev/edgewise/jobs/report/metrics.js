// The figures of a run, in words.

import { DATA, known } from "./dom.js";
import { plainTable } from "./table.js";

/** A name and a sentence for each figure. */
export const METRICS = {
  verdict: ["Verdict", "How far the result can be believed."],
  engine: ["Engine", "The code that trained the neural network."],
  chains: ["Chains", "Independent runs of the method."],
  steps: ["Steps", "The length of the longest chain."],
  samples: ["Samples", "The networks that were stored."],
  ...DATA.metrics,
};

export function metricsOf(result) {
  return Object.keys(result).filter((key) => key in DATA.metrics && known(result[key]));
}

export function metricTable() {
  const keys = [
    "verdict",
    "engine",
    "chains",
    "steps",
    "samples",
    ...new Set(DATA.results.flatMap(metricsOf)),
  ].filter((key) => DATA.results.some((result) => known(result[key])));
  const cell = (result, key) => (key === "verdict" ? result[key].replace("_", " ") : result[key]);
  return plainTable(
    "metrics",
    "All metrics",
    ["figure", ...DATA.results.map((result) => result.method), "meaning"],
    keys.map((key) => [
      METRICS[key][0],
      ...DATA.results.map((result) => cell(result, key)),
      METRICS[key][1],
    ]),
  );
}
