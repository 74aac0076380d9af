// One sheet of a case in the grid: its tabs above, its problems on its cells, and a line of help below.

import { counted, fill, h, refill, tabs, toast } from "./dom.js";
import { widthFor } from "./grid.js";
import { askMeaning, takenAs, takenButton } from "./header_choice.js";
import { SheetGrid, letters } from "./sheet_grid.js";

const SPARE_ROWS = 30;
const SPARE_COLUMNS = 4;
const FIGURE = /^[-+]?[\d.,]+%?$/;
const severity = (problems) =>
  problems.some((p) => p.is_error) ? "error" : problems.length ? "warning" : "";

export class SheetView {
  at = 0;
  marks = new Map();
  tabs = h("div", { class: "sheet-tabs" });
  help = h("p", { class: "help" });

  constructor(draft) {
    this.draft = draft;
    this.grid = new SheetGrid({
      onPut: (row, column, cells) => draft.put(this.at, row, column, cells),
      onStep: (steps) => draft.send("step", { steps }),
      onMeaning: (column) => this.askMeaning(column),
      onSelect: () => this.explain(),
      onHeading: (column) => {
        this.grid.anchor = { row: Math.max(0, this.sheet.rows.length - 1), column };
        this.grid.select((this.sheet.guide.header_row ?? -1) + 1, column, { extend: true });
      },
      problemsAt: (row, column) => [...this.marked(row, column), ...this.marked(row, null)],
      rowClass: (row) =>
        `${severity(this.marked(row))} ${row === this.sheet.guide.header_row ? "header" : ""}`,
    });
  }

  get sheet() {
    return this.draft.sheets[this.at];
  }

  get width() {
    return this.sheet.rows.reduce((most, row) => Math.max(most, row.length), 0);
  }

  /** The problems of a cell; with a null column, of the row as a whole; with none, all on the row. */
  marked(row, column) {
    const problems = this.marks.get(row) ?? [];
    return column === undefined
      ? problems
      : problems.filter((problem) => problem.place[2] === column);
  }

  /** With no row given, a table that is only a header opens under it, ready to be typed in. */
  open(at, row = null, column = 0) {
    this.grid.commit();
    this.at = Math.min(at, this.draft.sheets.length - 1);
    sessionStorage.setItem(`sheet ${this.draft.id}`, this.at);
    this.draw();
    this.grid.select(row ?? Number(this.sheet.rows.length === 1), column, { centre: true });
  }

  /** The header may just have been retyped, and only the desk knows how it now reads. */
  async askMeaning(column) {
    await this.draft.saved();
    askMeaning(this.draft, this.sheet, column)?.addEventListener("close", () => this.grid.focus());
  }

  draw() {
    this.at = Math.min(this.at, this.draft.sheets.length - 1);
    const problems = this.draft.findings?.problems ?? [];
    const of = (at) => problems.filter((problem) => problem.place[0] === at);
    const tab = (sheet, at) => [
      h("span", { class: !sheet.table && "quiet" }, sheet.title),
      of(at).length > 0 &&
        h(
          "span",
          { class: `badge ${severity(of(at))}`, title: counted(of(at).length, "problem") },
          String(of(at).length),
        ),
    ];
    refill(
      this.tabs,
      "[aria-selected=true]",
      tabs("Tables", this.draft.sheets.map(tab), this.at, (at) => this.open(at)),
    );
    this.marks = Map.groupBy(of(this.at), (problem) => problem.place[1]);
    this.grid.head.classList.toggle("with-taken", Object.keys(this.sheet.guide.headers).length > 0);
    this.grid.show(this.model());
    this.explain();
    this.onDraw?.();
  }

  model() {
    const { rows, guide, merges } = this.sheet;
    const [width, sample] = [this.width, rows.slice(guide.header_row ?? 0, 200)];
    const columns = Array.from({ length: width + SPARE_COLUMNS }, (_, column) => {
      const name = rows[guide.header_row]?.[column] ?? "";
      const texts = sample.map((row) => row[column] ?? "");
      const header = guide.headers[column];
      const heading = [
        h("i", {}, letters(column)),
        h("span", {}, name),
        header && takenButton(header),
      ];
      const least = header ? widthFor(takenAs(header), []) : 0;
      return {
        heading,
        title: guide.columns[column],
        width: column < width ? Math.max(least, widthFor(name, texts)) : 90,
      };
    });
    const cell = (row, column) => {
      const [text, problems] = [rows[row]?.[column] ?? "", this.marked(row, column)];
      const isMerged = merges.some(
        ([top, left, bottom, right]) =>
          row >= top && row < bottom && column >= left && column < right,
      );
      const className = `${FIGURE.test(text) ? "figure" : ""} ${severity(problems)} ${isMerged ? "merged" : ""} ${column === rows[row]?.length - 1 && !FIGURE.test(text) ? "last" : ""}`;
      return {
        text,
        className,
        title:
          problems[0]?.sentence ??
          (isMerged ? "Merged. Editing it unmerges the range." : undefined),
      };
    };
    return {
      rows: rows.length + SPARE_ROWS,
      columns,
      cell,
      headerRow: guide.header_row,
      last: [rows.length - 1, width - 1],
    };
  }

  explain() {
    const [{ row, column }, { guide, unread, table }] = [this.grid.active, this.sheet];
    const aside = unread
      ? `This sheet could not be read: ${unread}.`
      : "By its name this sheet is no table of a case.";
    fill(
      this.help,
      h("b", {}, `${letters(column)}${row + 1}`),
      table ? (guide.rows[row] ?? guide.columns[column] ?? guide.meaning) : aside,
    );
  }

  /** Go to the next cell that holds the text, round to the top if need be. */
  find(text) {
    const [wanted, { rows }, from] = [text.trim().toLowerCase(), this.sheet, this.grid.active];
    for (let step = 0; wanted && rows.length && step <= rows.length; step++) {
      const row = (from.row + step) % rows.length;
      const column = rows[row].findIndex(
        (cell, at) => (step || at > from.column) && cell?.toLowerCase().includes(wanted),
      );
      if (column >= 0) return this.grid.select(row, column, { centre: true });
    }
    toast(`'${text}' is not in ${this.sheet.title}.`);
  }
}
