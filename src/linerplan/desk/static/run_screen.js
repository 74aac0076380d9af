// One run: its progress, then its result, and what can be done with it.

import { download, get, post, remove } from "./api.js";
import { askName, dialog, showCommand } from "./dialogs.js";
import { button, fill, h } from "./dom.js";
import { resultView } from "./result.js";
import { failure, progress, runList } from "./run_list.js";
import { scheduleForm } from "./schedule_form.js";
import { go, refresh, runById, state, watch } from "./state.js";
import { whatIfForm } from "./what_if.js";

const FORMS = { xlsx: "Workbook", html: "Page", json: "JSON", zip: "CSV" };

export function removeButton(run) {
  const forget = async () => {
    await remove(`runs/${run.id}`);
    for (const name of ["run", "compare"]) document.getElementById(`to-${name}`).hash = `#${name}`;
    await refresh();
    await go(state.runs.length ? `#run/${state.runs[0].id}` : "#case");
  };
  return button(
    "Delete",
    () =>
      dialog(
        `Delete ${run.name}?`,
        h("p", {}, "Its plan and its copy of the case are removed."),
        "Delete",
        forget,
      ),
    { class: "plain" },
  );
}

export function commandButton(run) {
  const early = run.stopped
    ? "This run was stopped early, and the command uses its whole time. "
    : "";
  const note = `${early}It names this run's own copy of the case. A search that ends at its time limit may find another plan each time.`;
  return button("Command", () => showCommand(run.command_line, note));
}

export const downloadButtons = (path) =>
  h(
    "div",
    { class: "group", role: "group", "aria-label": "Download" },
    Object.entries(FORMS).map(([form, name]) =>
      button(`↓ ${name}`, () => download(`${path}/${form}`)),
    ),
  );

function unsavedNotice(signal, id) {
  const notice = h("p", { class: "problem error unsaved", role: "alert" });
  watch(signal, () => {
    const fault = runById(id)?.unsaved;
    const text = fault
      ? `This run is not saved yet. ${fault} It is then saved by itself. Until then, keep the desk open, or download the JSON.`
      : "";
    if (notice.textContent !== text) notice.textContent = text;
  });
  return notice;
}

export async function runScreen(root, signal, id = state.runs[0]?.id) {
  if (!id)
    return fill(
      root,
      h(
        "p",
        { class: "blank" },
        "There are no runs yet. Start one from ",
        h("a", { href: "#case" }, "the case"),
        ".",
      ),
    );
  if (!runById(id)) throw new Error("That run is no longer at the desk.");
  const place = h("div", { class: "stage" });
  fill(root, runList(signal, { [id]: true }), place);
  document.title = `${runById(id).name} · linerplan desk`;
  await progress(place, signal, id);
  const run = runById(id);
  if (run.state === "failed") {
    const back = runById(run.base) ? `#run/${run.base}` : `#case/${run.case}`;
    return fill(
      place,
      failure(
        run,
        button("Go back", () => go(back), { class: "primary" }),
        commandButton(run),
        removeButton(run),
      ),
    );
  }
  const view = await get(`runs/${id}`);
  if (signal.aborted) return;
  const result = resultView(view, `runs/${id}`);
  const title = h("span", {}, run.name);
  const rename = () =>
    askName("Rename this run", title.textContent, async (name) => {
      await post(`runs/${id}/name`, { name });
      await refresh();
      fill(title, runById(id).name);
    });
  const other =
    runById(run.base) ?? state.runs.find((x) => x.id !== id && x.measure === run.measure);
  const heading = h("h1", { tabindex: -1 }, view.headline);
  fill(
    place,
    h(
      "header",
      { class: "bar" },
      h(
        "div",
        { class: "titles" },
        h(
          "p",
          {},
          title,
          run.stopped && h("span", { class: "pill" }, "stopped early"),
          button("Rename", rename, { class: "plain" }),
          removeButton(run),
        ),
        heading,
      ),
      h(
        "div",
        { class: "actions" },
        button("What if…", () => whatIfForm(run, view, result.picked()), { class: "primary" }),
        other && button("Compare", () => go(`#compare/${other.id}/${id}`)),
        downloadButtons(`runs/${id}`),
        view.services?.length > 0 &&
          button("Publish…", () => scheduleForm(run), {
            title: "Dated voyages, for customers or their systems",
          }),
        commandButton(run),
      ),
    ),
    unsavedNotice(signal, id),
    result.element,
  );
  if (document.activeElement === document.body) heading.focus();
}
