// The first screen: what the network is, how far it can be believed, and what to do next.

function bullets(sentences) {
  return element('ul', {}, sentences.map((sentence) => element('li', {}, sentence)));
}

function describe(detail, edges, result) {
  if (detail.outages.length) {
    const [first] = detail.outages;
    return `A grid of ${detail.targets.length} buses and ${detail.outages.length} lines. `
      + (first.prob_failed > 0.05 ? `The likeliest to have failed is ${first.source} to ${first.target}, with a probability of ${first.prob_failed.toFixed(2)}.` : 'No line is suspected.');
  }
  const strongest = edges.find((edge) => edge.estimate !== 0 && (detail.bipartite || edge.source !== edge.target));
  const nodes = detail.bipartite ? `${detail.sources.length} sources and ${detail.targets.length} targets` : `${detail.targets.length} nodes`;
  if (result.likely_links > 0 && result.verdict !== 'trusted') return `${result.likely_sentence} There are ${nodes}.`;
  const claim = result.verdict === 'trusted' ? `, with ${counted(result.discoveries, detail.directed ? 'directed edge' : 'edge')} found. Of such claims, about 5% at most are false.` : '. No edge is claimed.';
  return `${result.likely_sentence} ${nodes}`.trim() + claim + (strongest && result.verdict !== 'no_evidence' ? ` The strongest is ${strongest.names.join(detail.directed ? ' to ' : ' and ')}, at ${format(strongest.estimate)}.` : '');
}

function nextSteps(detail, result) {
  const table = DATA.points > 1 ? 'the edges table' : 'edges.csv';
  if (detail.outages.length) {
    if (result.verdict !== 'trusted') return ['Check the units, the bus names and the constants, and run it again.'];
    return [detail.outages.some((one) => one.in_credible_set) ? 'Inspect the lines in red, the likeliest first.' : 'No line calls for inspection, but the dotted ones could not be judged.',
      'outages.csv has every line\u2019s probability. More sensors near the suspects would tell them apart.'];
  }
  return {
    trusted: [`Use the rows of ${table} in which found is true, and quote each with its interval.`, 'A weak edge may still be missing. Longer or more varied recordings would show it.'],
    ranking_only: [result.likely_links === undefined ? `Rank the edges by the score in ${table}, and test the top ones by other means. Do not quote the intervals or probabilities.`
      : `Quote confidence and link_confidence from ${table}; from ${DATA.likely_from} an edge or a link is likely. Do not quote the intervals or prob_edge.`,
      detail.kind === 'SPARSE_DRAWS' ? 'Each reason above names a check that failed. Mend what it points to, and run it again.' : 'For probabilities, run it again with --method calibrated.'],
    no_evidence: ['Do not use these edges. Record for longer, more often, or while the system is disturbed.', 'See how the file was read with the check command.'],
  }[result.verdict];
}

function overview(parent, detail, edges, result) {
  const picture = element('div', {}, element('h2', {}, 'What is the network?'), element('p', {}, describe(detail, edges, result)));
  parent.append(element('div', { className: 'grid', id: 'overview' }, picture, element('div', {},
    element('h2', {}, 'How far can I believe it?'),
    element('section', { className: `verdict ${result.verdict}` }, element('p', {}, element('b', {}, DATA.verdicts[result.verdict])), bullets(result.reasons)),
    element('h2', {}, 'What should I do next?'), bullets(nextSteps(detail, result)))));
  const chosen = selection(parent, detail);
  if (detail.outages.length) outageChart(picture, detail, edges, chosen);
  else networkChart(picture, detail, edges, result, chosen);
  if (result.assumptions.length) parent.append(element('h2', {}, 'What was assumed'), bullets(result.assumptions));
}
