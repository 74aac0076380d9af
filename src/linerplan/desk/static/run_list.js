// The runs down the side, and a run's progress while it has no result.

import { post } from "./api.js";
import { warnings } from "./details.js";
import { button, fill, h, refill, signed, whole } from "./dom.js";
import { isOver, refresh, runById, state, watch } from "./state.js";

function outcome(run) {
  if (run.state !== "done")
    return h(
      "span",
      { class: run.state },
      { waiting: "Waiting", running: "Running…", failed: "No plan" }[run.state],
    );
  const base = runById(run.base);
  const change = base?.measure === run.measure ? run.figure - base.figure : null;
  const isGain = (run.measure === "profit") === change > 0;
  return h(
    "span",
    {},
    `${run.measure === "cost" ? "Cost " : ""}${whole(run.figure)}`,
    change !== null &&
      h(
        "em",
        {
          class: Math.round(change) ? (isGain ? "gain" : "loss") : "",
          title: `Against ${base.name}`,
        },
        signed(change),
      ),
  );
}

/** `marks` gives some runs a letter, or just `true` for the one that is shown. */
export function runList(signal, marks) {
  const list = h("ul", {});
  const item = (run) =>
    h(
      "li",
      {},
      h(
        "a",
        { href: `#run/${run.id}`, "aria-current": run.id in marks && "true", "data-run": run.id },
        h("b", {}, typeof marks[run.id] === "string" && h("i", {}, marks[run.id]), run.name),
        outcome(run),
        h(
          "small",
          {},
          `${run.recipe.command} · ${run.case_name}${run.edits ? ", edited" : ""}${run.status === "feasible" ? " · unproven" : ""}`,
        ),
      ),
    );
  let drawn;
  watch(signal, () => {
    if (drawn === (drawn = JSON.stringify(state.runs.map((run) => [run.id, run.name, run.state]))))
      return;
    refill(list, `[data-run="${document.activeElement.dataset.run}"]`, state.runs.map(item));
  });
  return h("nav", { class: "run-list", "aria-label": "Runs" }, list);
}

/** Show a run's progress in `place`, and resolve once the run is over. */
export function progress(place, signal, id) {
  if (isOver(runById(id))) return Promise.resolve();
  const [step, best, clock] = [
    h("h2", { role: "status" }),
    h("p", { class: "best" }),
    h("p", { class: "quiet" }),
  ];
  const doubts = h("section", { class: "doubts", role: "log", "aria-label": "Warnings" });
  let shownDoubts;
  const bar = h("progress", { "aria-label": "Time used" });
  const halt = (atOnce) => () => post(`runs/${id}/stop`, { at_once: atOnce }).then(refresh);
  const stop = button("Stop and keep the best plan", halt(false), { class: "primary" });
  const end = button("End now, with no plan", halt(true));
  fill(
    place,
    h(
      "section",
      { class: "card progress" },
      h("p", { class: "quiet" }, runById(id).name),
      step,
      best,
      bar,
      clock,
      h("div", {}, stop, end),
      doubts,
    ),
  );
  if (document.activeElement === document.body) stop.focus();
  return new Promise((done) =>
    watch(signal, () => {
      const run = runById(id);
      if (!run || isOver(run)) return done();
      const [limit, seconds] = [
        run.recipe.time_limit,
        run.searching_since ? state.now - run.searching_since : 0,
      ];
      const gap =
        run.bound == null
          ? ""
          : ` · gap ${((100 * Math.abs(run.bound - run.best)) / Math.max(Math.abs(run.best), 1)).toFixed(2)}%`;
      const now = run.stopped
        ? "Stopping, and finishing the best plan"
        : (run.step ?? "Waiting for the run before it");
      if (step.textContent !== now) fill(step, now);
      fill(
        best,
        run.best == null
          ? "No figure yet"
          : `Best so far ${run.recipe.command === "reposition" ? `costs ${whole(-run.best)}` : whole(run.best)}${gap}`,
      );
      fill(
        clock,
        `${whole(seconds)} s so far, with a limit of ${limit} s. It goes on if you leave or reload this page.`,
      );
      if (shownDoubts !== (shownDoubts = JSON.stringify(run.warnings)))
        fill(doubts, warnings(run.warnings));
      Object.assign(bar, { max: limit, value: seconds });
      [stop.disabled, end.hidden] = [Boolean(run.stopped), !run.stopped];
    }),
  );
}

export const failure = (run, ...buttons) =>
  h(
    "section",
    { class: "card" },
    h("p", { class: "quiet" }, run.name),
    h("h2", {}, "This run has no plan"),
    h("p", { class: "fault", role: "alert" }, run.error),
    h("div", {}, buttons),
    h("section", { class: "doubts" }, warnings(run.warnings)),
  );
