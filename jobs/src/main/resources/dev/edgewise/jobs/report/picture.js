// The picture of a network, which follows the selection and can be zoomed. It leaves the page's scrolling alone.

import { button, counted, element, shape } from "./dom.js";
import { drawing, labelRoom } from "./drawing.js";
import { figure } from "./figure.js";
import { located } from "./layout.js";
import { chosenEdge, chosenNode, edgeChoice, edgeName, select, watch } from "./selection.js";

const MOST_EDGES = 2000;
const MOST_LABELS = 150;
const TALLEST = 520;
const CLOSEST = 64;

/** The nodes and edges to draw. With a selection, or else a search, all that does not touch it is faint. */
function marksOf(view, offered, matches) {
  const [node, edge] = [chosenNode(view), chosenEdge(view)];
  const searching = matches && !node && !edge;
  const touches = searching
    ? matches
    : (one) => one === edge || one.from === node || one.to === node;
  const placed = (end) => !view.places.get(end.key).aside;
  const listed = [...new Set([...offered, ...(edge && !edge.unlisted ? [edge] : [])])].filter(
    (one) => one.from !== one.to,
  );
  const near = listed.filter(touches);
  const edges = [
    ...near,
    ...listed.filter((one) => !touches(one) && placed(one.from) && placed(one.to)),
  ].slice(0, MOST_EDGES);
  const laidOut = view.nodes.filter(placed).length;
  const chosen = [node, edge?.from, edge?.to].filter(Boolean);
  const lit = new Set([...chosen, ...near.flatMap((one) => [one.from, one.to])]);
  const marking = searching || lit.size > 0;
  return {
    nodes: view.nodes
      .filter((one) => placed(one) || lit.has(one))
      .map((one) => ({ node: one, lit: !marking || lit.has(one), chosen: chosen.includes(one) })),
    edges: edges.map((one) => ({
      edge: one,
      lit: !marking || touches(one),
      chosen: one === edge,
    })),
    words: [
      laidOut < view.nodes.length
        ? `The picture has ${laidOut} of the ${view.nodes.length} nodes.`
        : "",
      edges.length < listed.length
        ? `${edges.length} of the edges are drawn; choose a node to see its own.`
        : "",
      searching ? `Marked: the ${counted(near.length, "edge")} that the search matches.` : "",
      chosen.length
        ? `Marked: ${node ? `${node.name} and its ${counted(near.length, "edge")}` : edgeName(view, edge)}.`
        : "",
    ],
  };
}

function listen(svg, { pick, pan, zoom, hint, view }) {
  const pointOf = (event) => [
    event.clientX - svg.getBoundingClientRect().left,
    event.clientY - svg.getBoundingClientRect().top,
  ];
  const markAt = (event) => pick(pointOf(event), event.pointerType === "touch" ? 18 : 9);
  let drag = null;
  svg.addEventListener(
    "pointerdown",
    (event) => (drag = event.button ? null : { last: pointOf(event), moved: false }),
  );
  svg.addEventListener("pointermove", (event) => {
    const point = pointOf(event);
    if (
      event.buttons &&
      drag &&
      (drag.moved || Math.hypot(point[0] - drag.last[0], point[1] - drag.last[1]) > 4)
    ) {
      svg.setPointerCapture(event.pointerId);
      pan(point.map((x, k) => x - drag.last[k]));
      drag = { last: point, moved: true };
    } else {
      const mark = markAt(event);
      hint.textContent = mark ? (mark.node?.name ?? edgeName(view, mark.edge)) : "";
      svg.style.cursor = mark ? "pointer" : "";
    }
  });
  svg.addEventListener("pointerleave", () => (hint.textContent = ""));
  svg.addEventListener("pointerup", (event) => {
    const mark = markAt(event);
    if (drag && !drag.moved)
      select(!mark ? {} : mark.node ? { node: mark.node.key } : edgeChoice(mark.edge));
    drag = null;
  });
  svg.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(event.deltaY < 0 ? 1.25 : 0.8, pointOf(event));
    },
    { passive: false },
  );
}

