// The form that starts a run on the case as it stands.

import { post } from "./api.js";
import { dialog, field, tick } from "./dialogs.js";
import { h, offer } from "./dom.js";
import { go, state } from "./state.js";

const COMMANDS = {
  solve: "Choose the calls, vessel and ships along a corridor",
  evaluate: "Plan the cargo and empties of given rotations",
  design: "Build a network of services from the fleet",
  reposition: "Plan the empties day by day",
};

export function runForm(draft) {
  const likely = draft.findings?.command ?? "solve";
  const radios = Object.keys(COMMANDS).map((value) =>
    h("input", {
      type: "radio",
      name: "command",
      value,
      checked: value === likely,
      autofocus: value === likely,
    }),
  );
  const command = () => radios.find((radio) => radio.checked).value;
  const name = h("input", {});
  const seconds = h("input", { type: "number", min: 0.1, step: "any", value: 60, required: true });
  const plans = state.runs
    .filter((run) => run.measure === "profit")
    .map((run) => [run.id, `Those of ${run.name}`]);
  const services = offer(h("select", {}), [["", "The case's own"], ...plans]);
  const dated = state.runs.filter((run) => run.measure === "cost").map((run) => [run.id, run.name]);
  const previous = offer(h("select", {}), [["", "None"], ...dated]);
  const rotation = h("input", { placeholder: "As A > B > C, if the case has none" });
  const keep = offer(
    h("select", { multiple: true, size: 3 }),
    (draft.findings?.services ?? []).map((s) => [s, s]),
  );
  const [fresh, worth] = [0, 1].map(() => h("input", { type: "checkbox" }));
  const changes = h("input", { type: "number", min: 0, placeholder: "No limit" });
  const parts = [
    [field("Services", services), ["evaluate", "design", "reposition"]],
    [dated.length > 0 && field("Keep close to the plan", previous), ["reposition"]],
    [field("Or a rotation", rotation), ["evaluate"]],
    [keep.length > 0 && field("Leave as they are", keep), ["design"]],
    [field("Calls to change, at most", changes), ["design"]],
    [tick("Start afresh, without the other services", fresh), ["design"]],
    [tick("Also find what each call is worth", worth), ["solve", "evaluate"]],
  ].filter(([part]) => part);

  function adapt() {
    for (const [part, commands] of parts) part.hidden = !commands.includes(command());
    name.placeholder = `${draft.name}, ${command()}`;
  }

  async function start() {
    const recipe = {
      command: command(),
      time_limit: Number(seconds.value),
      rotation: rotation.value.trim() || null,
      keep: [...keep.selectedOptions].map((option) => option.value),
      fresh: fresh.checked,
      max_changes: changes.value === "" ? null : Number(changes.value),
      call_worth: worth.checked,
    };
    const given = (command() !== "solve" && services.value) || null;
    const run = await post(`cases/${draft.id}/run`, {
      name: name.value.trim() || name.placeholder,
      recipe,
      services_of: given,
      previous: (command() === "reposition" && previous.value) || null,
    });
    await go(`#run/${run.id}`);
  }

  const choices = radios.map((radio) =>
    tick([h("b", {}, radio.value), h("span", {}, COMMANDS[radio.value])], radio),
  );
  adapt();
  dialog(
    `Run ${draft.name}`,
    [
      h("fieldset", { class: "choices", "aria-label": "Command", onchange: adapt }, choices),
      field("Name", name),
      field("Time limit, seconds", seconds),
      parts.map(([part]) => part),
    ],
    "Start",
    start,
  );
}
