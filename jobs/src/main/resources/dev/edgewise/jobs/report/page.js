// The order of the page.

const MEANINGS = {
  OPTIMISER_PATH: 'These samples are the path of an optimiser: a useful picture of spread, not a probability statement.',
  CONTINUOUS_DRAWS: 'These samples are draws from the posterior under a flat prior, in which no weight is exactly zero.',
  SPARSE_DRAWS: 'These samples are draws from the posterior. Its intervals and probabilities hold as far as the model does.',
  POINT_ESTIMATE: 'This is a point estimate. Its intervals come from standard errors, where those exist.',
};

function outageSection(parent, detail) {
  const silent = detail.outages.filter((one) => one.status === 'no_flow').length;
  const grid = section(parent, 'Line failures', `The data cannot speak for ${silent} of ${detail.outages.length} lines, which carry too little flow. `
    + `The p-value and the relative change come from ${detail.outages[0].method}.`);
  const rows = detail.outages.slice(0, 40).map((one) => [one.source, one.target, one.prob_failed, one.in_credible_set ? 'yes' : '', one.status + (one.confusable_with ? ` from ${one.confusable_with}` : ''),
    one.p_value, one.relative_change, one.cut ? 'yes' : '']);
  grid.append(table(['source', 'target', 'probability', 'in the 90% set', 'status', 'p-value', 'change', 'truly cut'], rows));
}

function showDetail(parent, detail, warnings) {
  const result = DATA.results.find((one) => one.point === detail.point && one.method === detail.method);
  const edges = edgesOf(detail);
  clear(parent);
  overview(parent, detail, edges, result);
  parent.append(...warnings);
  if (detail.outages.length) outageSection(parent, detail);
  if (detail.study && detail.study.differences.length) differenceSection(parent, detail);
  matrixCharts(section(parent, 'Matrix', detail.cell > 1 ? `Each square is the mean of ${detail.cell} \u00d7 ${detail.cell} weights.` : 'Each square is the effect of a source on a target.'), detail);
  edgeTable(parent, detail, edges, result);
  if (detail.kind !== 'POINT_ESTIMATE') lossChart(section(parent, 'Convergence', MEANINGS[detail.kind], 'The loss is the misfit to the data. It should fall, and then only jitter.'), detail);
  else parent.append(note(MEANINGS[detail.kind]));
  if (detail.effects.length) {
    const effects = section(parent, 'Learnt effects', detail.effects[0].response
      ? 'What one event of the source adds to the rate of its target, with a 90% band for its size. The area is the weight.'
      : 'What the source of each of the strongest edges adds to its target in one step, in standard deviations of the target, with a 90% band. The source is held at one state for all delays, and the target at its mean.');
    detail.effects.forEach((one) => effectChart(effects, detail, one));
  }
  const distributions = section(parent, 'Distributions', 'A node\u2019s weighted degree is the sum of its edges. This is the sample with the lowest loss, with a band of one standard deviation over all samples.');
  detail.bands.forEach((one) => distributionChart(distributions, one));
  if (detail.outlook.length) {
    const outlook = section(parent, 'Forecast', 'From the end of the last series, with a 90% band that holds both noise and doubt about the network.', result.forecast_sentence);
    detail.outlook.slice(0, 4).forEach((one) => outlookChart(outlook, one));
  }
  if (!detail.forecasts.length) return;
  const forecasts = section(parent, 'Observed and predicted', 'The nodes that move most. Each series is predicted from its first observation; short ones are set end to end. Beyond a shaded window the dark line is the true network\u2019s.');
  detail.forecasts.forEach((curves) => forecastChart(forecasts, curves));
}

function resultTable(page) {
  const keys = ['verdict', 'engine', 'chains', 'steps', 'samples', ...new Set(DATA.results.flatMap(metricsOf))];
  page.append(element('h2', {}, 'All figures'), Object.assign(table(['', ...DATA.results.map((result) => result.method), 'meaning'],
    keys.map((key) => [element('span', { title: key }, METRICS[key][0]), ...DATA.results.map((result) => (key === 'verdict' ? result[key].replace('_', ' ') : result[key])), METRICS[key][1]])), { id: 'metrics' }));
}

function showPage(page) {
  document.title = `Edgewise: ${DATA.title}`;
  const warnings = DATA.warnings.map((warning) => element('p', { className: 'warning' }, warning));
  const titles = DATA.details.map((detail) => {
    const { parameters } = DATA.results.find((one) => one.point === detail.point);
    return [detail.method, ...DATA.axes.filter((one) => one.free).map((one) => `${one.column} ${format(parameters[one.path])}`)].join(', ');
  });
  const body = element('div', { id: 'detail' });
  const show = (n) => showDetail(body, DATA.details[n], DATA.points > 1 ? [] : warnings);
  page.replaceChildren(element('h1', {}, document.title));
  if (DATA.points > 1 || !DATA.results.length) page.append(...DATA.verdict_counts.map((counts) => element('p', {}, counts)), ...warnings);
  if (DATA.failures.length) {
    page.append(element('h2', {}, 'Chains left out'), table(['point', 'method', 'chain', 'status', 'cause'],
      DATA.failures.map((one) => [one.point, one.method, one.chain, one.status, one.message])));
  }
  if (!DATA.results.length) return;
  if (DATA.points > 1) {
    sweepSection(page);
    page.append(element('h2', {}, 'In detail'));
  }
  page.append(chooser('Method', titles, titles.length - 1, show), body);
  show(titles.length - 1);
  if (DATA.points === 1) resultTable(page);
}

showPage(document.getElementById('page'));
