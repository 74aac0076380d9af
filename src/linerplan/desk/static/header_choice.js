// Above a column: what its header is taken to be, and the choice that says otherwise.

import { choose } from "./dialogs.js";
import { h, toast } from "./dom.js";

const LONGEST_TITLE = 80;

export const takenAs = (header) => header.column ?? "passed over";

function sentence({ column, stated }) {
  if (stated && !column) return `The table headers says ${stated}, but it is not read as that.`;
  const taken = column ? `read as ${column}` : "passed over";
  return stated === null ? `It is ${taken}.` : `It is ${taken}, as the table headers says.`;
}

/** The grid hears the press. It is no stop for Tab, since it is drawn anew at each scroll. */
export const takenButton = (header) =>
  h(
    "button",
    {
      type: "button",
      class: `taken ${header.column ? "" : "passed"} ${header.stated === null ? "" : "stated"}`,
      tabindex: -1,
      "aria-haspopup": "dialog",
      "aria-label": `${header.text}: ${takenAs(header)}`,
      title: `${sentence(header)} To change that, click here or press Alt+Down in the column.`,
    },
    takenAs(header),
  );

export function askMeaning(draft, { table, guide }, position) {
  const header = guide.headers[position];
  if (!header) return toast("This column has no header that could be given a meaning.");
  if (!header.text) return toast("Only a header in words can be given a meaning. Type one first.");
  const { text, stated } = header;
  const choices = [
    [null, "Automatic", "By its name and its cells, with no row in the table headers."],
    ["", "Pass over", "The column stays in your sheet, and is ignored without a warning."],
    ...Object.entries(guide.choices).map(([name, meaning]) => [name, name, meaning]),
  ];
  if (!choices.some(([value]) => value === stated))
    choices.splice(2, 0, [stated, stated, "As it is typed in the table headers."]);
  const first = choices.findIndex(([value]) => value === stated);
  const note = h("p", {}, `${sentence(header)} A unit or a box type in the header is kept.`);
  const short = text.length > LONGEST_TITLE ? `${text.slice(0, LONGEST_TITLE)}…` : text;
  return choose(
    `What does '${short}' mean?`,
    { label: "Meaning", action: "Choose", choices, first, note },
    (column) => {
      if (column !== stated) draft.edit({ action: "set_meaning", table, header: text, column });
    },
  );
}
