// Beside the grid: the ports on a map, the problems, and what was understood.

import { field } from "./dialogs.js";
import { button, counted, fill, h, offer, refill } from "./dom.js";
import { MapView } from "./map.js";
import { letters } from "./sheet_grid.js";

const SHOWN_AT_FIRST = 50;
export const DECIMAL_MARKS = [
  ["", "As each table shows"],
  ["point", "Point: 1,234.5"],
  ["comma", "Comma: 1.234,5"],
];

export function findingsPanel(draft, view) {
  const map = new MapView({ onPort: showPort });
  const unplaced = h("p", { class: "unplaced" });
  const formulas = h(
    "p",
    { class: "notice", hidden: true },
    "The desk edits values. A cell that held a formula keeps its last value, and is not calculated again.",
  );
  const problems = h("div", { class: "problems" });
  const understood = h("ul", { class: "understood" });
  const decimal = offer(h("select", {}), DECIMAL_MARKS, draft.decimal ?? "");
  decimal.addEventListener("change", () =>
    draft.send("decimal", { decimal: decimal.value || null }),
  );
  let drawnPorts;

  function showPort(port) {
    const at = draft.sheets.findIndex((sheet) => sheet.table === "ports");
    view.open(at);
    view.find(port);
    view.grid.focus();
  }

  function goTo({ place: [at, row, column] }) {
    view.open(at, row, column ?? 0);
    view.grid.focus();
  }

  function item(problem) {
    const [at, row, column] = problem.place;
    const cell =
      row !== null && (column === null ? `row ${row + 1}` : `${letters(column)}${row + 1}`);
    const where = [draft.sheets[at]?.title ?? problem.file, cell, problem.column]
      .filter(Boolean)
      .join(" · ");
    const content = [
      h("small", {}, `${problem.is_error ? "Error" : "Warning"}${where && ` in ${where}`}`),
      h("b", {}, problem.sentence),
      " ",
      problem.remedy,
    ];
    const about = { class: `problem ${problem.is_error ? "error" : "warning"}` };
    return at === null ? h("div", about, content) : button(content, () => goTo(problem), about);
  }

  function list(most) {
    const all = draft.findings.problems;
    const more =
      all.length > most &&
      button(`Show more of the ${counted(all.length, "problem")}`, () => list(10 * most));
    refill(
      problems,
      "button",
      all.length ? all.slice(0, most).map(item) : h("p", { class: "fine" }, "No problems found."),
      more,
    );
  }

  const element = h(
    "aside",
    { class: "findings", "aria-label": "What the check found" },
    map.element,
    unplaced,
    h(
      "div",
      { class: "scrolls" },
      formulas,
      h("h2", {}, "Problems"),
      fill(problems, h("p", { class: "quiet" }, "Checking…")),
      h("h2", {}, "As understood"),
      understood,
      field("Decimal mark (--decimal)", decimal),
    ),
  );

  function draw() {
    const atlas = draft.findings.atlas ?? { on_earth: true, ports: [], lines: [] };
    const lost = atlas.ports.filter((port) => !port.at).map((port) => port.port);
    if (drawnPorts !== (drawnPorts = JSON.stringify(atlas.ports))) map.show(atlas);
    fill(
      unplaced,
      lost.length > 0 &&
        `No position: ${lost.slice(0, 8).join(", ")}${lost.length > 8 ? ` and ${lost.length - 8} more` : ""}`,
    );
    formulas.hidden = !(draft.has_workbook && draft.edits);
    list(SHOWN_AT_FIRST);
    // Each port's own line is what the map shows, so those come last.
    const lines = draft.findings.understood.toSorted(
      (a, b) => a.startsWith("Port ") - b.startsWith("Port "),
    );
    fill(
      understood,
      lines.map((line) => h("li", {}, line)),
    );
  }

  return { element, draw, goTo };
}
