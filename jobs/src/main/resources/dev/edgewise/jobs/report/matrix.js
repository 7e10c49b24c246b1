// The network as a matrix, in which the selection is outlined and a square can be chosen.

import { chart, literal } from "./charts.js";
import { format } from "./dom.js";
import { chooseFromAfar } from "./explorer.js";
import { COLOURS, INK } from "./figure.js";
import { chosenEdge, chosenNode, edgeChoice, watch } from "./selection.js";

/** The chosen edge's square, or the chosen node's row and column. */
function outlines(view, sources, targets, cell) {
  const [node, edge] = [chosenNode(view), chosenEdge(view)];
  const place = (nodes, one) =>
    nodes.includes(one) ? [Math.floor(nodes.indexOf(one) / cell)] : [];
  const last = (nodes) => Math.ceil(nodes.length / cell) - 1;
  return edge
    ? place(sources, edge.from).flatMap((x) => place(targets, edge.to).map((y) => [x, y, x, y]))
    : [
        ...place(sources, node).map((x) => [x, 0, x, last(targets)]),
        ...place(targets, node).map((y) => [0, y, last(sources), y]),
      ];
}

function outline(_, api) {
  const [[x0, y0], [x1, y1], [width, height]] = [
    api.coord([api.value(0), api.value(1)]),
    api.coord([api.value(2), api.value(3)]),
    api.size([1, 1]),
  ];
  return {
    type: "rect",
    shape: {
      x: x0 - width / 2,
      y: y0 - height / 2,
      width: x1 - x0 + width,
      height: y1 - y0 + height,
    },
    style: { fill: "none", stroke: INK, lineWidth: 1.5 },
  };
}

function matrixChart(parent, detail, view, title, matrix, largest) {
  const targets = view.nodes.slice(0, detail.targets.length);
  const sources = detail.bipartite ? view.nodes.slice(targets.length) : targets;
  const signed = matrix.some((row) => row.some((value) => value < 0));
  const ticks = (nodes, count) =>
    Array.from({ length: count }, (_, n) => literal(nodes[n * detail.cell].name));
  const [columns, rows] = [ticks(sources, matrix[0].length), ticks(targets, matrix.length)];
  const side = (name, nameGap, data) => ({
    type: "category",
    name,
    nameLocation: "middle",
    nameGap,
    data,
    axisLabel: {
      width: 56,
      overflow: "truncate",
      interval: data.length <= 25 ? 0 : "auto",
      rotate: name === "source" ? 90 : 0,
    },
  });
  const square =
    detail.cell > 1
      ? `the mean of ${detail.cell} \u00d7 ${detail.cell} weights`
      : "the effect of a source on a target";
  const unit = matrix === detail.matrix ? `, in ${detail.setting.unit}` : "";
  const unsigned =
    matrix === detail.matrix && view.edges.some((edge) => edge.sign === "rises and falls")
      ? " Where an effect rises and falls, the sign is only that of its straight part."
      : "";
  const instance = chart(
    parent,
    { title, caption: `Each square is ${square}${unit}.${unsigned}`, tall: true },
    {
      grid: { left: 84, right: 64, top: 10, bottom: 86, show: true },
      xAxis: side("source", 68, columns),
      yAxis: { ...side("target", 68, rows), inverse: true },
      visualMap: {
        seriesIndex: 0,
        min: signed ? -largest : 0,
        max: largest,
        right: 0,
        top: "middle",
        text: [format(largest), format(signed ? -largest : 0)],
        inRange: { color: signed ? [COLOURS[1], "#ffffff", COLOURS[0]] : ["#ffffff", COLOURS[0]] },
      },
      tooltip: {
        formatter: ({ value }) => `${columns[value[0]]} to ${rows[value[1]]}: ${format(value[2])}`,
      },
      series: [
        {
          type: "heatmap",
          progressive: 0,
          data: matrix
            .flatMap((row, i) => row.map((value, j) => [j, i, value]))
            .filter((entry) => entry[2] !== 0),
        },
        {
          type: "custom",
          id: "chosen",
          silent: true,
          z: 9,
          encode: { x: [0, 2], y: [1, 3] },
          renderItem: outline,
        },
      ],
    },
  );
  const follow = () =>
    instance.setOption({
      series: [{ id: "chosen", data: outlines(view, sources, targets, detail.cell) }],
    });
  if (detail.cell === 1)
    instance.on("click", ({ value }) =>
      chooseFromAfar(edgeChoice({ from: sources[value[0]], to: targets[value[1]] })),
    );
  watch(instance.getDom(), follow);
  follow();
}

/** The truth shares the estimate's scale, unless its units seem to differ. */
export function matrixCharts(parent, detail, view) {
  const largest = (...matrices) =>
    matrices.flat(2).reduce((most, value) => Math.max(most, Math.abs(value ?? 0)), 0) || 1;
  const alike =
    detail.setting.model !== "auto" &&
    Math.abs(Math.log10(largest(detail.matrix) / largest(detail.true_matrix))) < 1;
  const scale = (matrix) => (alike ? largest(detail.matrix, detail.true_matrix) : largest(matrix));
  matrixChart(parent, detail, view, "Inferred weights", detail.matrix, scale(detail.matrix));
  if (detail.true_matrix)
    matrixChart(
      parent,
      detail,
      view,
      "True weights",
      detail.true_matrix,
      scale(detail.true_matrix),
    );
}
