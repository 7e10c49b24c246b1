// What the panel says of a chosen edge or node of a fit.

import { band, DASHED, dots, DOTTED, line, lineChart, literal, uncertain } from "./charts.js";
import { counted, element, facts, format, known, note } from "./dom.js";
import { COLOURS, INK } from "./figure.js";
import { forecastChart, traceChart } from "./recordings.js";
import { edgeName } from "./selection.js";
import { dataTable } from "./table.js";

function spreadChart(parent, detail, name, edge) {
  const heights = [...edge.heights].map((letter) => (letter.charCodeAt(0) - 65) / 25);
  const xs = heights.map(
    (_, n) => edge.least + ((n + 0.5) * (edge.most - edge.least)) / heights.length,
  );
  const path = detail.kind === "OPTIMISER_PATH";
  const marks = [
    ["true", edge.truth, COLOURS[6], DOTTED],
    ["reference", edge.reference, COLOURS[2], DASHED],
  ].filter(([label, x]) => known(x) && (label !== "true" || detail.setting.model !== "auto"));
  lineChart(
    parent,
    {
      title: `${path ? "Spread" : "Posterior"} of ${name}`,
      x: "weight",
      y: "relative density",
      caption: `Weights are in ${detail.setting.unit}.${known(edge.present) ? ` It is exactly zero in ${format(100 * (1 - edge.present))}% of the samples.` : ""}${path ? " This is the path of an optimiser, and not a probability." : ""}`,
    },
    [
      {
        ...line(path ? "samples" : "posterior", xs, heights, COLOURS[0]),
        areaStyle: { opacity: 0.2 },
        smooth: true,
      },
      ...marks.map(([label, x, colour, dash]) => line(label, [x, x], [0, 1], colour, dash)),
    ],
  );
}

function effectChart(parent, detail, effect) {
  const [source, target] = [effect.source, effect.target].map((node) => detail.targets[node].name);
  const words = effect.response
    ? {
        x: "time since the event, as in the data",
        y: "change of rate",
        caption:
          "What one event of the source adds to the rate of its target, in events per unit of time. The area is the weight.",
      }
    : {
        x: source,
        y: "effect, in standard deviations",
        caption:
          "What the source adds to its target in one step. The source is held at one state for all delays, and the target at its mean.",
      };
  lineChart(
    parent,
    { title: `Effect of ${source} on ${target}`, ...words },
    uncertain("mean", "90% band", effect.x, effect, COLOURS[0]),
  );
}

function subjectChart(parent, detail, name, own) {
  const { subjects, groups } = detail.study;
  const ranked = own.values
    .map(([weight, lower, upper], s) => ({ weight, lower, upper, s }))
    .sort((a, b) => a.weight - b.weight);
  const points = (group) =>
    ranked.flatMap(({ weight, s }, n) =>
      groups[s] === group ? [{ name: literal(subjects[s]), value: [n + 1, weight] }] : [],
    );
  lineChart(
    parent,
    {
      title: `Each subject\u2019s weight of ${name}`,
      x: "subjects, in order of weight",
      y: "weight",
      caption: `Weights are in ${detail.setting.unit}.`,
    },
    [
      ...[...new Set(groups)].map((group, g) =>
        dots(group || "subjects", points(group), COLOURS[g % COLOURS.length], { symbolSize: 6 }),
      ),
      band(
        "90% intervals",
        ranked.map((_, n) => n + 1),
        ranked.map((one) => one.lower),
        ranked.map((one) => one.upper),
        COLOURS[7],
      ),
    ],
  );
}

function subjectTable(detail, own) {
  const columns = ["subject", "weight", "5%", "95%"].map((title, c) => ({
    title,
    value: (row) => row[c],
  }));
  const rows = own.values.map((values, s) => [detail.study.subjects[s], ...values]);
  return dataTable({ id: "subjects", label: "Each subject", columns, rows, narrow: true }).box;
}

/** Where the model's own figures do not hold, those that allow for a wrong model come first. */
function figures(listed, trusted) {
  const robust = ([title]) =>
    ["confidence", "either way", "status", "outcome", "not claimed since"].includes(title);
  if (trusted) return [facts(listed)];
  const first = listed
    .filter(robust)
    .sort(([a], [b]) => (b === "confidence") - (a === "confidence"));
  const caveat =
    "The run is not trusted. The figures below hold only if the model does, so do not quote the interval or the probability.";
  return [
    facts(first),
    element("p", { class: "caveat" }, caveat),
    facts(listed.filter((pair) => !robust(pair))),
  ];
}

export function showEdge(parent, detail, view, edge, trusted) {
  const name = edgeName(view, edge);
  const same = (one) => one.source === edge.source && one.target === edge.target;
  const words = {
    estimate: (value) => `${format(value)} (${detail.setting.unit})`,
    lag: (value) => counted(value, "step"),
  };
  const differences = (detail.study?.differences ?? [])
    .filter(same)
    .map((one) => [
      `${detail.study.conditions[one.condition]} less ${detail.study.conditions[0]}`,
      `${format(one.median)}, from ${format(one.lower)} to ${format(one.upper)}; ${one.found ? "found" : "not claimed"}`,
    ]);
  const listed = view.columns
    .filter(({ title, value }) => title !== "found" && known(value(edge)))
    .map(({ title, value }) => [title, words[title]?.(value(edge)) ?? value(edge)]);
  const more = [
    ["not claimed since", edge.withheld],
    ["effect", detail.outages.length ? null : edge.sign],
  ];
  parent.append(...figures([...listed, ...more, ...differences], trusted));
  if (edge.effect) effectChart(parent, detail, edge.effect);
  else if (detail.effects.length)
    parent.append(
      note("There is a curve only for the stronger edges that are in at least half of the draws."),
    );
  const own = detail.study?.weights.find(same);
  if (own) {
    subjectChart(parent, detail, name, own);
    parent.append(subjectTable(detail, own));
  }
  if (edge.heights) spreadChart(parent, detail, name, edge);
}

export function driverChart(parent, driver, n) {
  lineChart(
    parent,
    {
      title: `Hidden driver ${n + 1}`,
      x: "row",
      y: "value, in deviations of its shocks",
      caption: `The first ${driver.mean.length} rows. drivers.csv has them all.`,
    },
    uncertain(
      "mean",
      "90% band",
      driver.mean.map((_, t) => t + 1),
      driver,
      INK,
    ),
  );
}

export function showNode(parent, detail, node) {
  const own = (one) => one.node === node.index;
  const loadings = detail.setting.drivers
    .filter((driver) => driver.loadings.length === detail.targets.length)
    .map((driver, n) => [`loading on hidden driver ${n + 1}`, driver.loadings[node.index]]);
  parent.append(facts([["role", node.style?.name], ...loadings]));
  detail.traces.filter(own).forEach((trace) => traceChart(parent, detail, trace));
  detail.outlook.filter(own).forEach((outlook) => forecastChart(parent, detail, outlook));
  if (!detail.traces.some(own) && !detail.setting.events)
    parent.append(
      note(
        "This page holds no recording of this node. The inputs table has all that were measured.",
      ),
    );
}
