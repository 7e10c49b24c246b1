// What is shown of a chosen edge or node.

function showEdge(parent, detail, edge) {
  const title = edge.names.join(detail.directed ? ' to ' : ' and ');
  const interval = edge.lower === null ? '' : `, with a 90% interval from ${format(edge.lower)} to ${format(edge.upper)}`;
  parent.append(note(`${title}: the estimate is ${format(edge.estimate)}${interval}.${edge.confidence === null ? '' : ` Its confidence is ${edge.confidence.toFixed(2)}.`}${edge.carriers ? ` It is carried by ${edge.carriers}.` : ''}`));
  if (detail.study) subjectChart(parent, detail, edge);
  if (!edge.heights) return;
  const heights = heightsOf(edge);
  const xs = heights.map((_, n) => edge.from + ((n + 0.5) * (edge.to - edge.from)) / heights.length);
  const series = [{ ...line('posterior', xs, heights, { color: COLOURS[0] }), areaStyle: { opacity: 0.2 }, smooth: true }];
  if (edge.truth !== null) series.push(line('true', [edge.truth, edge.truth], [0, 1], TRUE_LINE));
  if (edge.reference !== null) series.push(line('reference', [edge.reference, edge.reference], [0, 1], { color: COLOURS[2], type: 'dashed' }));
  lineChart(parent, `Posterior of ${title}; it is exactly zero in ${format(100 * (1 - edge.present))}%`,
    axis('weight', false, 26), axis('relative density', false, 52), series);
}

// A phase climbs without end, which would hide all else. Each series loses its own mean rate.
function detrended(trace, values) {
  const guide = trace.reconstructed ? trace.fitted : trace.observed;
  const ends = [0, ...trace.starts, values.length];
  return ends.slice(1).flatMap((end, s) => {
    const known = guide.slice(ends[s], end).map((y, t) => [t, y]).filter(([, y]) => y !== null);
    const [[t0, y0], [t1, y1]] = known.length ? [known[0], known.at(-1)] : [[0, 0], [0, 0]];
    return values.slice(ends[s], end).map((y, t) => (y === null ? null : y - y0 - ((y1 - y0) * (t - t0)) / (t1 - t0 || 1)));
  });
}

function traceChart(parent, detail, trace) {
  const level = detail.periodic && !detail.outages.length && trace.starts.length < trace.observed.length / 20;
  const [observed, fitted] = [trace.observed, trace.fitted].map((values) => (level && values.length ? detrended(trace, values) : values));
  const rows = observed.map((_, t) => trace.from + t + 1);
  const outliers = new Set(trace.outliers);
  const usual = observed.map((y, t) => (outliers.has(t) ? null : y));
  const kept = [...usual, ...fitted].filter((y) => y !== null);
  const [low, high] = [Math.min(...kept), Math.max(...kept)];
  const gaps = rows.filter((_, t) => observed[t] === null);
  const dots = (name, data, style) => ({ name, type: 'scatter', data, ...style });
  const series = [dots('readings', rows.map((row, t) => [row, usual[t]]), { symbolSize: 3, color: '#44515f' })];
  series[0].markLine = { silent: true, symbol: 'none', label: { show: false }, lineStyle: { color: '#c3cbd4' }, data: trace.starts.slice(0, 100).map((t) => ({ xAxis: rows[t] - 0.5 })) };
  if (fitted.length) series.push(line(trace.reconstructed ? 'fitted path' : 'predicted from the step before', rows, fitted, { color: COLOURS[0], width: 1.2 }));
  if (outliers.size) {
    const within = (y) => Math.max(2 * low - high, Math.min(2 * high - low, y));
    series.push(dots('outliers', trace.outliers.map((t) => [rows[t], within(observed[t])]), { symbol: 'diamond', symbolSize: 11, color: COLOURS[1] }));
  }
  if (gaps.length) series.push(dots('gaps', gaps.map((row) => [row, low]), { symbol: 'rect', symbolSize: [2, 12], color: COLOURS[3] }));
  parent.append(note(`Readings ${rows[0]} to ${rows.at(-1)} of ${trace.rows}${trace.starts.length ? '; grey lines part the series' : `, from time ${format(trace.times[0])} to ${format(trace.times[1])}`}. `
    + `Set aside as outliers: ${outliers.size}. Missing: ${gaps.length}.`));
  lineChart(parent, `Recording of ${trace.name}`, axis('reading', false, 26), axis(level ? 'phase, less its mean rotation' : 'value', false, 52), series);
}

function showNode(parent, detail, node) {
  const traces = detail.traces.filter((trace) => trace.node === node);
  traces.forEach((trace) => traceChart(parent, detail, trace));
  if (!traces.length) parent.append(note('This page holds no recording of that node. The inputs table has all that were measured.'));
}

// A place for the chosen edge or node, with a list of nodes for those who use no mouse.
function selection(parent, detail) {
  const panel = element('div', { id: 'selection' });
  const nodes = [...new Set(detail.traces.map((trace) => trace.node))].sort((a, b) => a - b);
  const show = (draw) => (choice) => {
    clear(panel);
    draw(panel, detail, choice);
  };
  const list = chooser('Choose an edge or a node in the picture, or a node here:', nodes.map((node) => detail.targets[node].name), -1, (n) => show(showNode)(nodes[n]));
  parent.append(element('p', { id: 'nodes' }, list), panel);
  return { edge: show(showEdge), node: show(showNode), panel };
}
