// The network drawn: on a map where nodes have coordinates, and by a layout elsewhere.

const DRAWN_EDGES = 1000;
// Of a larger network, only the ends of the edges that are drawn.
const DRAWN_NODES = 2000;
// Per degree. ECharts rounds the ends of a line to whole units, so a unit must be far below a pixel.
const MAP_UNITS = 1e5;
const SUSPECT = '#e01b1b';

function sourcesOf(detail) {
  return detail.bipartite ? detail.sources : detail.targets;
}

function located(detail) {
  return [...detail.targets, ...detail.sources].filter((node) => node.latitude !== null).length > detail.targets.length / 2;
}

function drawGraph(parent, title, detail, links, marked) {
  const all = [...detail.targets, ...detail.sources];
  const map = located(detail);
  const squeeze = map ? Math.cos((all.find((node) => node.latitude !== null).latitude * Math.PI) / 180) : 1;
  const many = all.length > 150;
  const linked = new Set(links.flatMap((link) => [link.source, link.target]));
  const nodes = all.map((node, n) => ({
    id: String(n), name: literal(node.name), symbolSize: marked.has(n) || (n < detail.targets.length && (!many || detail.bipartite)) ? 8 : 2.5,
    itemStyle: { color: marked.has(n) ? SUSPECT : detail.bipartite && n < detail.targets.length ? COLOURS[1] : '#44515f' },
    label: { show: all.length <= 40 || marked.has(n) },
    ...(map ? { x: node.longitude * squeeze * MAP_UNITS, y: -node.latitude * MAP_UNITS } : {}),
  })).filter((node, n) => (!map || all[n].latitude !== null) && (all.length <= DRAWN_NODES || linked.has(node.id)));
  // A graph series stretches its nodes to its box, so the box is given the shape of the map.
  const span = (key) => Math.max(...nodes.map((node) => node[key])) - Math.min(...nodes.map((node) => node[key])) || 1;
  const unit = map ? Math.min(420 / span('x'), 420 / span('y')) : 0;
  chart(parent, title, {
    tooltip: { formatter: (item) => (item.dataType === 'edge' ? item.data.text : item.name) },
    series: [{
      type: 'graph', roam: true, layout: map ? 'none' : many ? 'circular' : 'force', data: nodes, links,
      ...(map ? { left: 'center', top: 'middle', width: unit * span('x'), height: unit * span('y') } : {}),
      force: { initLayout: 'circular', layoutAnimation: false, repulsion: 5000 / all.length, gravity: 0.25, edgeLength: 420 / Math.sqrt(all.length) },
      label: { position: 'right', formatter: (item) => item.name }, labelLayout: { hideOverlap: true },
      edgeSymbol: detail.directed && !many ? ['none', 'arrow'] : ['none', 'none'], edgeSymbolSize: 6,
    }],
  }, true);
}

function networkChart(parent, detail, edges) {
  const shift = detail.bipartite ? detail.targets.length : 0;
  const drawn = edges.filter((edge) => edge.estimate !== 0 && edge.source + shift !== edge.target).slice(0, DRAWN_EDGES);
  const largest = drawn.length ? Math.abs(drawn[0].estimate) : 1;
  const links = drawn.filter((edge) => Math.abs(edge.estimate) > 0.02 * largest).map((edge) => ({
    source: String(edge.source + shift), target: String(edge.target), text: literal(`${edge.names.join(' to ')}: ${format(edge.estimate)}`),
    lineStyle: { width: 0.3 + (drawn.length < 300 ? 2.5 : 0.8) * Math.abs(edge.estimate) / largest, color: COLOURS[edge.estimate < 0 ? 1 : 0], opacity: drawn.length < 300 ? 0.6 : 0.3 },
  }));
  drawGraph(parent, `${located(detail) ? 'Map of the' : 'The'} ${links.length} strongest edges`, detail, links, new Set());
}

function outageChart(parent, detail) {
  const suspect = (one) => one.prob_failed > 0.05;
  const links = detail.outages.slice().reverse().map((one) => ({
    source: String(one.source_index), target: String(one.target_index),
    text: literal(`${one.source} to ${one.target}: ${one.status}, probability ${format(one.prob_failed)}`),
    lineStyle: suspect(one) ? { width: 3 + 4 * one.prob_failed, color: SUSPECT, opacity: 1 }
      : { width: 1, color: '#8793a1', opacity: 0.9, type: one.status === 'no_flow' ? 'dotted' : 'solid' },
  }));
  drawGraph(parent, 'The grid, with suspect lines in red', detail, links,
    new Set(detail.outages.filter(suspect).flatMap((one) => [one.source_index, one.target_index])));
}
