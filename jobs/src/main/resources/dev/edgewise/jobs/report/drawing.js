// The shapes of a network, and which of them is at a point.

import { shape } from "./dom.js";
import { FONT, INK, textWidth } from "./figure.js";

const LONGEST_LABEL = 20;

const CHOSEN = "#f0c800";
const PIECES = 16;

/** A quadratic curve between two points. Edges both ways between two nodes bend apart. */
function curve(from, to, bend) {
  const via = [
    (from[0] + to[0]) / 2 + bend * (to[1] - from[1]),
    (from[1] + to[1]) / 2 - bend * (to[0] - from[0]),
  ];
  const at = (t) =>
    [0, 1].map((k) => (1 - t) ** 2 * from[k] + 2 * t * (1 - t) * via[k] + t * t * to[k]);
  return { at, path: `M${written(from)}Q${written(via)} ${written(to)}` };
}

function written(point) {
  return point.map((x) => x.toFixed(1)).join(" ");
}

/** Heads lie part of the way along their edges, since at a node they would pile up. */
function arrowhead({ at }, size, fill) {
  const [tip, behind] = [at(0.66), at(0.65)];
  const angle = Math.atan2(tip[1] - behind[1], tip[0] - behind[0]);
  const corners = [-0.4, 0.4].map((turn) => [
    tip[0] - size * Math.cos(angle + turn),
    tip[1] - size * Math.sin(angle + turn),
  ]);
  return shape("path", { d: `M${[tip, ...corners].map(written).join("L")}Z`, fill });
}

function edgeShape({ edge, course, lit, chosen }, crowded, faint) {
  const width = edge.width * (crowded && !chosen ? 0.5 : 1);
  return shape(
    "g",
    {
      class: "edge",
      "data-from": edge.from.name,
      "data-to": edge.to.name,
      "data-lit": lit,
      opacity: !lit ? faint : crowded ? 0.5 : 0.85,
    },
    chosen || edge.halo
      ? shape("path", {
          class: "halo",
          d: course.path,
          fill: "none",
          stroke: chosen ? CHOSEN : edge.halo.colour,
          opacity: chosen ? 1 : 0.45,
          "stroke-width": width + 7,
        })
      : null,
    shape("path", {
      class: "line",
      d: course.path,
      fill: "none",
      stroke: edge.style.colour,
      "stroke-width": width.toFixed(2),
      "stroke-dasharray": edge.style.dash,
    }),
    // A line that matters may be shorter than its nodes are wide.
    edge.onTop
      ? shape("circle", {
          cx: course.at(0.5)[0],
          cy: course.at(0.5)[1],
          r: 13,
          fill: "none",
          stroke: edge.style.colour,
          "stroke-width": 2.5,
        })
      : null,
    edge.arrow ? arrowhead(course, (crowded ? 4 : 7) + 1.8 * width, edge.style.colour) : null,
  );
}

function nodeShape({ node, at: [x, y], lit, chosen }, radius) {
  const paint = {
    class: "node",
    "data-name": node.name,
    fill: node.style?.colour ?? "#44515f",
    opacity: lit ? 1 : 0.3,
    stroke: chosen ? CHOSEN : "none",
    "stroke-width": 3,
  };
  return node.style?.mark === "square"
    ? shape("rect", {
        ...paint,
        x: x - radius,
        y: y - radius,
        width: 2 * radius,
        height: 2 * radius,
      })
    : shape("circle", { ...paint, cx: x, cy: y, r: radius });
}

function label(node) {
  const letters = [...node.name];
  return letters.length > LONGEST_LABEL
    ? `${letters.slice(0, LONGEST_LABEL - 9).join("")}\u2026${letters.slice(-8).join("")}`
    : node.name;
}

/** The room that labels need at each side. */
export function labelRoom(nodes) {
  return Math.max(0, ...nodes.slice(0, 100).map((node) => textWidth(label(node))));
}

/** Each lies on the outer side of its node. One that would cover an earlier one is left out. */
function labelShapes(marks, radius, width) {
  const size = marks.length > 60 ? 10 : 12;
  const taken = [];
  return marks.flatMap(({ node, at: [x, y], lit, chosen }) => {
    const room = textWidth(label(node), size);
    const left = Math.max(
      1,
      Math.min(width - room - 1, x >= width / 2 ? x + radius + 3 : x - radius - 3 - room),
    );
    const level = left < x + radius && left + room > x - radius ? y - radius - 8 : y;
    if (
      x < 0 ||
      x > width ||
      taken.some(
        (other) =>
          Math.abs(other.level - level) < size && other.left < left + room && left < other.right,
      )
    )
      return [];
    taken.push({ left, right: left + room, level });
    const letters = {
      x: left,
      y: level + size / 3,
      "font-size": size,
      "font-family": FONT,
      "font-weight": chosen && "bold",
      fill: INK,
      opacity: lit ? 1 : 0.4,
    };
    // A patch behind the name. Not every renderer can paint an outline below its letters.
    const patch = {
      x: left,
      y: level - size / 2,
      width: room,
      height: size,
      fill: "#ffffff",
      opacity: 0.7,
    };
    return [shape("rect", patch), shape("text", letters, label(node))];
  });
}

function distanceTo({ at }, [x, y]) {
  let least = Infinity;
  for (let n = 0; n < PIECES; n++) {
    const [[x0, y0], [x1, y1]] = [at(n / PIECES), at((n + 1) / PIECES)];
    const along = Math.max(
      0,
      Math.min(
        1,
        ((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1),
      ),
    );
    least = Math.min(least, Math.hypot(x0 + along * (x1 - x0) - x, y0 + along * (y1 - y0) - y));
  }
  return least;
}

function nearest(marks, distance, reach) {
  return marks
    .map((mark) => ({ mark, away: distance(mark) }))
    .reduce((best, one) => (one.away < best.away ? one : best), { away: reach }).mark;
}

/**
 * Marks are nodes or edges, each lit or faint, and chosen or not. `place` gives a node's point.
 * It returns the shapes, and `pick`, which gives the mark that is nearest to a point, within a reach.
 */
export function drawing({ nodes, edges, place, bend, width, labelled }) {
  const radius = nodes.length > 150 ? 2.5 : nodes.length > 60 ? 4 : 5.5;
  const rank = (mark) => mark.lit + mark.chosen + (mark.edge?.onTop ? 0.5 : 0);
  const points = nodes.map((mark) => ({ ...mark, at: place(mark.node) }));
  const curves = edges
    .map((mark) => ({ ...mark, course: curve(place(mark.edge.from), place(mark.edge.to), bend) }))
    .sort((a, b) => rank(a) - rank(b));
  const crowded =
    curves.filter((mark) => mark.lit).length > 300 && !curves.some((mark) => mark.edge.onTop);
  return {
    shapes: [
      ...curves.map((mark) =>
        edgeShape(
          mark,
          crowded,
          curves.length > 1000
            ? 0.03
            : curves.length > 60 && !curves.at(-1).edge.onTop
              ? 0.12
              : 0.3,
        ),
      ),
      ...points.map((mark) => nodeShape(mark, radius)),
      ...labelShapes(
        points.filter(labelled).sort((a, b) => rank(b) - rank(a)),
        radius,
        width,
      ),
    ],
    pick: (point, reach) =>
      nearest(
        points,
        ({ at }) => Math.hypot(at[0] - point[0], at[1] - point[1]),
        radius + reach / 3,
      ) ?? nearest(curves, ({ course }) => distanceTo(course, point), reach),
  };
}
