// The network drawn: on a map where nodes have coordinates, and by a layout elsewhere.

const DRAWN_EDGES = 1000;
// Of a larger network, only the ends of the strongest edges: a layout takes the square of this.
const LAID_OUT = 300;
const MAPPED = 2000;
// ECharts rounds the ends of a line to whole units, so a unit must be far below a pixel.
const UNITS = 1e5;
const SUSPECT = '#e01b1b';
const SIDE = 400;

function sourcesOf(detail) {
  return detail.bipartite ? detail.sources : detail.targets;
}

function located(detail) {
  return [...detail.targets, ...detail.sources].filter((node) => node.latitude !== null).length > detail.targets.length / 2;
}

// Laid out once, so that the nodes stay where they are as edges come and go.
function layout(nodes, links) {
  const scratch = echarts.init(element('div'), null, { width: SIDE, height: SIDE });
  const force = { initLayout: 'circular', layoutAnimation: false, repulsion: 5000 / nodes.length, gravity: 0.25, edgeLength: SIDE / Math.sqrt(nodes.length) };
  scratch.setOption({ series: [{ type: 'graph', layout: 'force', force, data: nodes.map((n) => ({ id: String(n) })), links: links.map(({ source, target }) => ({ source, target })) }] });
  const data = scratch.getModel().getSeriesByIndex(0).getData();
  const places = nodes.map((_, n) => [...data.getItemLayout(n)]);
  scratch.dispose();
  return places;
}

// The links that are given decide the layout. It returns the chart.
function drawGraph(parent, title, detail, links, styleOf, room) {
  const all = [...detail.targets, ...detail.sources];
  const map = located(detail);
  const ends = all.length > room ? links.flatMap((link) => [Number(link.source), Number(link.target)]) : all.keys();
  const drawn = [...new Set(ends)].filter((n) => !map || all[n].latitude !== null).slice(0, room);
  const squeeze = map ? Math.cos((all.find((node) => node.latitude !== null).latitude * Math.PI) / 180) : 1;
  const places = map ? drawn.map((n) => [all[n].longitude * squeeze, -all[n].latitude]) : layout(drawn, links);
  const nodes = drawn.map((n, k) => ({ id: String(n), name: literal(all[n].name), x: places[k][0] * UNITS, y: places[k][1] * UNITS, ...styleOf(n, drawn.length) }));
  // A graph series stretches its nodes to its box. Two unseen corners make the picture square, even if the nodes are in a row.
  const [xs, ys] = ['x', 'y'].map((key) => [Math.min, Math.max].map((end) => end(...nodes.map((node) => node[key])) || 0));
  const reach = Math.max(1, xs[1] - xs[0], ys[1] - ys[0]);
  const corners = [-1, 1].map((sign) => ({ id: `corner${sign}`, name: '', x: (xs[0] + xs[1] + sign * reach) / 2, y: (ys[0] + ys[1] + sign * reach) / 2, symbol: 'none' }));
  return chart(parent, title, {
    tooltip: { formatter: (item) => (item.dataType === 'edge' ? item.data.text : item.name) },
    series: [{
      type: 'graph', roam: true, layout: 'none', data: nodes.length ? [...nodes, ...corners] : [], links, left: 'center', top: 'middle', width: SIDE, height: SIDE,
      nodeScaleRatio: 0.1, label: { show: true, position: 'right', fontSize: nodes.length > 60 ? 9 : 12, formatter: (item) => item.name }, labelLayout: { hideOverlap: true },
      edgeSymbol: ['none', detail.directed ? 'arrow' : 'none'], edgeSymbolSize: links.length > 300 ? 5 : 10, lineStyle: { curveness: detail.directed && !map ? 0.12 : 0 },
    }],
  }, true);
}

function onChoice(instance, chosen, edgeOf) {
  instance.on('click', (item) => {
    const edge = item.dataType === 'edge' ? edgeOf(item.data) : null;
    if (item.dataType === 'node') chosen.node(Number(item.data.id));
    if (edge) chosen.edge(edge);
    chosen.panel.scrollIntoView({ block: 'nearest' });
  });
}

