// The frame of a figure, and the file that it is saved as: the drawing on screen, with its title, legend and source.

import { button, DATA, element, shape } from "./dom.js";

// Okabe and Ito's colours, which colour-blind readers can tell apart.
export const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#000000",
  "#6b7785",
];
export const INK = "#1d2733";
export const FONT = "Helvetica, Arial, sans-serif";
const MARGIN = 12;
const LINE = 18;
const SWATCH = 30;

const ruler = document.createElement("canvas").getContext("2d");

/** Names the method and the data that the figures within an element are of. */
export function setOrigin(parent, method, sentence) {
  Object.assign(parent.dataset, { method, sentence });
}

export function textWidth(text, size = 12) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** An entry of a legend has a name and a colour. It is a line, with perhaps a dash, unless its mark is a dot, a square or a band. */
function swatch({ colour, dash, mark }) {
  if (mark === "dot") return shape("circle", { cx: 12, cy: 6, r: 4, fill: colour });
  if (mark === "square") return shape("rect", { x: 8, y: 2, width: 8, height: 8, fill: colour });
  if (mark === "band") return shape("rect", { width: 24, height: 12, fill: colour, opacity: 0.2 });
  return shape("path", {
    d: "M0 6H24",
    stroke: colour,
    "stroke-width": 2.5,
    "stroke-dasharray": dash,
  });
}

function wrapped(text, size, width) {
  const lines = [""];
  for (const word of text.match(/\S{1,30}\s*/g) ?? []) {
    if (lines.at(-1) && textWidth(lines.at(-1) + word, size) > width) lines.push("");
    lines[lines.length - 1] += word;
  }
  return lines;
}

function standalone(drawing, title, legend, caption) {
  const { width: inner, height } = drawing.getBoundingClientRect();
  const width = Math.max(inner, ...legend.map((entry) => textWidth(entry.name) + SWATCH));
  const parts = [];
  let y = MARGIN;
  const write = (text, size, weight) => {
    for (const line of wrapped(text, size * 1.1, width)) {
      parts.push(
        shape("text", { x: MARGIN, y: y + size, "font-size": size, "font-weight": weight }, line),
      );
      y += LINE;
    }
  };
  write(title, 14, "bold");
  const copy = drawing.cloneNode(true);
  ["style", "class"].forEach((name) => copy.removeAttribute(name));
  Object.entries({ id: "drawing", x: MARGIN, y, width: inner, height }).forEach(([name, value]) =>
    copy.setAttribute(name, value),
  );
  parts.push(copy);
  y += Math.ceil(height) + 4;
  let x = 0;
  for (const entry of legend) {
    const room = SWATCH + textWidth(entry.name);
    if (x > 0 && x + room > width) [x, y] = [0, y + LINE];
    parts.push(
      shape(
        "g",
        { transform: `translate(${MARGIN + x} ${y})` },
        swatch(entry),
        shape("text", { x: SWATCH, y: 10, "font-size": 12 }, entry.name),
      ),
    );
    x += room + LINE;
  }
  y += legend.length ? LINE : 0;
  write(`${caption} ${drawing.closest("[data-sentence]").dataset.sentence}`.trim(), 11, "normal");
  const size = { width: width + 2 * MARGIN, height: y + MARGIN };
  return shape(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": FONT },
    shape("title", {}, title),
    shape("rect", { ...size, fill: "#ffffff" }),
    parts,
  );
}

function save(file, method, title) {
  const name = [DATA.title, method, title]
    .map((part) => part.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 60))
    .filter(Boolean)
    .join("_");
  const href = URL.createObjectURL(
    new Blob([new XMLSerializer().serializeToString(file)], { type: "image/svg+xml" }),
  );
  element("a", { href, download: `${name}.svg` }).click();
}

/**
 * Adds a figure whose `box` holds an SVG drawing. It returns what sets its legend and its caption.
 * `tidied` puts the drawing in the state in which it is saved, and calls its argument.
 */
export function figure(parent, title, box, tools, tidied) {
  const state = { legend: [], caption: "" };
  const [key, caption] = [
    element("ul", { class: "legend" }),
    element("figcaption", { class: "note" }),
  ];
  const download = button("SVG", `Download SVG: ${title}`, () =>
    tidied(() =>
      save(
        standalone(box.querySelector("svg"), title, state.legend, state.caption),
        box.closest("[data-method]").dataset.method,
        title,
      ),
    ),
  );
  box.setAttribute("role", "img");
  box.setAttribute("aria-label", title);
  parent.append(
    element(
      "figure",
      {},
      element(
        "div",
        { class: "heading" },
        element("h3", {}, title),
        element("span", { class: "tools" }, tools, download),
      ),
      box,
      key,
      caption,
    ),
  );
  return (legend, words = "") => {
    Object.assign(state, { legend, caption: words });
    key.replaceChildren(
      ...legend.map((entry) =>
        element(
          "li",
          {},
          shape("svg", { width: 24, height: 12, "aria-hidden": "true" }, swatch(entry)),
          entry.name,
        ),
      ),
    );
    caption.textContent = words;
  };
}
