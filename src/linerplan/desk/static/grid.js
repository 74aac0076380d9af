// A grid of any size that draws only the cells in view, with a selection and a spreadsheet's keys.
//
// Its model is { rows, columns, cell }: a count, a list of { heading, width, className, title, sort },
// and a function from a row and a column to { text, className, title, bar }.

import { cellsText } from "./clipboard.js";
import { fill, h } from "./dom.js";

export const ROW_HEIGHT = 26;
const SPARE_ROWS = 6;
const clamp = (value, most) => Math.max(0, Math.min(value, most));

const ruler = document.createElement("canvas").getContext("2d");

/** A width in pixels that fits the heading and the texts. Only the longest of them are measured. */
export function widthFor(heading, texts) {
  const measure = (weight, some) => {
    ruler.font = `${weight} 13px ${getComputedStyle(document.body).fontFamily}`;
    return Math.max(0, ...some.map((text) => ruler.measureText(text).width));
  };
  const longest = [...new Set(texts)].sort((a, b) => b.length - a.length).slice(0, 150);
  return Math.ceil(
    Math.max(
      56,
      Math.min(1.1 * measure(400, longest) + 22, 480),
      Math.min(measure(600, [heading]) + 32, 240),
    ),
  );
}

export class Grid {
  active = { row: 0, column: 0 };
  anchor = this.active;
  model = { rows: 0, columns: [] };
  lefts = [0];

  /** The handlers are optional: onSelect(), onHeading(column), onOpen(row) and rowClass(row). */
  constructor(label, { numbered = false, ...handlers }) {
    Object.assign(this, handlers);
    this.gutter = numbered ? 54 : 0;
    this.head = h("div", { class: "grid-head", role: "row" });
    this.rows = h("div", { role: "rowgroup" });
    this.body = h("div", { class: "grid-body" }, this.rows);
    this.element = h(
      "div",
      { class: "grid", role: "grid", tabindex: 0, "aria-label": label },
      this.head,
      this.body,
    );
    this.element.addEventListener("scroll", () => this.draw());
    this.element.addEventListener("keydown", (event) => this.key(event));
    this.element.addEventListener("mousedown", (event) => this.press(event));
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  show(model, { fromTop = false } = {}) {
    this.model = model;
    this.lefts = [this.gutter];
    for (const column of model.columns) this.lefts.push(this.lefts.at(-1) + column.width);
    this.body.style.height = `${model.rows * ROW_HEIGHT}px`;
    this.body.style.width = this.head.style.width = `${this.lefts.at(-1)}px`;
    this.element.ariaRowCount = model.rows + 1;
    this.element.ariaColCount = model.columns.length;
    if (fromTop) this.element.scrollTo(0, 0);
    const kept = (cell) => (fromTop ? { row: 0, column: 0 } : this.within(cell.row, cell.column));
    [this.active, this.anchor] = [kept(this.active), kept(this.anchor)];
    this.draw();
  }

  within(row, column) {
    return {
      row: clamp(row, this.model.rows - 1),
      column: clamp(column, this.model.columns.length - 1),
    };
  }

  get selection() {
    const [a, b] = [this.active, this.anchor];
    const [top, left] = [Math.min(a.row, b.row), Math.min(a.column, b.column)];
    return {
      top,
      left,
      height: Math.abs(a.row - b.row) + 1,
      width: Math.abs(a.column - b.column) + 1,
    };
  }

  /** What `value` gives for each selected cell, as a list of rows. */
  selected(value) {
    const { top, left, height, width } = this.selection;
    return Array.from({ length: height }, (_, r) =>
      Array.from({ length: width }, (_, c) => value(top + r, left + c)),
    );
  }

  focus() {
    this.element.focus({ preventScroll: true });
  }

  select(row, column, { extend = false, centre = false } = {}) {
    this.active = this.within(row, column);
    if (!extend) this.anchor = this.active;
    const box = this.element;
    const [y, x] = [this.active.row * ROW_HEIGHT, this.lefts[this.active.column]];
    const [room, right] = [
      box.clientHeight - this.head.offsetHeight - ROW_HEIGHT,
      this.lefts[this.active.column + 1] ?? x,
    ];
    box.scrollTop = centre ? y - room / 2 : Math.min(y, Math.max(box.scrollTop, y - room));
    box.scrollLeft = Math.min(x - this.gutter, Math.max(box.scrollLeft, right - box.clientWidth));
    this.draw();
    this.onSelect?.();
  }

  columnAt(x) {
    return clamp(
      this.lefts.findLastIndex((left) => left <= x),
      this.model.columns.length - 1,
    );
  }

  draw() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.element;
    const range = (from, to) => Array.from({ length: Math.max(0, to - from) }, (_, i) => from + i);
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const rows = range(
      first,
      Math.min(this.model.rows, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS),
    );
    const last = Math.min(this.model.columns.length, this.columnAt(scrollLeft + clientWidth) + 2);
    const columns = range(Math.max(0, this.columnAt(scrollLeft) - 1), last);
    // A sheet's own header is repeated at the top only once it has been scrolled away.
    this.head.classList.toggle(
      "letters-only",
      scrollTop < ((this.model.headerRow ?? -1) + 0.5) * ROW_HEIGHT,
    );
    fill(
      this.head,
      this.gutter > 0 && h("div", { class: "gutter" }),
      columns.map((column) => this.heading(column)),
    );
    fill(
      this.rows,
      rows.map((row) => this.row(row, columns)),
    );
    this.element.setAttribute("aria-activedescendant", "active-cell");
  }

