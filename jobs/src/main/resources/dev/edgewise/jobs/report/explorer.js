// The picture, the table of edges and the panel, which all show the one selection.
//
// They draw a view, which has:
//   title, caption, legend, directed   what the picture says of itself
//   nodes      each with a key, a name, and perhaps a style from the legend
//   edges      each with the nodes `from` and `to`, a style, a width and an arrow or none
//   places     from layout()
//   filters    the sets of edges that can be shown, each with a name, a test, and perhaps a threshold
//   columns    of the table; the panel's lists have the first `brief` of them
//   remark     under the table
//   showEdge, showNode   what else the panel says

import { button, chooser, clear, counted, element, format, note } from "./dom.js";
import { picture } from "./picture.js";
import { edgeTest } from "./search.js";
import { chosenEdge, chosenNode, edgeChoice, edgeName, select, watch } from "./selection.js";
import { dataTable } from "./table.js";

// These outlast a change of method.
const kept = { filter: null, query: "" };

function endColumns(view) {
  return ["from", "to"].map((end, n) => ({
    title: view.directed ? ["source", "target"][n] : ["node", "other node"][n],
    value: (edge) => edge[end].name,
  }));
}

/** Where the panel is not beside what was chosen, it is brought into view. */
export function chooseFromAfar(choice) {
  select(choice);
  const panel = document.getElementById("selection");
  const { top, bottom } = panel.getBoundingClientRect();
  if (top < 0 || top > innerHeight - 100 || bottom < 100) {
    panel.scrollIntoView();
    panel.querySelector("h2").focus({ preventScroll: true });
  }
}

function neighbours(parent, view, node, edges, filter) {
  const other = (edge) => (edge.from === node ? edge.to : edge.from);
  const sides = view.directed
    ? [
        ["Inputs", "from", (edge) => edge.to === node],
        ["Outputs", "to", (edge) => edge.from === node && edge.to !== node],
      ]
    : [["Neighbours", "node", (edge) => edge.from === node || edge.to === node]];
  for (const [title, end, test] of sides) {
    const rows = edges.filter(test);
    const columns = [
      { title: end, value: (edge) => other(edge).name },
      ...view.columns.slice(0, view.brief),
    ];
    const choose = (edge) => select(edgeChoice(edge));
    parent.append(element("h3", {}, `${title}: ${rows.length} (${filter})`));
    if (rows.length)
      parent.append(
        dataTable({
          id: title.toLowerCase(),
          label: `${title} of ${node.name}`,
          columns,
          rows,
          choose,
          narrow: true,
        }).box,
      );
  }
}

function showPanel(panel, view, edges, filter) {
  const [node, edge] = [chosenNode(view), chosenEdge(view)];
  const heading = (title, ...tools) =>
    element(
      "div",
      { class: "heading" },
      element("h2", { tabindex: -1 }, title),
      element("span", { class: "tools" }, tools),
    );
  const close = button("Clear", "Clear the selection", () => select({}));
  const focused = panel.contains(document.activeElement);
  clear(panel);
  panel.scrollTop = 0;
  if (node) {
    panel.append(heading(node.name, close));
    neighbours(panel, view, node, edges, filter);
    view.showNode(panel, node);
  } else if (edge) {
    const ends = [...new Set([edge.from, edge.to])].map((end) =>
      button(end.name, `Choose the node ${end.name}`, () => select({ node: end.key })),
    );
    panel.append(heading(edgeName(view, edge), close), element("p", { class: "ends" }, ends));
    if (edge.unlisted)
      panel.append(note("This edge is zero here, or is too weak for this page to list."));
    else view.showEdge(panel, edge);
  } else {
    panel.append(
      heading("Nothing is chosen"),
      note(
        "Choose a node or an edge in the picture, in the list of nodes or in any table. It is then shown here, and marked everywhere. Ctrl and the wheel zoom the picture.",
      ),
    );
  }
  if (focused) panel.querySelector("h2").focus({ preventScroll: true });
}

function nodeList(view) {
  const list = chooser("Node", ["(none)", ...view.nodes.map((node) => node.name)], 0, (n) =>
    select(n ? { node: view.nodes[n - 1].key } : {}),
  );
  const follow = () =>
    (list.querySelector("select").selectedIndex = view.nodes.indexOf(chosenNode(view)) + 1);
  list.id = "nodes";
  watch(list, follow);
  follow();
  return list;
}

export function explorer(parent, view) {
  let filter = view.filters.find((one) => one.name === kept.filter) ?? view.filters[0];
  const slider = element("input", {
    type: "range",
    id: "threshold",
    min: 0,
    max: 1,
    step: 0.01,
    input: refresh,
  });
  const threshold = element("label", {}, "Threshold ", slider);
  const count = element("output");
  const search = element("input", {
    type: "search",
    id: "edge-search",
    placeholder: "a node, or a to b",
    value: kept.query,
    input: refresh,
  });
  const listed = element("p", { class: "note", role: "status" });
  const table = dataTable({
    id: "edges",
    label: "Edges",
    columns: [...endColumns(view), ...view.columns],
    choose: (edge) => chooseFromAfar(edgeChoice(edge)),
  });
  const [top, panel] = [
    element("div"),
    element("section", { id: "selection", "aria-label": "The selection" }),
  ];
  const shown = () =>
    view.edges.filter(
      (edge) =>
        filter.test(edge) &&
        (!filter.threshold || filter.threshold.level(edge) >= Number(slider.value)),
    );

  function follow() {
    const [node, edge] = [chosenNode(view), chosenEdge(view)];
    table.mark((row) => row === edge || row.from === node || row.to === node);
    showPanel(panel, view, shown(), filter.threshold ? "above the threshold" : filter.name);
  }

  function refresh() {
    kept.query = search.value;
    const matches = search.value.trim() ? edgeTest(view, search.value) : null;
    const all = shown();
    const edges = all.filter((edge) => edge.from !== edge.to);
    const rows = matches ? all.filter(matches) : all;
    const which = filter.threshold
      ? ` with ${filter.threshold.name} \u2265 ${format(Number(slider.value) * filter.threshold.unit)}`
      : `: ${filter.name}`;
    const loops = all.length - edges.length;
    const hidden = matches ? view.edges.filter(matches).length - rows.length : 0;
    count.textContent = `${counted(edges.length, "edge")}${which}`;
    listed.textContent = [
      `${count.textContent}${loops ? `, and ${loops} of a node on itself` : ""}.`,
      matches ? `Of these, the search matches ${rows.length}.` : "",
      hidden
        ? `It matches ${hidden} more that are not shown: choose all, and lower the threshold.`
        : "",
      view.remark,
    ].join(" ");
    table.show(rows);
    redraw(edges, `${count.textContent}.`, matches);
    follow();
  }

  function use(other) {
    filter = other;
    threshold.hidden = !filter.threshold;
    slider.value = filter.threshold?.start ?? 0;
    refresh();
  }

  const filters = chooser(
    "Show",
    view.filters.map((one) => one.name),
    view.filters.indexOf(filter),
    (n) => {
      kept.filter = view.filters[n].name;
      use(view.filters[n]);
    },
  );
  top.append(element("p", { class: "controls" }, filters, threshold, nodeList(view), count));
  parent.append(
    element(
      "div",
      { id: "explorer" },
      top,
      panel,
      element(
        "div",
        {},
        element("h2", {}, "Edges"),
        element("label", {}, "Search ", search),
        listed,
        table.box,
      ),
    ),
  );
  const redraw = picture(top, view);
  watch(panel, follow);
  use(filter);
}
