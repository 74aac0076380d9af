// The grid in which a sheet is edited. A text box always lies over the active cell and has the
// focus, unseen until something is typed, so that paste and input methods work as they do anywhere.

import { parseCells } from "./clipboard.js";
import { fill, h } from "./dom.js";
import { Grid, ROW_HEIGHT } from "./grid.js";

export const letters = (column) =>
  (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") +
  String.fromCharCode(65 + (column % 26));

export class SheetGrid extends Grid {
  /** How the cell in hand was entered: "typed" over, "opened" to be amended, or null. */
  editing = null;

  /**
   * Besides a grid's handlers: onPut(row, column, cells), onStep(steps), onMeaning(column) and
   * problemsAt(row, column).
   */
  constructor(handlers) {
    super("Table", { numbered: true, ...handlers });
    this.input = h("textarea", { class: "editor", rows: 1, spellcheck: "false" });
    this.callout = h("div", { class: "callout", id: "callout" });
    this.input.setAttribute("aria-describedby", "callout");
    this.body.append(this.input, this.callout);
    this.element.tabIndex = -1;
    this.element.addEventListener("focus", () => this.focus());
    this.input.addEventListener("input", () => this.editing || this.edit("typed"));
    this.input.addEventListener("blur", () => this.commit());
    this.input.addEventListener("paste", (event) => this.paste(event));
    this.beforeMove = () => this.commit();
    this.onOpen = () => {
      this.input.value = this.model.cell(this.active.row, this.active.column).text;
      this.edit("opened");
    };
  }

  focus() {
    this.input.focus({ preventScroll: true });
  }

  draw() {
    super.draw();
    if (!this.model.rows) return;
    const { row, column } = this.active;
    Object.assign(this.input.style, this.span(column), { top: `${row * ROW_HEIGHT}px` });
    this.input.ariaLabel = `${letters(column)}${row + 1}: ${this.model.cell(row, column).text}`;
    const problems = this.problemsAt(row, column);
    const line = (problem) =>
      h(
        "p",
        { class: problem.is_error ? "error" : "warning" },
        h("b", {}, problem.sentence),
        " ",
        problem.remedy,
      );
    fill(this.callout, problems.slice(0, 3).map(line));
    const inView =
      this.element.scrollLeft + this.element.clientWidth - this.callout.offsetWidth - 8;
    const left = Math.max(this.gutter, Math.min(this.lefts[column], inView));
    Object.assign(this.callout.style, {
      left: `${left}px`,
      top: `${(row + 1) * ROW_HEIGHT + 3}px`,
    });
  }

  press(event) {
    if (event.button || !event.target.closest(".taken")) return super.press(event);
    event.preventDefault();
    const [, column] = this.cellAt(event);
    this.commit();
    this.select(this.active.row, column);
    this.onMeaning(column);
  }

  edit(how) {
    this.editing = how;
    this.input.classList.toggle("editing", how !== null);
    if (!how) this.input.value = "";
  }

  commit() {
    if (!this.editing) return;
    const [text, { row, column }] = [this.input.value, this.active];
    this.edit(null);
    this.onPut(row, column, [[text]]);
  }

  paste(event) {
    if (this.editing) return;
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    if (!text) return;
    const [cells, { top, left }] = [parseCells(text), this.selection];
    const isOne = cells.length === 1 && cells[0].length === 1;
    this.onPut(top, left, isOne ? this.selected(() => cells[0][0]) : cells);
  }

  clear() {
    const { top, left } = this.selection;
    this.onPut(
      top,
      left,
      this.selected(() => ""),
    );
  }

  key(event) {
    if (event.isComposing) return;
    if (this.editing) return this.keyWhileEditing(event);
    const command = (event.ctrlKey || event.metaKey) && event.key.toLowerCase();
    if (event.key === "F2") this.onOpen();
    else if (event.altKey && event.key === "ArrowDown") this.onMeaning(this.active.column);
    else if (event.key === "Delete" || event.key === "Backspace") this.clear();
    else if (command === "x") {
      this.copy();
      this.clear();
    } else if (command === "z" || command === "y")
      this.onStep(command === "z" && !event.shiftKey ? -1 : 1);
    else return super.key(event);
    event.preventDefault();
  }

  keyWhileEditing(event) {
    const way = event.shiftKey ? -1 : 1;
    const arrows = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
    const move = { Enter: [way, 0], Tab: [0, way], ...(this.editing === "typed" && arrows) }[
      event.key
    ];
    if (event.key === "Escape") this.edit(null);
    if (!move) return;
    event.preventDefault();
    this.commit();
    this.select(this.active.row + move[0], this.active.column + move[1]);
  }
}
