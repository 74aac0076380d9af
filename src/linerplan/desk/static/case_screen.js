// The screen on which a case is checked, mended and sent to run.

import { download } from "./api.js";
import { dialog, tick } from "./dialogs.js";
import { button, counted, fill, h, toast } from "./dom.js";
import { Draft } from "./draft.js";
import { takeDrops } from "./drops.js";
import { findingsPanel } from "./findings_panel.js";
import { importForm, showImports } from "./import_form.js";
import { openFiles } from "./open_screen.js";
import { runForm } from "./run_form.js";
import { sheetTools } from "./sheet_tools.js";
import { SheetView } from "./sheet_view.js";
import { state } from "./state.js";

function downloadForm(draft) {
  const choice = (value, checked) => h("input", { type: "radio", name: "form", value, checked });
  const typed = choice("download", true);
  const lost =
    "An edited workbook keeps every sheet and value, but not its formulas, colours, comments or charts, and nothing in it is hidden.";
  dialog(
    "Download the case",
    [
      tick(
        draft.is_folder ? "As it is here: a zip of its files" : "As it is here: a workbook",
        typed,
      ),
      h(
        "p",
        { class: "aside" },
        "Every cell in its place, with your titles, units and notes. ",
        draft.has_workbook && draft.edits > 0 && lost,
      ),
      tick("As it was understood: a tidy workbook", choice("workbook", false)),
      h(
        "p",
        { class: "aside" },
        "Plain tables in linerplan's units, with a guide to every column. What was ignored is left out.",
      ),
    ],
    "Download",
    async () => {
      await draft.saved();
      await download(`cases/${draft.id}/${typed.checked ? "download" : "workbook"}`);
    },
  );
}

function verdict(draft) {
  if (draft.isAhead) return h("span", { class: "pill error" }, "The last edit is not saved");
  if (!draft.isChecked) return h("span", { class: "pill" }, "Checking…");
  const errors = draft.findings.problems.filter((problem) => problem.is_error).length;
  const warnings = draft.findings.problems.length - errors;
  if (errors) return h("span", { class: "pill error" }, `${counted(errors, "error")} to mend`);
  return h(
    "span",
    { class: "pill fine" },
    `Ready to run${warnings ? `, with ${counted(warnings, "warning")}` : ""}`,
  );
}

export async function caseScreen(root, signal, id = state.cases[0]?.id) {
  if (!id) throw new Error("No case is open yet.");
  const status = h("p", { class: "status", role: "status" });
  const imports = button("Import reports", () => showImports(id));
  let isFirstCheck = true;

  function changed(what) {
    if (signal.aborted) return;
    const kept = draft.isSaved ? `${counted(draft.edits, "edit")}, saved at the desk` : "Saving…";
    fill(
      status,
      verdict(draft),
      (draft.edits > 0 || !draft.isSaved) && h("span", { class: "quiet" }, kept),
    );
    imports.hidden = !draft.imports;
    view.draw();
    if (what !== "findings") return;
    panel.draw();
    const first = draft.findings.problems.find(
      (problem) => problem.is_error && problem.place[0] !== null,
    );
    if (isFirstCheck && first) panel.goTo(first);
    isFirstCheck = false;
  }

  async function run() {
    await draft.saved();
    if (!draft.isChecked || draft.findings.ok) return runForm(draft);
    const [first] = draft.findings.problems;
    if (first.place[0] !== null) panel.goTo(first);
    toast("The case cannot run until its errors are mended.", true);
  }

  const draft = await Draft.open(id, changed);
  if (signal.aborted) return;
  const view = new SheetView(draft);
  const [tools, panel] = [sheetTools(draft, view), findingsPanel(draft, view)];
  document.title = `${draft.name} · linerplan desk`;
  fill(
    root,
    h(
      "header",
      { class: "bar" },
      h("h1", {}, draft.name),
      status,
      imports,
      button("Add files…", () => importForm(draft), {
        title: "Bookings, schedules, or a table such as the fleet",
      }),
      button("Download…", () => downloadForm(draft)),
      button("Run…", run, { class: "primary", title: "Ctrl+Enter" }),
    ),
    h("section", { class: "sheets" }, view.tabs, tools.element, view.grid.element, view.help),
    panel.element,
  );
  takeDrops(signal, (files) => importForm(draft, files, openFiles));
  // Someone who has begun to work is not taken away to the first error.
  for (const kind of ["keydown", "mousedown"])
    root.addEventListener(kind, () => (isFirstCheck = false), true);
  root.addEventListener(
    "keydown",
    (event) => {
      if (!(event.ctrlKey || event.metaKey) || !["Enter", "f"].includes(event.key)) return;
      event.preventDefault();
      event.stopPropagation();
      view.grid.commit();
      if (event.key === "f") tools.find.select();
      else run();
    },
    true,
  );
  view.open(Number(sessionStorage.getItem(`sheet ${id}`)));
  changed("cells");
  view.grid.focus();
}
