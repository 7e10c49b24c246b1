// Charts, drawn by ECharts. Tooltips are part of the drawing, so that no name is read as HTML.

import { element, format } from "./dom.js";
import { figure, FONT } from "./figure.js";

export const DASHED = "6 4";
export const DOTTED = "2 3";

/** Braces are ECharts' own markup. */
export function literal(text) {
  return String(text).replaceAll("{", "\uff5b").replaceAll("}", "\uff5d");
}

export function chart(parent, { title, legend = [], caption, tall }, option) {
  const box = element("div", { class: tall ? "chart tall" : "chart" });
  const withoutTooltip = (save) => {
    instance.setOption({ tooltip: { showContent: false } });
    instance.dispatchAction({ type: "hideTip" });
    instance.dispatchAction({ type: "updateAxisPointer", currTrigger: "leave" });
    instance.getZr().flush();
    save();
    instance.setOption({ tooltip: { showContent: true } });
  };
  figure(parent, title, box, [], withoutTooltip)(legend, caption);
  const instance = echarts.init(box, null, { renderer: "svg" });
  instance.setOption({
    animation: false,
    textStyle: { fontFamily: FONT },
    ...option,
    // What is under the pointer would be saved in another colour.
    series: [option.series].flat().map((one) => ({ emphasis: { disabled: true }, ...one })),
    tooltip: { ...option.tooltip, renderMode: "richText", confine: true, hideDelay: 0 },
  });
  new ResizeObserver(() => instance.isDisposed() || instance.resize()).observe(box);
  return instance;
}

export function axis(name, logarithmic = false) {
  return {
    name: literal(name),
    type: logarithmic ? "log" : "value",
    scale: true,
    axisLabel: { formatter: format, hideOverlap: true },
    axisLine: { onZero: false },
    splitLine: { lineStyle: { color: "#edf0f4" } },
  };
}

function placed(one, nameGap, maxWidth) {
  return {
    ...(typeof one === "string" ? axis(one) : one),
    nameLocation: "middle",
    nameGap,
    nameTruncate: { maxWidth },
  };
}

/** An axis may be just its name. Each series that has a name is in the legend. */
export function lineChart(parent, { title, x, y, caption }, series) {
  const legend = [
    ...new Map(series.filter((one) => one.key.name).map((one) => [one.key.name, one.key])).values(),
  ];
  chart(
    parent,
    { title, legend, caption },
    {
      grid: { left: 70, right: 24, top: 12, bottom: 44 },
      tooltip: { trigger: "axis", valueFormatter: format },
      xAxis: placed(x, 26, 280),
      yAxis: placed(y, 54, 230),
      series: series.map((one) => ({ ...one, name: literal(one.key.name), color: one.key.colour })),
    },
  );
}

export function line(name, xs, ys, colour, dash) {
  return {
    key: { name, colour, dash },
    type: "line",
    showSymbol: false,
    data: ys.map((y, n) => [xs[n], y]),
    lineStyle: { width: 1.6, type: dash?.split(" ").map(Number) },
  };
}

export function dots(name, data, colour, style = {}) {
  return {
    key: { name, colour, mark: style.symbol === "rect" ? "square" : "dot" },
    type: "scatter",
    data,
    symbolSize: 3,
    progressive: 0,
    ...style,
  };
}

export function band(name, xs, lower, upper, colour) {
  const outline = [
    ...xs.map((x, n) => [x, upper[n]]),
    ...xs.map((x, n) => [x, lower[n]]).reverse(),
  ];
  const polygon = (api) => ({
    type: "polygon",
    shape: { points: outline.map((point) => api.coord(point)) },
    style: { fill: colour, opacity: 0.2 },
  });
  return {
    key: { name, colour, mark: "band" },
    type: "custom",
    silent: true,
    clip: true,
    progressive: 0,
    data: outline,
    tooltip: { show: false },
    renderItem: (item, api) => (item.dataIndex > 0 ? null : polygon(api)),
  };
}

/** A line, give or take a margin. */
export function uncertain(name, bandName, xs, { mean, margin }, colour) {
  const side = (sign) => mean.map((y, n) => y + sign * margin[n]);
  return [band(bandName, xs, side(-1), side(1), colour), line(name, xs, mean, colour)];
}