// The slider is on an edge's confidence if the run is not trusted, on its probability where that is known, and else on its size.
function networkChart(parent, detail, edges, result, chosen) {
  const shift = detail.bipartite ? detail.targets.length : 0;
  const likely = detail.kind === 'SPARSE_DRAWS';
  const confident = result.likely_links !== undefined && result.verdict !== 'trusted';
  const chances = new Map(edges.map((edge) => [`${edge.source} ${edge.target}`, edge.confidence]));
  // A likely link whose direction is not known is drawn once, with no arrow.
  const reverse = (edge) => chances.get(`${edge.target} ${edge.source}`) ?? 0;
  const unoriented = (edge) => confident && edge.link >= DATA.likely_from && edge.confidence < DATA.likely_from && reverse(edge) < edge.confidence + (edge.source < edge.target ? 1e-9 : 0);
  const chanceOf = (edge) => (confident ? edge[unoriented(edge) ? 'link' : 'confidence'] : edge.present);
  const sizeOf = (edge) => Math.abs(edge.estimate);
  const candidates = edges.filter((edge) => edge.source + shift !== edge.target && (likely ? chanceOf(edge) >= 0.01 : edge.estimate !== 0))
    .sort((a, b) => (confident ? chanceOf(b) - chanceOf(a) : 0)).slice(0, DRAWN_EDGES);
  const largest = Math.max(...candidates.map(sizeOf)) || 1;
  const many = candidates.filter((edge) => sizeOf(edge) > 0.02 * largest).length > 300;
  const links = candidates.map((edge, place) => {
    const negative = (edge.estimate || edge.lower + edge.upper) < 0;
    return {
      source: String(edge.source + shift), target: String(edge.target), place, level: likely ? chanceOf(edge) : sizeOf(edge) / largest, ...(unoriented(edge) ? { symbol: ['none', 'none'] } : {}),
      text: literal(`${edge.names.join(detail.directed ? ' to ' : ' and ')}: ${format(edge.estimate)}`),
      lineStyle: { width: (many ? 0.5 : 1) + ((many ? 1 : 2.5) * sizeOf(edge)) / largest, color: COLOURS[negative ? 1 : 0], type: negative ? 'dashed' : 'solid', opacity: many ? 0.4 : 0.7 },
    };
  });
  const start = confident && result.likely_links ? DATA.likely_from : likely ? Math.floor(100 * (result.discovery_threshold || 0.5)) / 100 : 0.05;
  const above = (level) => links.filter((link) => link.level >= level);
  const style = (n, count) => ({ symbolSize: count > 150 ? 5 : 11, itemStyle: { color: detail.bipartite && n < shift ? COLOURS[2] : '#44515f' } });
  const instance = drawGraph(parent, `${located(detail) ? 'Map of the' : 'The'} strongest edges`, detail, above(start), style, located(detail) ? MAPPED : LAID_OUT);
  const drawn = new Set(instance.getOption().series[0].data.map((node) => node.id));
  const slider = element('input', { type: 'range', id: 'threshold', min: 0, max: 1, step: 0.01, value: start });
  const count = element('output');
  const redraw = () => {
    const level = Number(slider.value);
    const shown = above(level).filter((link) => drawn.has(link.source) && drawn.has(link.target));
    count.textContent = `${counted(shown.length, 'edge')} with ${likely ? `${confident ? 'confidence' : 'probability'} \u2265 ${format(level)}` : `size \u2265 ${format(level * largest)}`}`;
    instance.setOption({ series: [{ links: shown }] });
  };
  slider.addEventListener('input', redraw);
  parent.append(element('label', {}, 'Threshold ', slider, ' ', count), note(`Blue edges are positive, and dashed orange ones negative.${confident && detail.directed ? ' A line with no arrow is a link whose direction is not known.' : ''} Scroll to zoom.`));
  onChoice(instance, chosen, (link) => candidates[link.place]);
  redraw();
}

function outageChart(parent, detail, edges, chosen) {
  const suspect = (one) => one.in_credible_set || one.prob_failed > 0.05;
  const links = detail.outages.map((one) => ({
    source: String(one.source_index), target: String(one.target_index),
    text: literal(`${one.source} to ${one.target}: ${one.status}, probability ${format(one.prob_failed)}`),
    lineStyle: suspect(one) ? { width: 3 + 4 * one.prob_failed, color: SUSPECT, opacity: 1 }
      : { width: 1, color: '#8793a1', opacity: 0.9, type: one.status === 'no_flow' ? 'dotted' : 'solid' },
  }));
  const marked = new Set(detail.outages.filter(suspect).flatMap((one) => [one.source_index, one.target_index]));
  const measured = new Set(detail.measured);
  const style = (n, count) => ({
    symbol: measured.has(n) ? 'rect' : 'circle', symbolSize: marked.has(n) ? 8 : measured.has(n) ? 6 : 2.5,
    itemStyle: { color: measured.has(n) ? COLOURS[0] : marked.has(n) ? SUSPECT : '#44515f' }, label: { show: count <= 40 || marked.has(n), fontSize: 12 },
  });
  const instance = drawGraph(parent, 'The grid, with suspect lines in red', detail, links, style, located(detail) ? MAPPED : 3 * LAID_OUT);
  parent.append(note(`${measured.size ? `Blue squares are the ${measured.size} measured buses.` : 'Every bus was measured.'} Dotted lines carry too little for a failure to show.`));
  onChoice(instance, chosen, (link) => edges.find((edge) => String(edge.source) === link.source && String(edge.target) === link.target));
}
