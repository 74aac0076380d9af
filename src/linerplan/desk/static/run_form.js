// The form that starts a run on the case as it stands.

import { post } from "./api.js";
import { dialog, field, options, tick } from "./dialogs.js";
import { h, offer } from "./dom.js";
import { go, state } from "./state.js";

const COMMANDS = {
  solve: "Choose the calls, vessel and ships along a corridor",
  evaluate: "Plan the cargo and empties of given rotations",
  design: "Build a network of services from the fleet",
  reposition: "Plan the empties day by day",
  alliance: "Pool several carriers, and say who pays whom",
};
const SAIL_SERVICES = ["evaluate", "design", "reposition"];

export function runForm(draft) {
  const likely = draft.findings?.command ?? "solve";
  const choices = Object.entries(COMMANDS).map(([name, about]) => [name, name, about]);
  const { element: commands, chosen: command } = options("Command", choices, likely, adapt);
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
  const [fresh, worth, cargoFirst] = [0, 1, 2].map(() => h("input", { type: "checkbox" }));
  const changes = h("input", { type: "number", min: 0, placeholder: "No limit" });
  const parts = [
    [field("Services", services), SAIL_SERVICES],
    [dated.length > 0 && field("Keep close to the plan", previous), ["reposition"]],
    [field("Or a rotation", rotation), ["evaluate"]],
    [keep.length > 0 && field("Leave as they are", keep), ["design"]],
    [field("Calls to change, at most", changes), ["design"]],
    [tick("Start afresh, without the other services", fresh), ["design"]],
    [tick("Compare with planning for cargo first", cargoFirst), ["solve", "design"]],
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
      baseline: cargoFirst.checked ? "cargo-first" : null,
    };
    const run = await post(`cases/${draft.id}/run`, {
      name: name.value.trim() || name.placeholder,
      recipe,
      services_of: (SAIL_SERVICES.includes(command()) && services.value) || null,
      previous: (command() === "reposition" && previous.value) || null,
    });
    await go(`#run/${run.id}`);
  }

  adapt();
  dialog(
    `Run ${draft.name}`,
    [
      commands,
      field("Name", name),
      field("Time limit, seconds", seconds),
      parts.map(([part]) => part),
    ],
    "Start",
    start,
  );
}
