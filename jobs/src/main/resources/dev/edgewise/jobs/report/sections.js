// What lies below the explorer, folded: all that is about the whole fit, and not about one node or edge.

import { axis, band, DOTTED, line, lineChart } from "./charts.js";
import { bullets, fold, format, note } from "./dom.js";
import { chooseFromAfar } from "./explorer.js";
import { COLOURS } from "./figure.js";
import { matrixCharts } from "./matrix.js";
import { driverChart } from "./panels.js";
import { forecastChart, predictionChart, rasterChart } from "./recordings.js";
import { chosenEdge, chosenNode, edgeChoice, watch } from "./selection.js";
import { dataTable, fieldColumns, plainTable } from "./table.js";

const SAMPLES = {
  OPTIMISER_PATH:
    "These samples are the path of an optimiser: a useful picture of spread, not a probability statement.",
  CONTINUOUS_DRAWS:
    "These samples are draws from the posterior under a flat prior, in which no weight is exactly zero.",
  SPARSE_DRAWS:
    "These samples are draws from the posterior. Its intervals and probabilities hold as far as the model does.",
  INDEPENDENT_DRAWS:
    "Each sample is one seed's draw from the posterior. Its intervals and probabilities hold as far as the model does.",
  POINT_ESTIMATE:
    "This is a point estimate. Its intervals come from standard errors, where those exist.",
};

/** Noise keeps the loss far above zero, so only its distance from the lowest shows it converging. */
function lossChart(parent, detail) {
  const losses = detail.losses.flatMap((curve) => curve.losses).sort((a, b) => a - b);
  if (losses.length < 2 || detail.outages.length) return;
  const [lowest] = losses;
  const least = losses.slice(losses.length >> 4).find((loss) => loss > lowest) - lowest || 1;
  lineChart(
    parent,
    {
      title: "Convergence",
      x: "step",
      y: axis("loss above its lowest", true),
      caption: `The loss is the misfit to the data, and the lowest that is drawn is ${format(lowest)}. It should fall, and then only jitter.`,
    },
    detail.losses.map((curve, n) =>
      line(
        `chain ${curve.chain}`,
        curve.steps,
        curve.losses.map((loss) => Math.max(least, loss - lowest)),
        COLOURS[n],
      ),
    ),
  );
}

function distributionChart(parent, detail, one) {
  const side = (sign) => one.best.map((y, n) => Math.max(0, y + sign * one.deviation[n]));
  lineChart(
    parent,
    {
      title: `Weighted ${one.name}`,
      x: one.name,
      y: "density over the nodes",
      caption: `A node\u2019s degree sums its edges, and its triangles the products round each. Weights are in ${detail.setting.unit}.`,
    },
    [
      line("the sample with the lowest loss", one.x, one.best, COLOURS[0]),
      band("one standard deviation over all samples", one.x, side(-1), side(1), COLOURS[0]),
      // A truth in other units lies beyond the bins, and piles up in the last.
      ...(one.truth &&
      detail.setting.model !== "auto" &&
      Math.max(one.truth[0], one.truth.at(-1)) <= 2 * Math.max(...one.best)
        ? [line("true", one.x, one.truth, COLOURS[6], DOTTED)]
        : []),
    ],
  );
}

function differenceTable(parent, detail, view) {
  const { conditions, differences } = detail.study;
  const rows = differences.map((one) => ({
    ...one,
    from: view.nodes[one.source],
    to: view.nodes[one.target],
    condition: conditions[one.condition],
    source: view.nodes[one.source].name,
    target: view.nodes[one.target].name,
  }));
  const columns = fieldColumns(rows, [
    ["condition", "condition"],
    ["source", "source"],
    ["target", "target"],
    ["difference", "median"],
    ["5%", "lower"],
    ["95%", "upper"],
    ["probability", "probability"],
    ["found", "found"],
  ]);
  const table = dataTable({
    id: "differences",
    label: "Differences between conditions",
    columns,
    rows,
    choose: (row) => chooseFromAfar(edgeChoice(row)),
  });
  const follow = () => {
    const [node, edge] = [chosenNode(view), chosenEdge(view)];
    table.mark(
      (row) =>
        row.from === node || row.to === node || (row.from === edge?.from && row.to === edge?.to),
    );
  };
  parent.append(
    note(
      `Each condition less ${conditions[0]}, the likeliest first. differences.csv has them all.`,
    ),
    table.box,
  );
  watch(table.box, follow);
  follow();
}

function roleTable(parent, { draws, rows, sentences }) {
  parent.append(
    note(`${sentences.join(" ")} This is from ${draws} draws; edgewise ask uses them all.`),
    plainTable(
      "roles",
      "The roles of the nodes",
      ["node", "measure", "estimate", "5%", "95%", "chance of being first"],
      rows,
    ),
  );
}

export function sections(parent, detail, view, result) {
  if (detail.study?.differences.length)
    fold(
      parent,
      "What differs between conditions",
      (body) => differenceTable(body, detail, view),
      true,
    );
  if (result.assumptions.length)
    fold(parent, "What was assumed", (body) => body.append(bullets(result.assumptions)), true);
  if (detail.setting.raster.length)
    fold(parent, "The recording", (body) => rasterChart(body, detail), true);
  if (detail.setting.drivers.length)
    fold(parent, "Hidden drivers", (body) =>
      detail.setting.drivers.forEach((driver, n) => driverChart(body, driver, n)),
    );
  if (detail.roles) fold(parent, "The roles of the nodes", (body) => roleTable(body, detail.roles));
  fold(parent, "The network as a whole", (body) => {
    matrixCharts(body, detail, view);
    detail.bands.forEach((one) => distributionChart(body, detail, one));
  });
  fold(parent, "Fit and forecasts", (body) => {
    body.append(
      note(
        `${SAMPLES[detail.kind]} ${result.forecast_sentence}${detail.outlook.length ? " Choose a node to see its own forecast." : ""}`,
      ),
    );
    if (detail.kind !== "POINT_ESTIMATE") lossChart(body, detail);
    detail.outlook.slice(0, 1).forEach((one) => forecastChart(body, detail, one));
    detail.forecasts.forEach((curves) => predictionChart(body, curves));
  });
}
