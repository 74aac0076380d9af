// The form that downloads a weekly plan's dated voyages, as export-schedules writes them.

import { download } from "./api.js";
import { dialog, field, options } from "./dialogs.js";
import { h } from "./dom.js";

const FORMS = [
  ["xlsx", "Workbook", "For customers, with ports across the top"],
  ["json", "DCSA", "JSON for systems that read operational schedules"],
  ["csv", "CSV", "A call a row"],
  ["ics", "Calendar", "An event for each call"],
];

export function scheduleForm(run) {
  const start = h("input", { type: "date", required: true });
  const weeks = h("input", { type: "number", min: 1, value: 12, required: true });
  const carrier = h("input", { placeholder: "XXX" });
  const code = Object.assign(field("The line's SMDG code", carrier), { hidden: true });
  const forms = options("Form", FORMS, "xlsx", () => (code.hidden = forms.chosen() !== "json"));
  dialog(
    `Publish the schedule of ${run.name}`,
    [forms.element, field("First day", start), field("Weeks", weeks), code],
    "Download",
    () =>
      download(`runs/${run.id}/schedule`, {
        form: forms.chosen(),
        start: start.value,
        weeks: Number(weeks.value),
        carrier: carrier.value.trim() || carrier.placeholder,
      }),
  );
}
