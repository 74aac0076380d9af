// A result's tables in full, each of which can be sorted and filtered.

import { button, fill, h, offer, refill, tabs, whole, words } from "./dom.js";
import { Grid, widthFor } from "./grid.js";
import { pickOfRow } from "./picks.js";

const REPORT = { name: "report", rows: [] };
const OF_BOXES = ["cargo", "cargo_changes", "orders"];
const collator = new Intl.Collator("en", { numeric: true, sensitivity: "base" });
const COMPARE = {
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
};

/** `> 100` compares figures, `= ACME` wants the whole cell, and any other text may be part of it. */
function cellTest(filter) {
  const [, sign, rest] = filter.match(/^\s*(>=|<=|>|<|=)?\s*(.*?)\s*$/s);
  const [wanted, figure] = [rest.toLowerCase(), rest ? Number(rest.replace(/[,%]/g, "")) : NaN];
  if (sign === "=") return (value, text) => text.toLowerCase() === wanted || value === figure;
  if (sign && !Number.isNaN(figure)) {
    return (value, text) =>
      typeof value === "number" && COMPARE[sign](text.endsWith("%") ? 100 * value : value, figure);
  }
  const part = sign && !rest ? "" : filter.trim().toLowerCase();
  return (value, text) =>
    text.toLowerCase().includes(part) ||
    (typeof value === "number" && text.replaceAll(",", "").includes(part));
}

/** Blanks come last either way. */
const byColumn = (rows, column, way) => (a, b) => {
  const [x, y] = [rows[a][column], rows[b][column]];
  if (x === null || y === null) return (x === null) - (y === null);
  return way * (typeof x === "number" && typeof y === "number" ? x - y : collator.compare(x, y));
};

export class ResultTables {
  at = 0;
  testFor = () => null;
  tabs = h("div", {});
  chips = h("span", { class: "chips" });
  count = h("span", { class: "count quiet", role: "status" });
  note = h("p", { class: "help" });
  body = h("div", { class: "fills" });

  constructor(tables, path, { onPick, onEnlarge }) {
    const inOrder = tables.toSorted((a, b) => (a.name === "summary") - (b.name === "summary"));
    this.tables = [
      ...inOrder.map((table) => ({ ...table, filters: new Map(), sort: null })),
      REPORT,
    ];
    Object.assign(this, { path, onEnlarge });
    this.grid = new Grid("Result table", {
      onHeading: (column) => this.sortBy(column),
      onOpen: (row) => {
        const picked = pickOfRow(this.table, this.order[row]);
        if (picked) onPick(picked);
      },
      rowClass: (row) =>
        this.table.ends_in_total && this.order[row] === this.table.rows.length - 1 ? "total" : "",
    });
    this.column = h("select", {
      "aria-label": "Column to filter",
      onchange: () => this.showFilter(),
    });
    this.filter = h("input", {
      type: "search",
      placeholder: "Filter: text, or > 100",
      "aria-label": "Filter",
    });
    this.filter.addEventListener("input", () =>
      this.setFilter(Number(this.column.value), this.filter.value),
    );
    this.enlarge = button("Enlarge", () => this.setLarge(!this.isLarge), { class: "plain" });
    this.title = h("h2", {});
    this.tools = h(
      "div",
      { class: "tools" },
      this.title,
      this.chips,
      this.count,
      this.column,
      this.filter,
      this.enlarge,
    );
    this.element = h("section", { class: "tables" }, this.tabs, this.body);
    this.open(0);
  }

  get table() {
    return this.tables[this.at];
  }

  setLarge(isLarge) {
    this.isLarge = isLarge;
    fill(this.enlarge, isLarge ? "Show the map" : "Enlarge");
    this.onEnlarge(isLarge);
  }

  open(at) {
    const wasReport = this.table === REPORT;
    this.at = at;
    this.drawTabs();
    if (wasReport || this.table === REPORT)
      this.onEnlarge(this.table === REPORT || Boolean(this.isLarge));
    if (this.table === REPORT)
      return fill(
        this.body,
        h("iframe", { src: `api/${this.path}/report`, sandbox: "", title: "The report" }),
      );
    fill(this.body, this.tools, this.grid.element, this.note);
    fill(this.title, this.table.title);
    fill(this.note, this.table.note).title = this.table.note;
    offer(
      this.column,
      [[-1, "Any column"], ...this.table.columns.map((column, place) => [place, column.heading])],
      -1,
    );
    this.showFilter();
    this.draw({ fromTop: true });
  }

