// Two runs side by side. Every change is B less A.

import { get } from "./api.js";
import { showCommand } from "./dialogs.js";
import { button, fill, h, offer } from "./dom.js";
import { resultView } from "./result.js";
import { failure, progress, runList } from "./run_list.js";
import { commandButton, downloadButtons, removeButton } from "./run_screen.js";
import { go, runById, state } from "./state.js";

let changedSide = null;

function chooser(ids) {
  const runs = state.runs.filter((run) => run.state === "done" || ids.includes(run.id));
  const [a, b] = ids.map((id) =>
    offer(
      h("select", {}),
      runs.map((run) => [run.id, run.name]),
      id,
    ),
  );
  const open = (first, second) => (event) => {
    changedSide = [...event.target.closest(".chooser").querySelectorAll("select, button")].indexOf(
      event.target,
    );
    location.hash = `#compare/${first.value}/${second.value}`;
  };
  for (const select of [a, b]) select.addEventListener("change", open(a, b));
  return h(
    "div",
    { class: "chooser" },
    h("label", {}, "A", a),
    h("label", {}, "B", b),
    button("Swap", open(b, a), { class: "plain" }),
  );
}

export async function compareScreen(root, signal, ...asked) {
  const newest = state.runs
    .filter((run) => run.state === "done")
    .slice(0, 2)
    .map((run) => run.id)
    .reverse();
  const ids = asked.length === 2 && asked.every(runById) ? asked : newest;
  if (ids.length < 2) {
    return fill(
      root,
      h(
        "p",
        { class: "blank" },
        "A comparison takes two runs. Ask “What if…” of ",
        h("a", { href: "#run" }, "a run"),
        ", or edit the case and run it again.",
      ),
    );
  }
  const [place, heading, actions] = [
    h("div", { class: "fills" }),
    h("h1", { tabindex: -1 }),
    h("div", { class: "actions" }),
  ];
  const bar = h(
    "header",
    { class: "bar" },
    h("div", { class: "titles" }, chooser(ids), heading),
    actions,
  );
  fill(
    root,
    runList(signal, { [ids[0]]: "A", [ids[1]]: "B" }),
    h("div", { class: "stage" }, bar, place),
  );
  bar.querySelectorAll("select, button")[changedSide]?.focus();
  changedSide = null;
  document.title = "Comparison · linerplan desk";
  for (const id of ids) await progress(place, signal, id);
  const failed = ids.map(runById).find((run) => run.state === "failed");
  if (failed) {
    const back = button("Go back", () => go(`#run/${ids[0]}`), { class: "primary" });
    return fill(place, failure(failed, back, commandButton(failed), removeButton(failed)));
  }
  fill(place, h("p", { class: "blank" }, "Comparing…"));
  const path = `compare/${ids.join("/")}`;
  const view = await get(path).catch(
    (error) => void fill(place, h("p", { class: "blank fault", role: "alert" }, error.message)),
  );
  if (!view || signal.aborted) return;
  fill(heading, view.headline);
  const note = view.solves
    ? "It plans the what-if again, and the cases that price the lost berth windows."
    : "It compares the two saved plans, and solves nothing.";
  fill(
    actions,
    downloadButtons(path),
    view.command_line && button("Command", () => showCommand(view.command_line, note)),
  );
  fill(place, resultView(view, path).element);
  if (document.activeElement === document.body) heading.focus();
}
