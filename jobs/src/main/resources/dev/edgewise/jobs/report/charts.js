// Line charts and heat maps. Tooltips are drawn on the canvas, so that no name is read as HTML.

// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000', '#6b7785'];
const TRUE_LINE = { color: '#000000', type: 'dotted', width: 2 };

// Braces are ECharts' own markup in canvas text.
function literal(text) {
  return String(text).replaceAll('{', '\uff5b').replaceAll('}', '\uff5d');
}

// The browser writes the file from a drawing of its own, and so escapes the names in it.
function download(instance, title) {
  const box = element('div');
  const copy = echarts.init(box, null, { renderer: 'svg', width: instance.getWidth(), height: instance.getHeight() });
  copy.setOption({ ...instance.getOption(), backgroundColor: '#ffffff' });
  const file = new Blob([new XMLSerializer().serializeToString(box.querySelector('svg'))], { type: 'image/svg+xml' });
  copy.dispose();
  element('a', { href: URL.createObjectURL(file), download: `${title.replace(/[^\p{L}\p{N}]+/gu, '-').slice(0, 80)}.svg` }).click();
}

function chart(parent, title, option, tall) {
  const box = element('div', { className: tall ? 'chart tall' : 'chart' });
  const save = element('button', { title: 'Download this figure' }, 'SVG');
  parent.append(element('div', {}, element('div', { className: 'caption' }, element('h3', {}, title), save), box));
  const tooltip = { ...option.tooltip, renderMode: 'richText', confine: true };
  const instance = echarts.init(box);
  instance.setOption({ animation: false, color: COLOURS, ...option, tooltip });
  save.addEventListener('click', () => download(instance, title));
  new ResizeObserver(() => instance.isDisposed() || instance.resize()).observe(box);
  return instance;
}

function axis(name, logarithmic, gap) {
  return {
    name, type: logarithmic ? 'log' : 'value', scale: true, nameLocation: 'middle', nameGap: gap,
    axisLabel: { formatter: format, hideOverlap: true }, axisLine: { onZero: false }, splitLine: { lineStyle: { color: '#edf0f4' } },
  };
}

function lineChart(parent, title, xAxis, yAxis, series) {
  const names = [...new Set(series.filter((one) => one.name).map((one) => one.name))];
  chart(parent, title, {
    grid: { left: 70, right: 24, top: 34, bottom: 44 },
    legend: { type: 'scroll', top: 4, data: names.map((name) => ({ name, icon: 'roundRect' })) },
    tooltip: { trigger: 'axis', valueFormatter: format },
    xAxis, yAxis, series,
  });
}

function line(name, xs, ys, style) {
  return {
    name, type: 'line', showSymbol: false, data: ys.map((y, n) => [xs[n], y]),
    lineStyle: { width: 1.6, ...style }, itemStyle: style && style.color ? { color: style.color } : {},
  };
}

function band(xs, lower, upper, colour) {
  const outline = [...xs.map((x, n) => [x, upper[n]]), ...xs.map((x, n) => [x, lower[n]]).reverse()];
  return {
    type: 'custom', silent: true, clip: true, data: outline, tooltip: { show: false },
    renderItem: (item, api) => (item.dataIndex > 0 ? null
      : { type: 'polygon', shape: { points: outline.map((point) => api.coord(point)) }, style: { fill: colour, opacity: 0.2 } }),
  };
}

// Noise keeps the loss far above zero, so only its distance from the lowest shows it converging.
function lossChart(parent, detail) {
  const losses = detail.losses.flatMap((curve) => curve.losses).sort((a, b) => a - b);
  if (losses.length < 2) return;
  const lowest = losses[0];
  const least = losses.slice(losses.length >> 4).find((loss) => loss > lowest) - lowest || 1;
  lineChart(parent, `Loss above its lowest value, ${format(lowest)}`, axis('step', false, 26), axis('excess loss', true, 52),
    detail.losses.map((curve) => line(`chain ${curve.chain}`, curve.steps, curve.losses.map((loss) => Math.max(least, loss - lowest)))));
}

