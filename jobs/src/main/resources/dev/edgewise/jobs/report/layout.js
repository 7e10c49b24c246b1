// Where the nodes are drawn: on a map where they have coordinates, and by their edges elsewhere.

import { known } from "./dom.js";

// Of a larger network only the ends of the first edges are laid out, since that takes the square of their number.
const LAID_OUT = 300;
const MOST_ON_A_CIRCLE = 40;
const ROUNDS = 200;

function onCircle(n, count, radius) {
  return [
    radius * Math.sin((2 * Math.PI * n) / count),
    -radius * Math.cos((2 * Math.PI * n) / count),
  ];
}

/** Fruchterman and Reingold's forces, with a pull to the middle that keeps loose nodes near. */
function relaxed(nodes, edges) {
  const index = new Map(nodes.map((node, n) => [node, n]));
  const pairs = edges
    .map((edge) => [index.get(edge.from), index.get(edge.to)])
    .filter((pair) => pair.every(known));
  const places = nodes.map((_, n) => onCircle(n * 0.618, 1, Math.sqrt((n + 1) / nodes.length)));
  const ideal = 1.2 / Math.sqrt(nodes.length);
  const stiffness = Math.min(1, nodes.length / (pairs.length || 1));
  for (let round = 0; round < ROUNDS; round++) {
    const pushes = places.map(([x, y]) => [-1.5 * x, -1.5 * y]);
    const part = (a, b, force) => {
      const [dx, dy] = [places[a][0] - places[b][0], places[a][1] - places[b][1]];
      const scale = force(Math.sqrt(dx * dx + dy * dy) + 1e-6);
      pushes[a][0] += scale * dx;
      pushes[a][1] += scale * dy;
      pushes[b][0] -= scale * dx;
      pushes[b][1] -= scale * dy;
    };
    const repulsion = (distance) => (ideal / distance) ** 2;
    for (let a = 0; a < nodes.length; a++) for (let b = 0; b < a; b++) part(a, b, repulsion);
    pairs.forEach(([a, b]) => part(a, b, (distance) => (-stiffness * distance) / ideal));
    pushes.forEach((push, n) => {
      const step = Math.min(1, (0.1 * (1 - round / ROUNDS)) / (Math.hypot(...push) || 1));
      places[n] = places[n].map((x, k) => x + step * push[k]);
    });
  }
  return places;
}

/** Into a square about the origin, with a side of two. */
function fitted(places) {
  const ends = [0, 1].map((k) =>
    [Math.min, Math.max].map((end) =>
      places.reduce((most, place) => end(most, place[k]), places[0][k]),
    ),
  );
  const half = Math.max(...ends.map(([least, most]) => most - least)) / 2 || 1;
  return places.map((place) => place.map((x, k) => (x - (ends[k][0] + ends[k][1]) / 2) / half));
}

export function located(nodes) {
  return nodes.filter((node) => known(node.latitude)).length > nodes.length / 2;
}

/**
 * By its key, the place of each node. Those that are `aside` lie on a ring, and are drawn only beside what is chosen.
 * A small, dense network is put on a circle, where no edge runs through a node.
 */
export function layout(nodes, edges) {
  const map = located(nodes);
  const ends =
    nodes.length > LAID_OUT
      ? [
          ...new Set([...edges.flatMap((edge) => [edge.from, edge.to]), ...nodes.slice(0, 2)]),
        ].slice(0, LAID_OUT)
      : nodes;
  const placed = map ? nodes.filter((node) => known(node.latitude)) : ends;
  const squeeze = map ? Math.cos((placed[0].latitude * Math.PI) / 180) : 1;
  const round =
    !map &&
    nodes.length <= MOST_ON_A_CIRCLE &&
    (nodes.length < 7 || edges.length > 1.5 * nodes.length);
  const places = round
    ? nodes.map((_, n) => onCircle(n, nodes.length, 1))
    : fitted(
        map
          ? placed.map((node) => [node.longitude * squeeze, -node.latitude])
          : relaxed(placed, edges),
      );
  const all = new Map(
    nodes.map((node, n) => [node.key, { at: onCircle(n * 0.618, 1, 1), aside: true }]),
  );
  placed.forEach((node, n) => all.set(node.key, { at: places[n], aside: false }));
  return all;
}
