// Opening a case: from the user's files, from an example, or from those already at the desk.

import { post, remove } from "./api.js";
import { dialog, field } from "./dialogs.js";
import { button, counted, dismissToast, fill, h, toast } from "./dom.js";
import { go, refresh, state } from "./state.js";

const ABOUT = {
  "asia-europe": "Choose the calls, vessel and ships of one service",
  network: "Several services, with transshipment and box types",
  empties: "A dated plan for empty boxes",
  uncertain: "One rotation for several futures",
  alliance: "Carriers that share their ships",
  "six-ports": "The small case of the paper, with no map",
};
const ENDINGS = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt";
const encoding = h("input", { placeholder: "guessed", size: 12 });
const faults = h("p", { class: "fault", role: "alert" });

async function opened(draft) {
  if (draft.edits)
    toast(
      `This case was already at the desk, with ${counted(draft.edits, "edit")}, which it keeps.`,
    );
  await go(`#case/${draft.id}`);
}

async function upload(files, name = "") {
  if (!files.length) return;
  fill(faults);
  try {
    const size = files.reduce((sum, file) => sum + file.size, 0);
    if (size > state.most_upload_bytes) {
      const most = state.most_upload_bytes / 1e6;
      throw new Error(
        `That is ${Math.ceil(size / 1e6)} MB, and an upload may have ${most}. Keep only what the case needs.`,
      );
    }
    toast("Reading the files…");
    const form = new FormData();
    for (const file of files) form.append("files", file, file.name);
    form.append("name", name);
    form.append("encoding", encoding.value.trim());
    const draft = await post("upload", form).finally(dismissToast);
    await opened(draft);
  } catch (error) {
    if (faults.isConnected) fill(faults, error.message);
    else toast(error.message, true);
  }
}

/** The tables in a folder that was dropped. A workbook beside them is often a plan, and is left. */
async function tablesIn(folder) {
  const reader = folder.createReader();
  const entries = [];
  for (let more; (more = await new Promise((done) => reader.readEntries(done))).length;)
    entries.push(...more);
  const files = entries.filter((entry) => entry.isFile && !/^[.~]/.test(entry.name));
  const tables = files.filter((entry) => /\.(csv|tsv|txt)$/i.test(entry.name));
  if (!tables.length)
    throw new Error(`${folder.name} holds no CSV files. Drop in a workbook by itself.`);
  const left = files
    .filter((entry) => /\.(xls.?|ods)$/i.test(entry.name))
    .map((entry) => entry.name);
  if (left.length)
    toast(
      `Left out: ${left.join(", ")}. If these are tables, select all the files and drop them in.`,
      true,
    );
  return Promise.all(tables.map((entry) => new Promise((done, fail) => entry.file(done, fail))));
}

/** On every screen, since the browser would otherwise leave the desk to show the file. */
export function acceptDrops() {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", async (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    const entry = event.dataTransfer.items[0]?.webkitGetAsEntry();
    if (entry?.isDirectory) await upload(await tablesIn(entry), entry.name);
    else await upload([...event.dataTransfer.files]);
  });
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
  input.addEventListener("change", () => upload([...input.files]).then(() => (input.value = "")));
  const example = (name) =>
    button([h("b", {}, name), h("span", {}, ABOUT[name] ?? "")], async () =>
      opened(await post("example", { name })),
    );
  const rank = (name) => [...Object.keys(ABOUT), name].indexOf(name);
  fill(
    root,
    h("h1", {}, "Open a case"),
    h(
      "section",
      { class: "drop" },
      h("p", {}, h("b", {}, "Drop a workbook here,"), " or a CSV file for each table"),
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
    h(
      "div",
      { class: "examples" },
      state.examples.toSorted((a, b) => rank(a) - rank(b)).map(example),
    ),
    h("p", { class: "quiet" }, `Edits and runs are kept in ${state.folder}`),
  );
}
