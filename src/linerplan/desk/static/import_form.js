// Taking more files into an open case, and the reports of what each import did.

import { get } from "./api.js";
import { facts, smallTable, warnings } from "./details.js";
import { dialog, field, options, tick } from "./dialogs.js";
import { counted, fill, h, offer } from "./dom.js";
import { DECIMAL_MARKS } from "./findings_panel.js";
import { fileInput, formOf } from "./uploads.js";

const KINDS = [
  ["tables", "Tables", "Such as a fleet list or port costs. Each replaces its table."],
  ["bookings", "Bookings", "Shipments, one a row. They replace the demand."],
  ["schedules", "Schedules", "As carriers publish them. They add or update services."],
];
const ANOTHER = ["case", "A case", "Open the files as another case, and leave this one as it is"];

export const firstDayField = (input) =>
  field("From (optional)", input, "Voyages that end before this day are left out.");

/** The latest first, and no more than `most`. */
export async function showImports(id, most) {
  const report = (view) => [
    h("h3", {}, view.headline),
    view.tables.map((table) => [
      h("h4", {}, table.title),
      smallTable(
        table.columns.map((column) => column.heading),
        table.texts,
      ),
    ]),
    view.warnings.length > 0 && h("h4", {}, counted(view.warnings.length, "warning")),
    warnings(view.warnings),
    facts(view.facts),
  ];
  const reports = (await get(`cases/${id}/imports`)).slice(0, most).map(report);
  dialog("What was imported", h("div", { class: "details imports scrolls", tabindex: 0 }, reports));
}

/** `dropped` are the files to start with, which `openAsCase` can open by themselves instead. */
export function importForm(draft, dropped = [], openAsCase = null) {
  const [files, rates] = [fileInput(dropped), fileInput()];
  const [since, start, end] = [0, 1, 2].map(() => h("input", { type: "date" }));
  const byContract = h("input", { type: "checkbox" });
  const decimal = offer(h("select", {}), DECIMAL_MARKS, draft.decimal ?? "");
  const encoding = h("input", { placeholder: "guessed" });
  const kinds = options(
    "Read as",
    openAsCase ? [...KINDS, ANOTHER] : KINDS,
    likelyKind(dropped),
    adapt,
  );
  const known = [...draft.sheets.map((sheet) => sheet.table), ...Object.keys(draft.missing_tables)];
  const tables = [...new Set(known.filter(Boolean))].sort().map((table) => [table, table]);
  const asTables = h("div", { class: "fields" });
  let chosenTables = [];
  const parts = [
    [asTables, "tables"],
    [
      field("Rate sheet (optional)", rates, "It prices the bookings that have no price."),
      "bookings",
    ],
    [field("First day (optional)", start), "bookings"],
    [field("Last day (optional)", end), "bookings"],
    [field("Decimal mark", decimal), "bookings"],
    [tick("Give each contract rows of its own", byContract), "bookings"],
    [firstDayField(since), "schedules"],
  ];

  function listFiles() {
    const choices = [["", "The table that it is named as"], ...tables];
    chosenTables = [...files.files].map((file) => [file.name, offer(h("select", {}), choices)]);
    fill(
      asTables,
      chosenTables.map(([name, select]) => field(name, select)),
    );
  }

  function adapt() {
    for (const [part, kind] of parts) part.hidden = kind !== kinds.chosen();
  }

  async function take() {
    const kind = kinds.chosen();
    if (kind === "case") return openAsCase([...files.files]);
    const fields = {
      tables: {
        tables: JSON.stringify(
          Object.fromEntries(chosenTables.map(([name, select]) => [name, select.value])),
        ),
      },
      bookings: {
        start: start.value,
        end: end.value,
        by_contract: byContract.checked,
        decimal: decimal.value,
      },
      schedules: { start: since.value },
    }[kind];
    const lists = { files: files.files, rates: kind === "bookings" ? rates.files : [] };
    await draft.takeIn(formOf(lists, { kind, encoding: encoding.value, ...fields }));
    await showImports(draft.id, 1);
  }

  files.addEventListener("change", listFiles);
  listFiles();
  adapt();
  dialog(
    `Add files to ${draft.name}`,
    [
      kinds.element,
      field("Files", files),
      parts.map(([part]) => part),
      field("Encoding", encoding),
      h(
        "p",
        { class: "aside" },
        "Undo takes the whole import back. Your own files are not changed.",
      ),
    ],
    "Import",
    take,
  );
}

function likelyKind(files) {
  const any = (pattern) => files.some((file) => pattern.test(file.name));
  if (any(/booking|shipment/i)) return "bookings";
  return any(/schedule|\.json$/i) ? "schedules" : "tables";
}
