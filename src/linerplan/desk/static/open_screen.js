// Opening a case: from the user's files, from an example, or from those already at the desk.

import { post, remove } from "./api.js";
import { dialog, field } from "./dialogs.js";
import { button, counted, fill, h, toast } from "./dom.js";
import { examples, newCaseForm, unknownFilesForm } from "./new_case.js";
import { go, refresh, state } from "./state.js";
import { ENDINGS, formOf, postFiles } from "./uploads.js";

const encoding = h("input", { placeholder: "guessed", size: 12 });
const faults = h("p", { class: "fault", role: "alert" });

async function opened(draft) {
  if (draft.edits)
    toast(
      `This case was already at the desk, with ${counted(draft.edits, "edit")}, which it keeps.`,
    );
  await go(`#case/${draft.id}`);
}

/** Files that are named as no table are most likely schedules, and the user is asked. */
export async function openFiles(files, name = "") {
  if (!files.length) return;
  fill(faults);
  const fields = { name, encoding: encoding.value };
  const open = (more) => postFiles("upload", formOf({ files }, { ...fields, ...more }));
  try {
    const hasJson = files.some((file) => /\.json$/i.test(file.name));
    const draft = !hasJson && (await open({ only_a_case: true }));
    if (draft) await opened(draft);
    else unknownFilesForm(files, fields, async (named) => opened(await open({ name: named })));
  } catch (error) {
    if (faults.isConnected) fill(faults, error.message);
    else toast(error.message, true);
  }
}

function caseRow(draft, redraw) {
  const forget = () =>
    dialog(
      `Remove ${draft.name}?`,
      h("p", {}, "Its edits at the desk are lost. Its runs and your own file stay."),
      "Remove",
      async () => {
        await remove(`cases/${draft.id}`);
        await refresh();
        document.getElementById("to-case").hash = "#case";
        redraw();
      },
    );
  const when = new Date(1000 * draft.used).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  return h(
    "li",
    {},
    h("a", { href: `#case/${draft.id}` }, draft.name),
    h("span", { class: "quiet" }, `${counted(draft.edits, "edit")} · ${when}`),
    button("Remove", forget, { class: "plain", "aria-label": `Remove ${draft.name}` }),
  );
}

export function openScreen(root) {
  const input = h("input", { type: "file", multiple: true, accept: ENDINGS, hidden: true });
  input.addEventListener("change", () =>
    openFiles([...input.files]).then(() => (input.value = "")),
  );
  const example = ([name, about]) =>
    button([h("b", {}, name), h("span", {}, about)], async () =>
      opened(await post("example", { name })),
    );
  fill(
    root,
    h(
      "header",
      {},
      h("h1", {}, "Open a case"),
      button("New case…", newCaseForm, { class: "primary" }),
    ),
    h(
      "section",
      { class: "drop" },
      h(
        "p",
        {},
        h("b", {}, "Drop a workbook here,"),
        " a CSV file for each table, or carriers' schedules",
      ),
      button("Choose files…", () => input.click(), { class: "primary" }),
      input,
      h(
        "p",
        { class: "quiet" },
        `Up to ${state.most_upload_bytes / 1e6} MB. The desk works on a copy, which stays on this computer.`,
      ),
      fill(faults),
    ),
    h(
      "details",
      {},
      h("summary", {}, "If the letters in a CSV file come out wrong"),
      field(
        "Encoding",
        encoding,
        "Such as gbk, shift_jis or cp1252. Then drop the files in again.",
      ),
    ),
    state.cases.length > 0 && [
      h("h2", {}, "At the desk"),
      h(
        "ul",
        { class: "cases" },
        state.cases.map((draft) => caseRow(draft, () => openScreen(root))),
      ),
    ],
    h("h2", {}, "Examples"),
    h("div", { class: "examples" }, examples().map(example)),
    h("p", { class: "quiet" }, `Edits and runs are kept in ${state.folder}`),
  );
}
