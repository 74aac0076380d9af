// Starting a case: from a blank template, an example, or carriers' schedules.

import { post } from "./api.js";
import { dialog, field, options } from "./dialogs.js";
import { h, offer } from "./dom.js";
import { firstDayField, showImports } from "./import_form.js";
import { go, state } from "./state.js";
import { fileInput, formOf, postFiles } from "./uploads.js";

const ABOUT = {
  "asia-europe": "Choose the calls, vessel and ships of one service",
  network: "Several services, with transshipment and box types",
  empties: "A dated plan for empty boxes",
  uncertain: "One rotation for several futures",
  alliance: "Carriers that share their ships",
  "six-ports": "The small case of the paper, with no map",
};
const SCHEDULES = [
  "schedules",
  "Schedules",
  "As carriers publish them: CSV, workbooks or DCSA JSON",
];
const STARTS = [
  ["corridor", "Corridor", "Blank tables, to choose the calls of one service"],
  ["network", "Network", "Blank tables, to price or design several services"],
  ["empties", "Empties", "Blank tables, to plan empty boxes day by day"],
  ["example", "Example", "A copy of one, to type over"],
  SCHEDULES,
];

/** Each a [name, what it shows]. */
export function examples() {
  const rank = (name) => [...Object.keys(ABOUT), name].indexOf(name);
  return state.examples
    .toSorted((a, b) => rank(a) - rank(b))
    .map((name) => [name, ABOUT[name] ?? ""]);
}

function nameInput(stem) {
  const isTaken = (name) => state.cases.some((draft) => draft.name === name);
  let value = stem;
  for (let number = 2; isTaken(value); number++) value = `${stem} ${number}`;
  return h("input", { value, required: true, onfocus: (event) => event.target.select() });
}

async function fromSchedules(files, fields) {
  const draft = await postFiles("schedules", formOf({ files }, fields));
  await go(`#case/${draft.id}`);
  await showImports(draft.id, 1);
}

export function newCaseForm() {
  const [name, files, start] = [nameInput("My line"), fileInput(), h("input", { type: "date" })];
  const example = offer(
    h("select", {}),
    examples().map(([id, about]) => [id, `${id}: ${about}`]),
  );
  const kinds = options("Start from", STARTS, "corridor", adapt);
  const parts = [
    [field("Which example", example), "example"],
    [field("Files", files), "schedules"],
    [firstDayField(start), "schedules"],
  ];

  function adapt() {
    for (const [part, kind] of parts) part.hidden = kind !== kinds.chosen();
  }

  async function create() {
    const kind = kinds.chosen();
    if (kind === "schedules")
      return fromSchedules(files.files, { name: name.value, start: start.value });
    const from = kind === "example" ? { example: example.value } : { template: kind };
    await go(`#case/${(await post("new", { name: name.value, ...from })).id}`);
  }

  adapt();
  dialog(
    "New case",
    [field("Name", name), kinds.element, parts.map(([part]) => part)],
    "Create",
    create,
  );
  name.focus();
}

/** For files that are named as no table of a case. `openAsTables` is given the case's name. */
export function unknownFilesForm(files, fields, openAsTables) {
  const [name, start] = [nameInput(fields.name || "My line"), h("input", { type: "date" })];
  const from = firstDayField(start);
  const tables = ["tables", "Tables", "Open them as they are, and rename them at the desk"];
  const kinds = options("Read as", [SCHEDULES, tables], "schedules", () => {
    from.hidden = kinds.chosen() !== "schedules";
  });
  const names = files.map((file) => file.name).join(", ");
  dialog(
    "Start a case from these files",
    [
      h("p", { class: "aside" }, `No table of ports or demand is among ${names}. Read them as:`),
      kinds.element,
      field("Name", name),
      from,
    ],
    "Create",
    () =>
      kinds.chosen() === "schedules"
        ? fromSchedules(files, { ...fields, name: name.value, start: start.value })
        : openAsTables(name.value),
  );
}
