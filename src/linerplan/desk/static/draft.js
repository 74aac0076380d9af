// A case being edited. An edit shows at once and is sent in its turn; the case is then checked again.

import { get, post } from "./api.js";
import { toast } from "./dom.js";
import { postFiles } from "./uploads.js";

const CHECK_AFTER_MS = 250;
let queue = Promise.resolve();
let unsent = 0;

addEventListener("beforeunload", (event) => {
  document.activeElement.blur(); // Which sends a cell that is half typed.
  if (unsent) event.preventDefault();
});

export class Draft {
  findings = null;
  failures = 0;
  /** Whether the grid shows an edit that the desk never got. */
  isAhead = false;

  /** `onChange` is told "cells", "saved" or "findings". */
  static async open(id, onChange) {
    await queue;
    const draft = Object.assign(new Draft(), { onChange }, await get(`cases/${id}`));
    draft.check();
    return draft;
  }

  get isSaved() {
    return unsent === 0;
  }

  get isChecked() {
    return this.isSaved && this.findings?.revision === this.revision;
  }

  /** Resolves once every edit so far is saved. */
  saved() {
    return queue;
  }

  async put(sheet, row, column, cells) {
    const held = (down, across) => this.sheets[sheet].rows[row + down]?.[column + across] ?? "";
    const isSame = cells.every((texts, down) =>
      texts.every((text, across) => text.trim() === held(down, across)),
    );
    if (isSame) return;
    const shownIn = this.sheets[sheet].rows;
    const show = () => {
      const { rows } = this.sheets[sheet];
      cells.forEach((texts, down) => {
        while (rows.length <= row + down) rows.push([]);
        texts.forEach((text, across) => (rows[row + down][column + across] = text.trim()));
      });
      this.onChange("cells");
    };
    const sent = this.edit({ action: "put", sheet, row, column, cells });
    show();
    // The answer to an earlier edit, such as an undo, may have brought cells that lack this one.
    if ((await sent) && this.sheets[sheet].rows !== shownIn) show();
  }

  edit(edit) {
    return this.send("edit", { edit });
  }

  /** Import the files of a form. A refusal is thrown, for the form to show. */
  async takeIn(form) {
    await queue;
    this.take(await postFiles(`cases/${this.id}/import`, form));
    this.check();
  }

  /** Resolves to whether the change was made. If not, the cells are those of the desk again. */
  send(path, data) {
    const failures = this.failures;
    unsent++;
    queue = queue.then(async () => {
      let isMade = false;
      try {
        // An edit that was typed after one that failed may rest on it.
        if (failures === this.failures) {
          this.take(await post(`cases/${this.id}/${path}`, { revision: this.revision, ...data }));
          isMade = true;
        }
      } catch (error) {
        toast(`Not saved. ${error.message}`, true);
        this.isAhead = true;
        await get(`cases/${this.id}`).then(
          (fresh) => this.take(fresh),
          () => {},
        );
        this.failures++;
      }
      unsent--;
      this.onChange("saved");
      clearTimeout(this.timer);
      this.timer = setTimeout(() => this.check(), CHECK_AFTER_MS);
      return isMade;
    });
    return queue;
  }

  take(fresh) {
    const hasCells = fresh.sheets.every((sheet) => sheet.rows);
    const sheets = fresh.sheets.map((sheet, at) => ({ rows: this.sheets[at]?.rows, ...sheet }));
    Object.assign(this, fresh, { sheets });
    if (!hasCells) return;
    this.isAhead = false;
    this.onChange("cells");
  }

  /** One check at a time, since a browser has only a few connections and edits must not wait. */
  async check() {
    if (this.isChecking || !this.isSaved) return;
    this.isChecking = true;
    const findings = await get(`cases/${this.id}/findings`).finally(
      () => (this.isChecking = false),
    );
    if (findings.revision < this.revision) return this.check();
    if (findings.revision > this.revision && this.isSaved) this.take(await get(`cases/${this.id}`));
    for (const problem of findings.problems) {
      problem.sentence = `${problem.message[0].toUpperCase()}${problem.message.slice(1)}.`;
    }
    this.findings = findings;
    this.onChange("findings");
  }
}
