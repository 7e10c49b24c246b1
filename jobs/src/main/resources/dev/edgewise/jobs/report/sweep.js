// Each metric of a sweep against a swept parameter.

const MOST_LINES = 16;
function metricsOf(result) {
  return Object.keys(result).filter((key) => key in DATA.metrics && result[key] !== null);
}

function spansDecades(values) {
  return values.every((value) => value > 0) && Math.max(...values) / Math.min(...values) > 50;
}

function metricChart(parent, cells, along, others, metric) {
  const lines = new Map();
  for (const cell of cells.filter((one) => one.metrics[metric])) {
    const name = literal([cell.method, ...others.map((one) => `${one.column} ${format(cell.parameters[one.path])}`)].join(', '));
    lines.set(name, [...(lines.get(name) || []), cell]);
  }
  const values = cells.map((cell) => cell.parameters[along.path]);
  const numeric = values.every((value) => typeof value === 'number');
  const place = (cell) => (numeric ? cell.parameters[along.path] : literal(format(cell.parameters[along.path])));
  const logarithmic = spansDecades([...lines.values()].flat().map((cell) => cell.metrics[metric][0]));
  const series = [...lines].slice(0, MOST_LINES).flatMap(([name, members], n) => {
    if (numeric) members.sort((a, b) => place(a) - place(b));
    const xs = members.map(place);
    const shifted = (sign) => members.map((cell) => {
      const [mean, deviation] = cell.metrics[metric];
      return Math.max(logarithmic ? mean / 10 : -Infinity, mean + sign * (deviation || 0));
    });
    const colour = COLOURS[n % COLOURS.length];
    return [band(xs, shifted(-1), shifted(1), colour), { ...line(name, xs, shifted(0), { color: colour }), showSymbol: xs.length < 40 }];
  });
  const xAxis = numeric ? axis(along.column, spansDecades(values), 26)
    : { type: 'category', name: along.column, nameLocation: 'middle', nameGap: 26, data: [...new Set(cells.map(place))] };
  lineChart(parent, `${METRICS[metric][0]} (${metric})` + (lines.size > MOST_LINES ? ` (${MOST_LINES} of ${lines.size} lines)` : ''), xAxis, axis('', logarithmic, 52), series);
}

function sweepSection(parent) {
  const settings = DATA.axes.filter((one) => one.free && !one.replicates);
  const axes = settings.length ? settings : DATA.axes.filter((one) => one.free);
  const cells = settings.length ? DATA.replicates : DATA.results.map((result) => (
    { ...result, metrics: Object.fromEntries(metricsOf(result).map((key) => [key, [result[key]]])) }));
  const metrics = [...new Set(DATA.replicates.flatMap((cell) => Object.keys(cell.metrics)))];
  const grid = element('div', { className: 'grid', id: 'sweep' });
  const views = ['main metrics', 'all metrics'];
  const main = ['outage_exact', 'cuts_credible', 'l1_error', 'coverage', 'degree_hellinger', 'train_seconds'];
  const chosen = { along: axes.length - 1, view: 0 };
  const draw = (change) => {
    Object.assign(chosen, change);
    clear(grid);
    metrics.filter((metric) => chosen.view === 1 || main.includes(metric))
      .forEach((metric) => metricChart(grid, cells, axes[chosen.along], axes.filter((_, n) => n !== chosen.along), metric));
  };
  const spread = (moments) => (moments ? format(moments[0]) + (moments[1] === null ? '' : ` \u00b1 ${format(moments[1])}`) : '');
  parent.append(element('h2', {}, 'Sweep'),
    note(`Means over seeds, with one standard deviation.${DATA.replicate_count > DATA.replicates.length ? ` The first ${DATA.replicates.length} of ${DATA.replicate_count} settings are shown; the replicates table has them all.` : ''}`),
    element('p', {}, chooser('Against', axes.map((one) => one.column), chosen.along, (along) => draw({ along })), chooser('Show', views, 0, (view) => draw({ view }))), grid,
    table([...settings.map((one) => one.column), 'method', ...metrics.map((metric) => element('span', { title: METRICS[metric][1] }, METRICS[metric][0]))],
      DATA.replicates.slice(0, SHOWN_ROWS).map((cell) => [...settings.map((one) => cell.parameters[one.path]), cell.method, ...metrics.map((metric) => spread(cell.metrics[metric]))])));
  draw({});
}
