// The buttons over the grid: undo, rows, columns, tables and find.

import { askName, choose } from "./dialogs.js";
import { button, fill, h, toast } from "./dom.js";

function chooseToAdd(title, meanings, act) {
  const choices = Object.entries(meanings).map(([name, meaning]) => [name, name, meaning]);
  if (!choices.length) return toast("There is none left to add.");
  return choose(title, { label: "Name", action: "Add", choices }, act);
}

export function sheetTools(draft, view) {
  const { grid } = view;
  const backToGrid = (box) => box?.addEventListener("close", () => grid.focus());
  const reshape = (action, place) => async () => {
    const [at, count] = place(grid.selection);
    await draft.edit({ action, sheet: view.at, at, count });
    grid.select(grid.selection.top, grid.selection.left);
    grid.focus();
  };
  const rows = ({ top, height }) => [top, height];

  /** Below the cell in hand, but never above the header. */
  async function addRow() {
    const { top, height, left } = grid.selection;
    const { guide, rows: cells } = view.sheet;
    const at = Math.min(Math.max(top + height, (guide.header_row ?? -1) + 1), cells.length);
    // The rows past the end are blank already.
    if (at < cells.length)
      await draft.edit({ action: "insert_rows", sheet: view.at, at, count: 1 });
    grid.select(at, at < cells.length ? left : 0);
    grid.focus();
  }

  function addColumn() {
    const { guide, table, rows: cells } = view.sheet;
    const start = Math.max(0, cells.at(-1)?.findIndex(Boolean) ?? 0);
    const [row, column] =
      table === "settings" ? [cells.length, start] : [guide.header_row ?? 0, view.width];
    backToGrid(
      chooseToAdd(table === "settings" ? "Add a setting" : "Add a column", guide.unused, (name) => {
        draft.put(view.at, row, column, [[name]]);
        if (table === "settings") grid.select(row, column + 1);
        else grid.select(row + 1, column);
      }),
    );
  }

  const addTable = () =>
    backToGrid(
      chooseToAdd("Add a table", draft.missing_tables, async (table) => {
        if (await draft.edit({ action: "add_table", table, usual_columns: true }))
          view.open(draft.sheets.length - 1, 1);
      }),
    );
  const rename = () =>
    askName("Rename this table", view.sheet.title, (name) =>
      draft.edit({ action: "rename", sheet: view.at, name }),
    );

  const undo = button("Undo", () => draft.send("step", { steps: -1 }), { title: "Ctrl+Z" });
  const undoAll = button("Undo all", () => draft.send("step", { steps: -draft.edits }));
  const redo = button("Redo", () => draft.send("step", { steps: 1 }), { title: "Ctrl+Y" });
  const add = button("+ Column…", addColumn, {
    title: "A column or a setting that this table may have",
  });
  const find = h("input", {
    type: "search",
    placeholder: "Find",
    "aria-label": "Find in this table",
  });
  find.addEventListener("keydown", (event) => {
    if (event.key === "Enter") view.find(find.value);
    if (event.key === "Escape") grid.focus();
  });
  const group = (name, ...buttons) =>
    h("div", { class: "group", role: "group", "aria-label": name }, buttons);
  const element = h(
    "div",
    { class: "tools" },
    h("div", { class: "group" }, undo, redo, undoAll),
    group(
      "Rows",
      button("+ Row", addRow, { title: "A blank row below the cell in hand" }),
      button("Insert above", reshape("insert_rows", rows), {
        title: "As many rows as are selected",
      }),
      button("Delete row", reshape("delete_rows", rows)),
    ),
    group(
      "Columns",
      add,
      button(
        "Delete column",
        reshape("delete_columns", ({ left, width }) => [left, width]),
      ),
    ),
    group(
      "Tables",
      button("+ Table…", addTable),
      button("Rename…", rename),
      button("Delete table", () => draft.edit({ action: "delete_table", sheet: view.at })),
    ),
    find,
  );
  view.onDraw = () => {
    fill(add, view.sheet.table === "settings" ? "+ Setting…" : "+ Column…");
    undo.disabled = undoAll.disabled = !draft.edits;
    redo.disabled = !draft.undone;
  };
  return { element, find };
}