function distributionChart(parent, one) {
  const series = [
    band(one.x, one.best.map((y, n) => Math.max(0, y - one.deviation[n])), one.best.map((y, n) => y + one.deviation[n]), COLOURS[0]),
    line('best sample', one.x, one.best, { color: COLOURS[0] }),
  ];
  if (one.truth) series.push(line('true', one.x, one.truth, TRUE_LINE));
  lineChart(parent, `Weighted ${one.name}`, axis(one.name, false, 26), axis('density', false, 52), series);
}

function effectChart(parent, detail, effect) {
  const [source, target] = [effect.source, effect.target].map((node) => detail.targets[node].name);
  const side = (sign) => effect.mean.map((y, n) => y + sign * effect.margin[n]);
  lineChart(parent, `Effect of ${source} on ${target}`, axis(effect.response ? 'time since the event' : 'state of the source', false, 26), axis(effect.response ? 'change of rate' : 'effect', false, 52),
    [band(effect.x, side(-1), side(1), COLOURS[0]), line('mean', effect.x, effect.mean, { color: COLOURS[0] })]);
}

function forecastChart(parent, curves) {
  const steps = curves.observed.map((_, n) => n);
  const observed = line('observed', steps, curves.observed, { color: '#1d2733', width: 2.4 });
  if (curves.window < steps.length - 2) {
    observed.markArea = { silent: true, itemStyle: { color: '#eef2f6' }, data: [[{ xAxis: 0 }, { xAxis: curves.window }]] };
  }
  lineChart(parent, curves.node, axis('step', false, 26), axis('change', false, 52),
    [observed, line('predicted', steps, curves.predicted, { color: COLOURS[1], type: 'dashed' })]);
}

function outlookChart(parent, outlook) {
  const ahead = outlook.mean.map((_, n) => n + 1);
  const behind = outlook.past.map((_, n) => n + 1 - outlook.past.length);
  const known = ahead.filter((step) => outlook.mean[step - 1] !== null);
  lineChart(parent, `Forecast of ${outlook.name}${outlook.blown ? `; ${format(100 * outlook.blown)}% of the futures blew up, and are left out` : ''}`,
    axis('steps after the last row', false, 26), axis('value', false, 52),
    [band(known, outlook.lower, outlook.upper, COLOURS[0]), line('readings', behind, outlook.past, { color: '#1d2733' }), line('forecast', ahead, outlook.mean, { color: COLOURS[0] })]);
}

function matrixCharts(parent, detail) {
  const all = [detail.matrix, detail.true_matrix || []].flat(2);
  const largest = all.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const signed = all.some((value) => value < 0);
  const ticks = (nodes, count) => Array.from({ length: count }, (_, n) => literal(nodes[n * detail.cell].name));
  const columns = ticks(sourcesOf(detail), detail.matrix[0].length);
  const rows = ticks(detail.targets, detail.matrix.length);
  const labels = { width: 56, overflow: 'truncate' };
  for (const [title, matrix] of [['Inferred', detail.matrix], ['True', detail.true_matrix]].filter((pair) => pair[1])) {
    chart(parent, title, {
      grid: { left: 84, right: 84, top: 10, bottom: 46, show: true },
      xAxis: { type: 'category', name: 'source', nameLocation: 'middle', nameGap: 28, data: columns, axisLabel: labels },
      yAxis: { type: 'category', name: 'target', nameLocation: 'middle', nameGap: 68, inverse: true, data: rows, axisLabel: labels },
      visualMap: {
        min: signed ? -largest : 0, max: largest, right: 0, top: 'middle', text: [format(largest), format(signed ? -largest : 0)],
        inRange: { color: signed ? [COLOURS[1], '#ffffff', COLOURS[0]] : ['#ffffff', '#14476b'] },
      },
      tooltip: { formatter: (item) => `${columns[item.value[0]]} to ${rows[item.value[1]]}: ${format(item.value[2])}` },
      series: [{ type: 'heatmap', progressive: 0, data: matrix.flatMap((row, i) => row.map((value, j) => [j, i, value])).filter((entry) => entry[2] !== 0) }],
    }, true);
  }
}
