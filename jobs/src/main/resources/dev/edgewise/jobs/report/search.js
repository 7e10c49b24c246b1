// What a search for edges means.

const JOINT = /\s*(?:[-=]*>|\u2192|--|,)\s*|\s+(?:to|and)\s+/g;
const DASH = /\s*-\s*/g;

/**
 * The test of an edge for a query such as "n1", "n1 n5", "n5 to n1", "n5->n1", "from n5" or "to n1".
 * A word that is a node's whole name matches only that node.
 */
export function edgeTest(view, query) {
  const text = query.trim().toLowerCase();
  const names = new Set(view.nodes.map((node) => node.name.toLowerCase()));
  const matches = (word, node) =>
    names.has(word) ? node.name.toLowerCase() === word : node.name.toLowerCase().includes(word);
  const either = (word) => (edge) => matches(word, edge.from) || matches(word, edge.to);
  if (names.has(text)) return either(text);
  const splitsAt = (pattern) =>
    [...` ${text} `.matchAll(pattern)].map((joint) => ({
      from: ` ${text}`
        .slice(0, joint.index)
        .replace(/^ from /, "")
        .trim(),
      to: ` ${text} `.slice(joint.index + joint[0].length).trim(),
      ordered: view.directed && !/-\s*$|and/.test(joint[0]),
    }));
  const alone = text.startsWith("from ")
    ? { from: text.slice(5).trim(), to: "", ordered: view.directed }
    : undefined;
  const splits = splitsAt(JOINT);
  const ends =
    [...splits, ...splitsAt(DASH)].find(({ from, to }) => names.has(from) && names.has(to)) ??
    splits[0] ??
    alone;
  if (ends) {
    const joins = (one, other) => matches(ends.from, one) && matches(ends.to, other);
    return (edge) => joins(edge.from, edge.to) || (!ends.ordered && joins(edge.to, edge.from));
  }
  const tests = text.split(/\s+/).map(either);
  return (edge) => tests.every((test) => test(edge));
}