  span(column) {
    return { left: `${this.lefts[column]}px`, width: `${this.model.columns[column].width}px` };
  }

  heading(column) {
    const { heading, className, title, sort } = this.model.columns[column];
    const about = { role: "columnheader", "aria-colindex": column + 1, "aria-sort": sort };
    return h(
      "div",
      { ...about, class: `cell ${className ?? ""}`, style: this.span(column), title },
      heading,
    );
  }

  row(row, columns) {
    const { top, left, height, width } = this.selection;
    const cell = (column) => {
      const { text, className, title, bar } = this.model.cell(row, column);
      const isActive = row === this.active.row && column === this.active.column;
      const isSelected =
        row >= top && row < top + height && column >= left && column < left + width;
      const element = h(
        "div",
        {
          role: "gridcell",
          id: isActive && "active-cell",
          class: `cell ${className ?? ""}`,
          style: this.span(column),
          "aria-colindex": column + 1,
          "aria-selected": isSelected && "true",
          title: title ?? (text.length > 24 && text),
        },
        text,
      );
      if (bar) element.style.setProperty("--bar", `${100 * Math.min(1, bar)}%`);
      return element;
    };
    const about = {
      role: "row",
      "aria-rowindex": row + 2,
      class: `row ${this.rowClass?.(row) ?? ""}`,
    };
    const number =
      this.gutter > 0 && h("div", { class: "gutter", role: "rowheader" }, String(row + 1));
    return h(
      "div",
      { ...about, style: { top: `${row * ROW_HEIGHT}px` } },
      number,
      columns.map(cell),
    );
  }

  cellAt(event) {
    const box = this.body.getBoundingClientRect();
    return [
      Math.floor((event.clientY - box.top) / ROW_HEIGHT),
      this.columnAt(event.clientX - box.left),
    ];
  }

  // Cells are redrawn on a press, so there would be no click or double click to listen for.
  press(event) {
    if (event.button || !event.target.closest(".cell, .gutter")) return;
    event.preventDefault();
    const [row, column] = this.cellAt(event);
    const [isHeading, isGutter] = [
      this.head.contains(event.target),
      event.target.matches(".gutter"),
    ];
    this.beforeMove?.();
    this.focus();
    if (isHeading) return isGutter || this.onHeading?.(column);
    const reach = (toRow, toColumn, extend) => {
      if (isGutter)
        this.anchor = {
          row: extend ? this.anchor.row : toRow,
          column: this.model.columns.length - 1,
        };
      this.select(toRow, isGutter ? 0 : toColumn, { extend: extend || isGutter });
    };
    reach(row, column, event.shiftKey);
    if (event.detail === 2 && !isGutter) return this.onOpen?.(row);
    const drag = new AbortController();
    addEventListener("mousemove", (move) => reach(...this.cellAt(move), true), {
      signal: drag.signal,
    });
    addEventListener("mouseup", () => drag.abort(), { signal: drag.signal });
  }

  key(event) {
    const { row, column } = this.active;
    const far = event.ctrlKey || event.metaKey;
    const page = Math.floor(this.element.clientHeight / ROW_HEIGHT) - 2;
    const [bottom, right] = this.model.last ?? [Infinity, Infinity];
    const to = {
      ArrowUp: [far ? 0 : row - 1, column],
      ArrowDown: [far ? bottom : row + 1, column],
      ArrowLeft: [row, far ? 0 : column - 1],
      ArrowRight: [row, far ? right : column + 1],
      PageUp: [row - page, column],
      PageDown: [row + page, column],
      Home: [far ? 0 : row, 0],
      End: [far ? bottom : row, right],
    }[event.key];
    if (!this.model.rows || event.altKey) return;
    if (to) this.select(...to, { extend: event.shiftKey });
    else if (far && event.key === "c") this.copy();
    else if (far && event.key === "a") {
      this.anchor = this.within(bottom, right);
      this.select(0, 0, { extend: true });
    } else if (event.key === "Enter") this.onOpen?.(row);
    else if (event.key === " " && !this.gutter) this.onHeading?.(column);
    else return;
    event.preventDefault();
  }

  copy() {
    navigator.clipboard.writeText(
      cellsText(this.selected((row, column) => this.model.cell(row, column).text)),
    );
  }
}
