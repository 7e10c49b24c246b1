// Building the page. Text from the data only ever becomes text nodes, never markup.

const DATA = JSON.parse(document.getElementById('data').textContent);

// A name and a sentence for each figure.
const METRICS = {
  verdict: ['Verdict', 'How far the result can be believed.'],
  engine: ['Engine', 'The code that trained the neural network.'],
  chains: ['Chains', 'Independent runs of the method.'],
  steps: ['Steps', 'The length of the longest chain.'],
  samples: ['Samples', 'The networks that were stored.'],
  ...DATA.metrics,
};

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

function note(text) {
  return element('p', { className: 'note' }, text);
}

function format(value) {
  if (value === null || value === undefined) return '';
  if (typeof value === 'object') return JSON.stringify(value);
  if (typeof value !== 'number' || (Number.isInteger(value) && Math.abs(value) < 1e9)) return String(value);
  const size = Math.abs(value);
  return size < 1e-3 || size >= 1e6 ? Number(value.toPrecision(3)).toExponential() : String(Number(value.toPrecision(4)));
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

function tableRow(cells) {
  return element('tr', {}, cells.map((cell) => element('td', {}, cell instanceof Node ? cell : format(cell))));
}

function table(header, body) {
  const head = element('thead', {}, element('tr', {}, header.map((title) => element('th', {}, title))));
  const rows = Array.isArray(body) ? element('tbody', {}, body.map(tableRow)) : body;
  return element('div', { className: 'scroll' }, element('table', {}, head, rows));
}

function chooser(label, titles, selected, onChoice) {
  const select = element('select', {}, titles.map((title) => element('option', {}, title)));
  select.selectedIndex = selected;
  select.addEventListener('change', () => onChoice(select.selectedIndex));
  return element('label', {}, `${label} `, select);
}

function section(parent, title, ...notes) {
  const grid = element('div', { className: 'grid' });
  parent.append(element('h2', {}, title), ...notes.map(note), grid);
  return grid;
}

function clear(parent) {
  parent.querySelectorAll('.chart').forEach((box) => echarts.dispose(box));
  parent.replaceChildren();
}
