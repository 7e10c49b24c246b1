// The page of a run with a network for each key.

function share(count, of) {
  return element('span', {}, element('meter', { max: of, value: count }), ` ${count}`);
}

function commonEdges(page, common) {
  const body = element('tbody');
  const search = element('input', { type: 'search', id: 'edge-search', placeholder: 'node names' });
  const refresh = () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    body.replaceChildren(...common.filter((edge) => words.every((word) => `${edge.source} ${edge.target}`.toLowerCase().includes(word)))
      .map((edge) => tableRow([edge.source, edge.target, edge.keys, share(edge.likely, edge.keys), share(edge.found, edge.keys), edge.probability])));
  };
  page.append(element('h2', {}, 'How common is each edge?'),
    note(`Over the keys that have both nodes${DATA.directed ? '' : '; edges have no direction'}. Only a trusted key has edges that are found. common_edges.csv has the whole list.`),
    element('label', {}, 'Search ', search),
    Object.assign(table(['source', 'target', 'keys', 'likely in', 'found in', 'mean probability'], body), { id: 'edges' }));
  search.addEventListener('input', refresh);
  refresh();
}

function showKeys(page, results) {
  document.title = `Edgewise: ${DATA.title}`;
  page.replaceChildren(element('h1', {}, document.title), element('p', {}, `A network for each ${results.by.join(' and ')}. ${DATA.sentence}`),
    element('h2', {}, 'Verdicts'), Object.assign(table(['verdict', 'keys', 'meaning'], Object.entries(results.verdicts)
      .map(([verdict, count]) => [verdict.replace('_', ' '), share(count, results.keys), DATA.verdicts[verdict] ?? 'There is no result. keys.csv has the cause.'])), { id: 'verdicts' }));
  if (results.failures.length) {
    page.append(element('h2', {}, 'Keys that failed'), note(`${results.failures.length} of ${results.verdicts.failed} are shown.`),
      Object.assign(table(['key', 'cause'], results.failures.map((one) => [one.key, one.cause])), { id: 'failures' }));
  }
  if (results.unlike.length) {
    page.append(element('h2', {}, 'Which keys are least like the rest?'), note('The distance is about the number of edges in which a key differs from the average network.'),
      Object.assign(table(['key', 'distance'], results.unlike.map((one) => [one.key, one.distance])), { id: 'unlike' }));
  }
  commonEdges(page, results.common);
}

showKeys(document.getElementById('page'), DATA.keys);