  narrow(testFor) {
    this.testFor = testFor;
    // If the pick has no bearing on the table in view, one of boxes is shown instead.
    const boxes = this.tables.findIndex((table) => OF_BOXES.includes(table.name) && testFor(table));
    if (this.table !== REPORT && !testFor(this.table) && boxes >= 0) return this.open(boxes);
    this.drawTabs();
    if (this.table !== REPORT) this.draw({ fromTop: true });
  }

  drawTabs() {
    const tab = (table) => {
      const isKept = table !== REPORT && this.testFor(table);
      const kept = isKept && table.rows.filter((_, row) => isKept(row)).length;
      return [words(table.name), isKept && h("span", { class: "badge" }, whole(kept))];
    };
    refill(
      this.tabs,
      "[aria-selected=true]",
      tabs("Tables", this.tables.map(tab), this.at, (at) => this.open(at)),
    );
  }

  showFilter() {
    this.filter.value = this.table.filters.get(Number(this.column.value)) ?? "";
  }

  setFilter(column, text) {
    if (text.trim()) this.table.filters.set(column, text);
    else this.table.filters.delete(column);
    this.grid.element.scrollTop = 0;
    this.draw();
  }

  /** Figures sort from the largest, and words from A. A third time gives the table's own order. */
  sortBy(column) {
    const { sort, columns } = this.table;
    if (!columns[column]) return;
    const first = columns[column].is_figure ? -1 : 1;
    this.table.sort =
      sort?.column !== column
        ? { column, way: first }
        : sort.way === first
          ? { column, way: -first }
          : null;
    this.draw();
    this.grid.select(0, column);
  }

  keptRows() {
    const { rows, texts, filters, sort, ends_in_total: endsInTotal } = this.table;
    let order = [...rows.keys()].filter(this.testFor(this.table) ?? (() => true));
    for (const [column, filter] of filters) {
      const fits = cellTest(filter);
      const fitsAt = (row, at) => fits(rows[row][at], texts[row][at]);
      order = order.filter((row) =>
        column < 0 ? rows[row].some((_, at) => fitsAt(row, at)) : fitsAt(row, column),
      );
    }
    if (!sort) return order;
    const isTotal = (row) => endsInTotal && row === rows.length - 1;
    const compare = byColumn(rows, sort.column, sort.way);
    return order.sort((a, b) => isTotal(a) - isTotal(b) || compare(a, b));
  }

  draw(options) {
    const { rows, texts, columns, sort, filters } = this.table;
    const order = (this.order = this.keptRows());
    const chip = ([column, text]) =>
      button(
        `${columns[column]?.heading ?? "Any"}: ${text} ×`,
        () => (this.setFilter(column, ""), this.showFilter(), this.filter.focus()),
        { class: "pill", title: "Remove this filter" },
      );
    fill(this.chips, [...filters].map(chip));
    fill(
      this.count,
      `${order.length < rows.length ? `${whole(order.length)} of ` : ""}${whole(rows.length)} row${rows.length === 1 ? "" : "s"}`,
    );
    this.table.widths ??= columns.map(({ heading }, at) =>
      widthFor(
        heading,
        texts.map((row) => row[at]),
      ),
    );
    const align = (column) =>
      columns[column].is_figure && this.table.name !== "summary" ? "figure" : "";
    const largest = rows.reduce((most, row) => Math.max(most, Math.abs(row.at(-1)) || 0), 0);
    const tone = (money) => (money > 0 === (this.table.name === "profit") ? "gain" : "loss");
    const cell = (row, column) => {
      if (column === columns.length) {
        const money = rows[order[row]].at(-1);
        return { text: "", className: `money-bar ${tone(money)}`, bar: Math.abs(money) / largest };
      }
      const [value, text] = [rows[order[row]][column], texts[order[row]][column]];
      const isChange =
        this.table.ends_in_total && columns[column].name === "change" && Math.round(value);
      const className = `${align(column)} ${isChange ? tone(value) : ""}`;
      return { text, className, bar: columns[column].kind === "share" && value };
    };
    const heading = ({ heading: text }, at) => ({
      heading: text,
      width: this.table.widths[at],
      className: `sortable ${align(at)}`,
      title: "Sort (Space)",
      sort: sort?.column === at && (sort.way > 0 ? "ascending" : "descending"),
    });
    // A table of money that adds up has a bar beside each line.
    const bars =
      this.table.ends_in_total && columns.length <= 4 ? [{ heading: "", width: 340 }] : [];
    this.grid.show(
      { rows: order.length, columns: [...columns.map(heading), ...bars], cell },
      options,
    );
  }
}
