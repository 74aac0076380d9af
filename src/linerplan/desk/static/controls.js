// A control for each type of option that a command can declare. Each takes a field of the
// command's form, and gives its `element` and a function for its `value`.

import { field, tick } from "./dialogs.js";
import { h, offer } from "./dom.js";

const labelled = ({ label }, control, value) => ({ element: field(label, control), value });

function number(about, step) {
  const { min, max, placeholder } = about;
  const input = h("input", { type: "number", step, min, max, placeholder, value: about.default });
  return labelled(about, input, () => (input.value === "" ? about.default : Number(input.value)));
}

/** `read` makes the value from the lines that are not blank. */
function lines(about, read) {
  const area = h("textarea", { rows: 2, placeholder: about.placeholder });
  const typed = () => area.value.split("\n").map((line) => line.trim());
  return labelled(about, area, () => read(typed().filter(Boolean)));
}

function pair(line, { label }) {
  const at = line.lastIndexOf("=");
  if (at < 0) throw new Error(`${label}: '${line}' has no '='. Write one NAME=VALUE a line.`);
  return [line.slice(0, at).trim(), line.slice(at + 1).trim()];
}

/** One of `choices`, each a [value, text]. */
export function oneOf(about, choices) {
  const select = offer(h("select", {}), choices, about.default ?? "");
  return labelled(about, select, () => select.value || null);
}

export function someOf(about, choices) {
  const select = offer(h("select", { multiple: true, size: 3 }), choices);
  return labelled(about, select, () => [...select.selectedOptions].map((option) => option.value));
}

export const CONTROLS = {
  tick({ label, ticked }) {
    const box = h("input", { type: "checkbox" });
    const value = () => (ticked ? (box.checked ? ticked : null) : box.checked);
    return { element: tick(label, box), value };
  },
  whole: (about) => number(about, 1),
  number: (about) => number(about, "any"),
  text(about) {
    const input = h("input", { placeholder: about.placeholder, value: about.default });
    return labelled(about, input, () => input.value.trim() || about.default);
  },
  choice(about) {
    const choices = about.choices.map((choice) => [choice, choice]);
    return oneOf(about, about.default === null ? [["", "None"], ...choices] : choices);
  },
  list: (about) => lines(about, (typed) => typed),
  pairs: (about) => lines(about, (typed) => Object.fromEntries(typed.map((x) => pair(x, about)))),
};
