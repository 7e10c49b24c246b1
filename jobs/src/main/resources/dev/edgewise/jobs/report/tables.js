// The searchable table of edges, with the marginal of each.

const SHOWN_ROWS = 200;
const EDGE_FIELDS = ['source', 'target', 'estimate', 'lower', 'upper', 'present', 'truth', 'reference', 'tail', 'discovered', 'from', 'to', 'heights', 'lag', 'carriers', 'score', 'confidence', 'link', 'spread'];

function edgesOf(detail) {
  return detail.edges.map((values) => {
    const edge = Object.fromEntries(EDGE_FIELDS.map((field, n) => [field, values[n]]));
    edge.names = [sourcesOf(detail)[edge.source].name, detail.targets[edge.target].name];
    return edge;
  });
}

function heightsOf(edge) {
  return [...edge.heights].map((letter) => (letter.charCodeAt(0) - 65) / 25);
}

function sparkline(edge) {
  const canvas = element('canvas', { width: 90, height: 18 });
  const pen = canvas.getContext('2d');
  pen.fillStyle = COLOURS[0];
  heightsOf(edge).forEach((height, n) => pen.fillRect(3 * n, 18 * (1 - height), 3, 18 * height));
  return canvas;
}

function edgeTable(parent, detail, edges, result) {
  const columns = [['estimate', 'estimate'], ['5%', 'lower'], ['95%', 'upper'], [detail.kind === 'SPARSE_DRAWS' ? 'probability' : 'share not zero', 'present'], ['confidence', 'confidence'], ['either way', 'link'], ['spread', 'spread'], ['lag', 'lag'], ['carried by', 'carriers'], ['true', 'truth'], ['reference', 'reference'], ['p-value', 'tail']]
    .filter(([, field]) => edges.some((edge) => edge[field] !== null))
    .filter(([, field]) => field !== 'link' || detail.directed)
    .filter(([, field]) => field !== 'present' || ['SPARSE_DRAWS', 'OPTIMISER_PATH'].includes(detail.kind));
  const body = element('tbody');
  const count = note('');
  const marginal = element('div');
  const search = element('input', { type: 'search', id: 'edge-search', placeholder: 'node names' });
  const discoveries = element('input', { type: 'checkbox', id: 'discoveries', checked: result.discoveries > 0 && !detail.outages.length });
  const show = (edge) => {
    clear(marginal);
    if (edge) showEdge(marginal, detail, edge);
  };
  const refresh = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const exact = (edge) => words.filter((word) => edge.names.some((name) => name.toLowerCase() === word)).length;
    const found = edges.filter((edge) => (edge.discovered || !discoveries.checked) && words.every((word) => edge.names.some((name) => name.toLowerCase().includes(word))))
      .sort((a, b) => exact(b) - exact(a) || (discoveries.checked ? 0 : b.confidence - a.confidence));
    body.replaceChildren(...found.slice(0, SHOWN_ROWS).map((edge) => Object.assign(
      tableRow([...edge.names, ...columns.map(([, field]) => edge[field]), sparkline(edge)]),
      { className: 'choice', tabIndex: 0, onclick: () => show(edge), onfocus: () => show(edge) })));
    count.textContent = `Matching edges: ${found.length}${found.length > SHOWN_ROWS ? `; the first ${SHOWN_ROWS} are shown` : ''}. Choose a row to see its posterior.`
      + (edges.length < detail.listed ? ` This page holds the strongest ${edges.length} of ${detail.listed}; the edges table has them all.` : '');
    show(found[0]);
  };
  const filter = result.discoveries === undefined ? null : element('label', {}, discoveries,
    ` only the ${counted(result.discoveries, 'edge')} found at a false discovery rate of 5%${result.discovery_threshold ? ` (a probability of ${format(result.discovery_threshold)} or more)` : ''}`);
  parent.append(element('h2', {}, 'Edges'), element('p', {}, element('label', {}, 'Search ', search), filter), count,
    Object.assign(table(['source', 'target', ...columns.map(([title]) => title), 'posterior'], body), { id: 'edges' }), marginal);
  search.addEventListener('input', refresh);
  discoveries.addEventListener('change', refresh);
  refresh();
}
