// Building the page. Text from the data only ever becomes text nodes, never markup.

export const DATA = JSON.parse(document.getElementById("data").textContent);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== false && value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child !== null));
  return node;
}

/** An attribute that is a function listens to the event of its name. */
export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function note(text) {
  return element("p", { class: "note" }, text);
}

export function bullets(sentences) {
  return element(
    "ul",
    {},
    sentences.map((sentence) => element("li", {}, sentence)),
  );
}

export function button(text, label, click) {
  return element("button", { type: "button", "aria-label": label, title: label, click }, text);
}

export function chooser(label, titles, selected, onChoice) {
  const select = element(
    "select",
    { "aria-label": label, change: () => onChoice(select.selectedIndex) },
    titles.map((title) => element("option", {}, title)),
  );
  select.selectedIndex = selected;
  return element("label", {}, `${label} `, select);
}

export function known(value) {
  return value !== null && value !== undefined;
}

export function format(value) {
  if (!known(value)) return "";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (typeof value === "object") return JSON.stringify(value);
  if (typeof value !== "number" || (Number.isInteger(value) && Math.abs(value) < 1e6))
    return String(value);
  const size = Math.abs(value);
  return size < 1e-3 || size >= 1e6
    ? Number(value.toPrecision(3)).toExponential()
    : String(Number(value.toPrecision(4)));
}

/** For a narrow column. */
export function short(value) {
  return typeof value === "number" && !Number.isInteger(value)
    ? format(Number(value.toPrecision(Math.abs(value) < 0.1 ? 2 : 3)))
    : format(value);
}

export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Pairs of a name and a value. Those that have no value are left out. */
export function facts(pairs) {
  return element(
    "dl",
    {},
    pairs
      .filter(([, value]) => known(value) && value !== "")
      .flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, format(value))]),
  );
}

/** The paragraph for a paper. Its last part is a command. */
export function methodsSection(parent) {
  const part = (text, n) => element(n + 1 < DATA.methods.length ? "p" : "code", {}, text);
  if (DATA.methods.length)
    fold(parent, "Methods, for a paper", (body) => body.append(...DATA.methods.map(part)));
}

export function clear(parent) {
  parent.querySelectorAll(".chart").forEach((box) => echarts.dispose(box));
  parent.replaceChildren();
}

const opened = new Map();

/** A section that is drawn when it is first opened, and that stays open as the method changes. */
export function fold(parent, title, draw, open = false) {
  const body = element("div", { class: "grid" });
  const details = element(
    "details",
    { open: opened.get(title) ?? open },
    element("summary", {}, element("h2", {}, title)),
    body,
  );
  const fill = () => {
    opened.set(title, details.open);
    if (details.open && !body.hasChildNodes()) draw(body);
  };
  details.addEventListener("toggle", fill);
  parent.append(details);
  fill();
}
