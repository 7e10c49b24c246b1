// Each metric of a sweep against a swept parameter.

import { axis, band, line, lineChart, literal } from "./charts.js";
import { chooser, clear, DATA, element, format, note } from "./dom.js";
import { COLOURS } from "./figure.js";
import { METRICS, metricsOf } from "./metrics.js";
import { dataTable } from "./table.js";

const MOST_LINES = 16;
const MAIN_METRICS = [
  "outage_exact",
  "cuts_credible",
  "l1_error",
  "coverage",
  "degree_hellinger",
  "train_seconds",
];

const KEY_WORDS = {
  N: "number of nodes",
  sigma: "noise of the dynamics",
  dt: "time step",
  num_steps: "steps in a series",
  training_set_size: "number of series",
  num_epochs: "passes over the data",
  num_layers: "hidden layers",
  alpha: "inertia",
  beta: "friction",
  kappa: "coupling strength",
};

/** A swept key in words. */
export function axisName({ column }) {
  return KEY_WORDS[column] ?? column.replaceAll("_", " ");
}

function spansDecades(values) {
  return values.every((value) => value > 0) && Math.max(...values) / Math.min(...values) > 50;
}

function metricChart(parent, cells, along, others, metric) {
  const lines = new Map();
  for (const cell of cells.filter((one) => one.metrics[metric])) {
    const name = [
      cell.method,
      ...others.map((one) => `${axisName(one)} ${format(cell.parameters[one.path])}`),
    ].join(", ");
    lines.set(name, [...(lines.get(name) ?? []), cell]);
  }
  const values = cells.map((cell) => cell.parameters[along.path]);
  const numeric = values.every((value) => typeof value === "number");
  const place = (cell) =>
    numeric ? cell.parameters[along.path] : literal(format(cell.parameters[along.path]));
  const logarithmic = spansDecades(
    [...lines.values()].flat().map((cell) => cell.metrics[metric][0]),
  );
  const series = [...lines].slice(0, MOST_LINES).flatMap(([name, members], n) => {
    if (numeric) members.sort((a, b) => place(a) - place(b));
    const xs = members.map(place);
    const shifted = (sign) =>
      members.map(
        ({
          metrics: {
            [metric]: [mean, deviation],
          },
        }) => Math.max(logarithmic ? mean / 10 : -Infinity, mean + sign * (deviation ?? 0)),
      );
    const colour = COLOURS[n % COLOURS.length];
    return [
      band("", xs, shifted(-1), shifted(1), colour),
      {
        ...line(name, xs, shifted(0), colour, n < COLOURS.length ? undefined : "6 4"),
        showSymbol: xs.length < 40,
      },
    ];
  });
  const [title, meaning] = METRICS[metric];
  lineChart(
    parent,
    {
      title: `${title} against ${axisName(along)}`,
      x: numeric
        ? axis(axisName(along), spansDecades(values))
        : { type: "category", name: axisName(along), data: [...new Set(cells.map(place))] },
      y: axis(title, logarithmic),
      caption: `${meaning} Bands are one standard deviation over the seeds.${lines.size > MOST_LINES ? ` ${MOST_LINES} of ${lines.size} lines are shown.` : ""}`,
    },
    series,
  );
}

function replicateTable(settings, metrics) {
  const columns = [
    ...settings.map((one) => ({
      title: axisName(one),
      value: (cell) => cell.parameters[one.path],
    })),
    { title: "method", value: (cell) => cell.method },
    ...metrics.flatMap((metric) => [
      {
        title: METRICS[metric][0],
        meaning: METRICS[metric][1],
        value: (cell) => cell.metrics[metric]?.[0],
      },
      {
        title: "\u00b1",
        meaning: `The standard deviation of: ${METRICS[metric][0]}`,
        value: (cell) => cell.metrics[metric]?.[1],
      },
    ]),
  ];
  return dataTable({ id: "replicates", label: "Means over seeds", columns, rows: DATA.replicates })
    .box;
}

export function sweepSection(parent) {
  const settings = DATA.axes.filter((one) => one.free && !one.replicates);
  const axes = settings.length ? settings : DATA.axes.filter((one) => one.free);
  const cells = settings.length
    ? DATA.replicates
    : DATA.results.map((result) => ({
        ...result,
        metrics: Object.fromEntries(metricsOf(result).map((key) => [key, [result[key]]])),
      }));
  const metrics = [...new Set(DATA.replicates.flatMap((cell) => Object.keys(cell.metrics)))];
  const grid = element("div", { class: "grid", id: "sweep" });
  const state = { along: axes.length - 1, all: false };
  const draw = (change) => {
    Object.assign(state, change);
    clear(grid);
    metrics
      .filter((metric) => state.all || MAIN_METRICS.includes(metric))
      .forEach((metric) =>
        metricChart(
          grid,
          cells,
          axes[state.along],
          axes.filter((_, n) => n !== state.along),
          metric,
        ),
      );
  };
  const cut =
    DATA.replicate_count > DATA.replicates.length
      ? ` The first ${DATA.replicates.length} of ${DATA.replicate_count} settings are shown; the replicates table has them all.`
      : "";
  parent.append(
    element("h2", {}, "Sweep"),
    note(`Means over seeds, with one standard deviation.${cut}`),
    element(
      "p",
      { class: "controls" },
      chooser(
        "Against",
        axes.map((one) => axisName(one)),
        state.along,
        (along) => draw({ along }),
      ),
      chooser("Metrics", ["the main ones", "all"], 0, (n) => draw({ all: n === 1 })),
    ),
    grid,
    replicateTable(settings, metrics),
  );
  draw({});
}