/** It returns what gives it the edges to draw, with a sentence on which they are. */
export function picture(parent, view) {
  const svg = shape("svg");
  const hint = element("span", { class: "hint", "aria-hidden": "true" });
  const box = element("div", { id: "network" }, svg, hint);
  const state = {
    edges: [],
    words: "",
    scale: 1,
    shift: [0, 0],
    size: [0, 0],
    pick: () => undefined,
  };
  const middle = () => state.size.map((side) => side / 2);
  const describe = figure(
    parent,
    view.title,
    box,
    [
      button("+", "Zoom in", () => zoom(1.6, middle())),
      button("\u2212", "Zoom out", () => zoom(1 / 1.6, middle())),
      button("Reset", "Reset the zoom", () => zoom(0, middle())),
    ],
    whole,
  );

  function draw() {
    const width = box.clientWidth;
    const height = Math.min(TALLEST, width);
    const room = 14 + Math.min(width / 6, labelRoom(view.nodes));
    const reach = [width / 2 - room, height / 2 - 22].map((side, _, both) =>
      located(view.nodes) ? Math.min(...both) : Math.min(side, 1.3 * Math.min(...both)),
    );
    state.size = [width, height];
    state.reach = reach;
    state.shift = state.shift.map(
      (x, k) => Math.sign(x) * Math.min(Math.abs(x), ((state.scale - 1) * state.size[k]) / 2),
    );
    const { nodes, edges, words } = marksOf(view, state.edges, state.matches);
    const few = nodes.filter((mark) => mark.lit).length <= MOST_LABELS * state.scale;
    const drawn = drawing({
      nodes,
      edges,
      width,
      bend: view.directed ? 0.09 : 0,
      place: (node) =>
        view.places
          .get(node.key)
          .at.map((x, k) => middle()[k] + state.shift[k] + state.scale * reach[k] * x),
      labelled: (mark) =>
        mark.chosen || mark.node.labelled || nodes.length <= MOST_LABELS || (few && mark.lit),
    });
    state.pick = drawn.pick;
    Object.entries({ width, height, class: state.scale > 1 ? "zoomed" : "" }).forEach(
      ([name, value]) => svg.setAttribute(name, value),
    );
    svg.replaceChildren(...drawn.shapes);
    const styles = [
      ...edges.flatMap(({ edge }) => edge.style.keys),
      ...nodes.flatMap(({ node }) => node.style ?? []),
    ];
    describe(
      view.legend.filter((entry) => styles.includes(entry)),
      [state.words, ...words, view.caption].filter(Boolean).join(" "),
    );
  }

  function zoom(factor, about) {
    const scale = Math.max(1, Math.min(CLOSEST, state.scale * factor));
    state.shift = state.shift.map(
      (x, k) => about[k] - middle()[k] - ((about[k] - middle()[k] - x) * scale) / state.scale,
    );
    state.scale = scale;
    draw();
  }

  /** A saved picture has the whole network, however the one on screen is zoomed. */
  function whole(save) {
    const { scale, shift } = state;
    zoom(0, middle());
    save();
    Object.assign(state, { scale, shift });
    draw();
  }

  /** What was chosen comes to the middle, if it is out of view. */
  function follow() {
    const edge = chosenEdge(view);
    const ends = [chosenNode(view), edge?.from, edge?.to].filter(Boolean);
    const offset = (k) =>
      (ends.reduce((sum, end) => sum + view.places.get(end.key).at[k], 0) *
        state.scale *
        state.reach[k]) /
      ends.length;
    if (ends.length && [0, 1].some((k) => Math.abs(offset(k) + state.shift[k]) > 0.9 * middle()[k]))
      state.shift = [-offset(0), -offset(1)];
    draw();
  }

  function pan(by) {
    state.shift = state.shift.map((x, k) => x + by[k]);
    draw();
  }

  listen(svg, { pick: (point, reach) => state.pick(point, reach), pan, zoom, hint, view });
  watch(box, follow);
  new ResizeObserver(
    () => box.clientWidth === state.size[0] || requestAnimationFrame(draw),
  ).observe(box);
  return (edges, words, matches) => {
    Object.assign(state, { edges, words, matches });
    draw();
  };
}
