// Choosing files, and sending them with the fields of a form.

import { post } from "./api.js";
import { dismissToast, h, toast } from "./dom.js";
import { state } from "./state.js";

export const ENDINGS = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt,.json";

/** It starts with `files`, such as those that were dropped. */
export function fileInput(files = []) {
  const transfer = new DataTransfer();
  for (const file of files) transfer.items.add(file);
  const input = h("input", { type: "file", multiple: true, accept: ENDINGS });
  return Object.assign(input, { files: transfer.files });
}

/** `lists` has the files of each field. It throws if the desk would refuse so many bytes. */
export function formOf(lists, fields) {
  const form = new FormData();
  let size = 0;
  for (const [name, files] of Object.entries(lists)) {
    for (const file of files) {
      form.append(name, file, file.name);
      size += file.size;
    }
  }
  if (size > state.most_upload_bytes) {
    const most = state.most_upload_bytes / 1e6;
    throw new Error(
      `That is ${Math.ceil(size / 1e6)} MB, and an upload may have ${most}. Keep only what the case needs.`,
    );
  }
  for (const [name, value] of Object.entries(fields)) form.append(name, value);
  return form;
}

export function postFiles(path, form) {
  toast("Reading the files…");
  return post(path, form).finally(dismissToast);
}
