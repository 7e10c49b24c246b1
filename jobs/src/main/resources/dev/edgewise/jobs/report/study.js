// The subjects and the conditions of a study.

function subjectChart(parent, detail, edge) {
  const { subjects, groups, weights } = detail.study;
  const own = weights.find((one) => one.source === edge.source && one.target === edge.target);
  if (!own) return;
  const ranked = own.values.map((values, s) => ({ values, s })).sort((a, b) => a.values[0] - b.values[0]);
  const dots = [...new Set(groups)].map((group) => ({
    name: literal(group || 'subjects'), type: 'scatter', symbolSize: 6,
    data: ranked.flatMap(({ values, s }, n) => (groups[s] === group ? [{ name: literal(subjects[s]), value: [n + 1, values[0]] }] : [])),
  }));
  const side = (end) => ranked.map(({ values }) => values[end]);
  lineChart(parent, `Each subject's weight of ${edge.names.join(detail.directed ? ' to ' : ' and ')}; the spread is ${format(edge.spread)}`,
    axis('subjects, in order of weight', false, 26), axis('weight', false, 52), [...dots, band(ranked.map((_, n) => n + 1), side(1), side(2), COLOURS[7])]);
}

function differenceSection(parent, detail) {
  const { conditions, differences } = detail.study;
  const rows = differences.slice(0, SHOWN_ROWS).map((one) => [conditions[one.condition], detail.targets[one.source].name, detail.targets[one.target].name,
    one.median, one.lower, one.upper, one.probability, one.found ? 'yes' : '']);
  section(parent, 'Differences', `Each condition less ${conditions[0]}, the likeliest first. differences.csv has them all.`)
    .append(Object.assign(table(['condition', 'source', 'target', 'difference', '5%', '95%', 'probability', 'found'], rows), { id: 'differences' }));
}
