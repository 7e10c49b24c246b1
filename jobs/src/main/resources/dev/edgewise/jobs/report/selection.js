// The one selection of the page: a node or an edge. It is held by names, and so outlasts a change of method.

const watchers = new Set();
let chosen = {};

/** Either { node }, with a node's key, or { edge }, with the keys of its source and its target; or {} for nothing. */
export function select(choice) {
  chosen = choice;
  for (const watcher of [...watchers]) {
    if (watcher.owner.isConnected) watcher.show();
    else watchers.delete(watcher);
  }
}

/** Calls `show` at each choice, for as long as its owner is in the page. */
export function watch(owner, show) {
  watchers.add({ owner, show });
}

export function edgeChoice(edge) {
  return { edge: [edge.from.key, edge.to.key] };
}

export function chosenNode(view) {
  return view.nodes.find((node) => node.key === chosen.node);
}

/** An edge that the view does not list has only its ends. */
export function chosenEdge(view) {
  const [from, to] = (chosen.edge ?? []).map((key) => view.nodes.find((node) => node.key === key));
  if (!from || !to) return undefined;
  const joins = (edge) =>
    (edge.from === from && edge.to === to) ||
    (!view.directed && edge.from === to && edge.to === from);
  return view.edges.find(joins) ?? { from, to, unlisted: true };
}

export function edgeName(view, edge) {
  return `${edge.from.name} ${view.directed ? "to" : "and"} ${edge.to.name}`;
}
