// Tables that can be sorted, and whose rows can be chosen by mouse or keyboard.

import { button, element, format, known, short } from "./dom.js";

const FIRST_ROWS = 500;
const ORDER = new Intl.Collator("en", { numeric: true });
const MOVES = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

/** By a table's id, the title and the sign of its order. They outlast a change of view. */
const orders = new Map();

/** Empty cells come last either way. */
function sorted(rows, { value, sign }) {
  const compare = (a, b) => (typeof a === "string" ? ORDER.compare(a, b) : a - b);
  return [...rows].sort(
    (a, b) => known(value(b)) - known(value(a)) || sign * compare(value(a) ?? "", value(b) ?? ""),
  );
}

/** The elements are one stop of the Tab key. Some keys move between them, which chooses nothing. */
function roving(parent, members, moves) {
  parent.addEventListener("keydown", (event) => {
    const all = members();
    if (!(event.key in moves) || !all.includes(event.target)) return;
    event.preventDefault();
    all[
      Math.max(0, Math.min(all.length - 1, all.indexOf(event.target) + moves[event.key]))
    ].focus();
  });
  parent.addEventListener("focusin", (event) =>
    members().forEach((member) => (member.tabIndex = member === event.target ? 0 : -1)),
  );
}

/**
 * A column has a title, a value for each row, and perhaps a meaning. With `choose`, a click or Enter chooses a row.
 * It returns the element, `show` to give it other rows, and `mark` to say which of them are chosen.
 */
export function dataTable({ id, label, columns, rows = [], choose, narrow }) {
  const state = { rows, shown: [], limit: FIRST_ROWS, chosen: () => false };
  const body = element("tbody");
  const more = button("Show all rows", `Show all rows of ${label}`, () => {
    state.limit = Infinity;
    draw();
  });
  const heads = columns.map((column, c) => {
    const sort = () => {
      const rising = state.rows.some((row) => typeof column.value(row) === "string");
      const last = orders.get(id);
      const sign = last?.title === column.title ? -last.sign : rising ? 1 : -1;
      orders.set(id, { title: column.title, place: c, sign });
      draw();
    };
    return element(
      "th",
      { scope: "col" },
      element(
        "button",
        { type: "button", title: column.meaning, tabindex: c ? -1 : 0, click: sort },
        column.title,
      ),
    );
  });
  const table = element(
    "table",
    { "aria-label": label, role: choose && "grid" },
    element("thead", {}, element("tr", {}, heads)),
    body,
  );
  const box = element("div", { id, class: narrow ? "scroll narrow" : "scroll" }, table, more);

  function rowOf(row, n) {
    const cells = columns.map((column) =>
      element(
        "td",
        { class: column.wraps && "wraps" },
        (narrow ? short : format)(column.value(row)),
      ),
    );
    const keydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(row);
    };
    return element(
      "tr",
      choose ? { tabindex: n ? -1 : 0, click: () => choose(row), keydown } : {},
      cells,
    );
  }

  function markRows() {
    if (choose)
      state.shown.forEach((row, n) =>
        body.rows[n].setAttribute("aria-selected", state.chosen(row)),
      );
  }

  function draw() {
    const order = orders.get(id);
    const titles = columns.map((column) => column.title);
    const by = titles[order?.place] === order?.title ? order?.place : titles.indexOf(order.title);
    heads.forEach((head) => head.removeAttribute("aria-sort"));
    heads[by]?.setAttribute("aria-sort", order.sign > 0 ? "ascending" : "descending");
    const all = heads[by] ? sorted(state.rows, { ...columns[by], sign: order.sign }) : state.rows;
    state.shown = all.slice(0, state.limit);
    body.replaceChildren();
    state.shown.forEach((row, n) => body.append(rowOf(row, n)));
    more.hidden = state.shown.length === state.rows.length;
    markRows();
  }

  /** The table scrolls to the first such row, and the page stays where it is. */
  function mark(chosen) {
    state.chosen = chosen;
    markRows();
    const row = body.rows[state.shown.findIndex(chosen)];
    if (
      row &&
      (row.offsetTop < box.scrollTop + row.offsetHeight ||
        row.offsetTop > box.scrollTop + box.clientHeight - row.offsetHeight) &&
      !box.contains(document.activeElement)
    ) {
      box.scrollTop = row.offsetTop - box.clientHeight / 2;
    }
  }

  function show(others) {
    state.rows = others;
    draw();
  }

  roving(body, () => [...body.rows], MOVES);
  roving(table.tHead, () => heads.map((head) => head.firstChild), { ArrowLeft: -1, ArrowRight: 1 });
  draw();
  return { box, show, mark };
}

/** Columns of fields, from lists of a title, a field and a meaning. Those that no row has are left out. */
export function fieldColumns(rows, fields) {
  return fields
    .filter(([, field]) => rows.some((row) => known(row[field]) && row[field] !== ""))
    .map(([title, field, meaning]) => ({ title, meaning, value: (row) => row[field] }));
}

/** A table of plain cells. Its last column may hold sentences. */
export function plainTable(id, label, titles, rows) {
  const columns = titles.map((title, c) => ({
    title,
    value: (row) => row[c],
    wraps: c === titles.length - 1,
  }));
  return dataTable({ id, label, columns, rows }).box;
}
