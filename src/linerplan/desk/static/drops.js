// Files dropped on the page. Every screen takes them, since the browser would otherwise leave the
// desk to show the file.

import { toast } from "./dom.js";
import { openFiles } from "./open_screen.js";

let taker = null;

/** Until the screen that `signal` belongs to is left, loose files go to `take`. */
export function takeDrops(signal, take) {
  taker = take;
  signal.addEventListener("abort", () => (taker = null));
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
    const { files, items } = event.dataTransfer;
    const chooser = event.target.closest?.("dialog")?.querySelector("[type=file]");
    if (chooser) {
      // A form that asks for files gets them, in the field that they were dropped on if there is one.
      const input = event.target.closest(".field")?.querySelector("[type=file]") ?? chooser;
      input.files = files;
      return input.dispatchEvent(new Event("change", { bubbles: true }));
    }
    document.querySelector("dialog")?.close();
    const entry = items[0]?.webkitGetAsEntry();
    if (entry?.isDirectory) await openFiles(await tablesIn(entry), entry.name);
    else await (taker ?? openFiles)([...files]);
  });
}
