// A node's recording, and what is predicted of it.

import { band, DASHED, dots, line, lineChart, literal } from "./charts.js";
import { format } from "./dom.js";
import { COLOURS, INK } from "./figure.js";

/** A phase climbs without end, which would hide all else. Each series loses its own mean rate. */
function detrended(trace, values) {
  const guide = trace.reconstructed ? trace.fitted : trace.observed;
  const ends = [0, ...trace.starts, values.length];
  return ends.slice(1).flatMap((end, s) => {
    const seen = guide
      .slice(ends[s], end)
      .map((y, t) => [t, y])
      .filter(([, y]) => y !== null);
    const [[t0, y0], [t1, y1]] = seen.length
      ? [seen[0], seen.at(-1)]
      : [
          [0, 0],
          [0, 0],
        ];
    return values
      .slice(ends[s], end)
      .map((y, t) => (y === null ? null : y - y0 - ((y1 - y0) * (t - t0)) / (t1 - t0 || 1)));
  });
}

export function traceChart(parent, detail, trace) {
  const level =
    detail.periodic && !detail.outages.length && trace.starts.length < trace.observed.length / 20;
  const [observed, fitted] = [trace.observed, trace.fitted].map((values) =>
    level && values.length ? detrended(trace, values) : values,
  );
  const rows = observed.map((_, t) => trace.from + t + 1);
  const outliers = new Set(trace.outliers);
  const usual = observed.map((y, t) => (outliers.has(t) ? null : y));
  const seen = [...usual, ...fitted].filter((y) => y !== null);
  const [low, high] = [Math.min(...seen), Math.max(...seen)];
  const within = (y) => Math.max(2 * low - high, Math.min(2 * high - low, y));
  const gaps = rows.filter((_, t) => observed[t] === null);
  const starts = {
    silent: true,
    symbol: "none",
    label: { show: false },
    lineStyle: { color: "#c3cbd4" },
    data: [
      ...trace.starts.slice(0, 100).map((t) => ({ xAxis: rows[t] - 0.5 })),
      ...Object.entries(trace.breaks).map(([t, kind]) => ({
        xAxis: rows[t] - 0.5,
        lineStyle: { color: COLOURS[1], type: "solid" },
        label: { show: true, position: "insideEndTop", formatter: kind },
      })),
    ],
  };
  const series = [
    {
      ...(fitted.length || gaps.length
        ? dots(
            "readings",
            rows.map((row, t) => [row, usual[t]]),
            "#44515f",
          )
        : line("readings", rows, usual, "#44515f")),
      markLine: starts,
    },
    line(
      trace.reconstructed ? "fitted path" : "predicted from the step before",
      rows,
      fitted,
      COLOURS[0],
    ),
    dots(
      "outliers",
      trace.outliers.map((t) => [rows[t], within(observed[t])]),
      COLOURS[1],
      { symbolSize: 9 },
    ),
    dots(
      "gaps",
      gaps.map((row) => [row, low]),
      COLOURS[3],
      { symbol: "rect", symbolSize: [2, 12] },
    ),
  ];
  const stretch = trace.starts.length
    ? "; grey lines part the series"
    : `, from time ${trace.times[0]} to ${trace.times[1]}`;
  lineChart(
    parent,
    {
      title: `Recording of ${trace.name}`,
      x: "row",
      y: level ? "radians, less the mean rotation" : "value, as in the data",
      caption: `Rows ${rows[0]} to ${rows.at(-1)} of ${trace.rows}${stretch}. Set aside as outliers: ${outliers.size}. Missing: ${gaps.length}.`,
    },
    series.filter((one) => one.data.length),
  );
}

export function rasterChart(parent, detail) {
  const { raster } = detail.setting;
  const names = detail.targets.map((node) => literal(node.name));
  lineChart(
    parent,
    {
      title: "The events",
      x: "time since the start",
      y: {
        type: "category",
        name: "node",
        data: names,
        inverse: true,
        axisLabel: { width: 40, overflow: "truncate" },
      },
      caption: `The first ${raster.length} events of the first series.`,
    },
    [
      dots("an event", raster, INK, {
        symbol: "rect",
        symbolSize: [1, Math.max(1, Math.min(12, 160 / names.length))],
      }),
    ],
  );
}

export function forecastChart(parent, detail, outlook) {
  const ahead = outlook.mean.map((_, n) => n + 1);
  const behind = outlook.past.map((_, n) => n + 1 - outlook.past.length);
  const blown = outlook.blown
    ? ` ${format(100 * outlook.blown)}% of the futures blew up, and are left out.`
    : "";
  lineChart(
    parent,
    {
      title: `Forecast of ${outlook.name}`,
      x: `steps of ${format(outlook.step)} after the end`,
      y: detail.setting.events ? "events in a step" : "value, as in the data",
      caption: `From the end of the last series. The band holds both noise and doubt about the network.${blown}`,
    },
    [
      line("readings", behind, outlook.past, INK),
      line("forecast", ahead, outlook.mean, COLOURS[0]),
      band(
        "90% band",
        ahead.filter((step) => outlook.mean[step - 1] !== null),
        outlook.lower,
        outlook.upper,
        COLOURS[0],
      ),
    ],
  );
}

export function predictionChart(parent, curves) {
  const steps = curves.observed.map((_, n) => n);
  const observed = line("observed", steps, curves.observed, INK);
  const beyond = curves.window < steps.length - 2;
  if (beyond)
    observed.markArea = {
      silent: true,
      itemStyle: { color: "#eef2f6" },
      data: [[{ xAxis: 0 }, { xAxis: curves.window }]],
    };
  lineChart(
    parent,
    {
      title: `Observed and predicted: ${curves.node}`,
      x: "step",
      y: "change since the start",
      caption: `Each series is predicted from its first observation, and short ones are set end to end.${beyond ? " Beyond the shaded window, the dark line is the true network\u2019s." : ""}`,
    },
    [observed, line("predicted", steps, curves.predicted, COLOURS[1], DASHED)],
  );
}
