// Forms in a modal dialog.

import { button, fill, h, offer, toast } from "./dom.js";

export const field = (label, control, hint) =>
  h(
    "div",
    { class: "field" },
    h("label", {}, h("span", {}, label), control),
    hint && h("small", {}, hint),
  );

export const tick = (label, control) => h("label", { class: "tick" }, control, label);

/** Radio buttons, each a [value, title, explanation]. `chosen()` gives the value in hand. */
export function options(label, choices, first, onchange) {
  const radios = choices.map(([value]) =>
    h("input", {
      type: "radio",
      name: label,
      value,
      checked: value === first,
      autofocus: value === first,
    }),
  );
  const ticks = choices.map(([, title, about], at) =>
    tick([h("b", {}, title), h("span", {}, about)], radios[at]),
  );
  return {
    element: h("fieldset", { class: "choices", "aria-label": label, onchange }, ticks),
    chosen: () => radios.find((radio) => radio.checked).value,
  };
}

/** `act` runs on Enter or the main button. If it throws, the dialog stays open with the message. */
export function dialog(title, body, action, act) {
  const fault = h("p", { class: "fault", role: "alert" });
  const main = action && h("button", { class: "primary" }, action);
  let isBusy = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (isBusy) return;
    isBusy = true;
    fill(fault);
    form.ariaBusy = "true";
    try {
      await act?.();
      box.close();
    } catch (error) {
      fill(fault, error.message);
    }
    isBusy = false;
    form.ariaBusy = null;
  }
  const foot = h(
    "footer",
    {},
    main,
    button(action ? "Cancel" : "Close", () => box.close()),
  );
  const form = h("form", { onsubmit }, h("h2", {}, title), body, fault, foot);
  const box = h("dialog", { "aria-label": title, onclose: () => box.remove() }, form);
  document.body.append(box);
  box.showModal();
  return box;
}

/** A list of choices, each a [value, text, meaning], with the meaning of the one in hand. */
export function choose(title, { label, action, choices, first = 0, note }, act) {
  const meaning = h("p", { class: "meaning quiet" });
  const texts = choices.map(([, text], at) => [at, text]);
  const select = offer(h("select", { size: 9 }), texts, first);
  const explain = () => fill(meaning, choices[select.value][2]);
  const submit = (event) => (event.preventDefault(), select.form.requestSubmit());
  select.addEventListener("change", explain);
  select.addEventListener("dblclick", submit);
  select.addEventListener("keydown", (event) => event.key === "Enter" && submit(event));
  explain();
  const body = [note, field(label, select), meaning];
  return dialog(title, body, action, () => act(choices[select.value][0]));
}

export function askName(title, name, act) {
  const input = h("input", { value: name, required: true });
  dialog(title, field("Name", input), "Rename", () => act(input.value));
  input.select();
}

export function showCommand(command, note) {
  const copy = () =>
    navigator.clipboard.writeText(command).then(() => toast("The command is copied."));
  dialog(
    "The command that repeats this",
    [h("pre", {}, command), h("p", { class: "quiet" }, note)],
    "Copy",
    copy,
  );
}
