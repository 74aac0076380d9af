// The form that starts a run on the case as it stands, with the declared commands and fields.

import { post } from "./api.js";
import { CONTROLS, oneOf, someOf } from "./controls.js";
import { dialog, field, options } from "./dialogs.js";
import { fill, h } from "./dom.js";
import { go, state } from "./state.js";

/** Earlier plans come first, and boxes to tick last. */
const place = ({ control }) => ({ plan: -1, tick: 1 })[control] ?? 0;

/** A few choose among what is at the desk, and are null if there is nothing to choose. */
function controlFor(about, draft) {
  const runs = (measure) => state.runs.filter((run) => run.measure === measure);
  if (about.name === "services") {
    const plans = runs("profit").map((run) => [run.id, `Those of ${run.name}`]);
    return oneOf(about, [["", "The case's own"], ...plans]);
  }
  if (about.name === "previous") {
    const plans = runs("cost").map((run) => [run.id, run.name]);
    return plans.length > 0 ? oneOf(about, [["", "None"], ...plans]) : null;
  }
  if (about.name === "keep") {
    const services = (draft.findings?.services ?? []).map((service) => [service, service]);
    return services.length > 0 ? someOf(about, services) : null;
  }
  return CONTROLS[about.control](about);
}

export function runForm(draft) {
  const likely = draft.findings?.command ?? "solve";
  const choices = state.commands.map(({ name, label }) => [name, name, label]);
  const { element: commands, chosen: command } = options("Command", choices, likely, adapt);
  const name = h("input", {});
  const seconds = h("input", { type: "number", min: 0.1, step: "any", value: 60, required: true });
  const fields = h("div", { class: "fields" });
  // An option that two commands share has one control, which keeps its value between them.
  const controls = {};
  let shown = [];

  function adapt() {
    shown = [...state.commands.find((other) => other.name === command()).fields]
      .sort((a, b) => place(a) - place(b))
      .map((about) => [about.name, (controls[about.name] ??= controlFor(about, draft))])
      .filter(([, control]) => control);
    fill(
      fields,
      shown.map(([, control]) => control.element),
    );
    name.placeholder = `${draft.name}, ${command()}`;
  }

  async function start() {
    const values = shown.map(([key, control]) => [key, control.value()]);
    const { services, previous, ...asked } = Object.fromEntries(values);
    const run = await post(`cases/${draft.id}/run`, {
      name: name.value.trim() || name.placeholder,
      recipe: { command: command(), time_limit: Number(seconds.value), ...asked },
      services_of: services,
      previous,
    });
    await go(`#run/${run.id}`);
  }

  adapt();
  dialog(
    `Run ${draft.name}`,
    [commands, field("Name", name), field("Time limit, seconds", seconds), fields],
    "Start",
    start,
  );
}
