// The cases and runs at the desk, asked for again and again: quickly while a run is going.

import { get } from "./api.js";

const BUSY_MS = 300;
const IDLE_MS = 3000;

export const state = { cases: [], runs: [], examples: [], commands: [] };
export const news = new EventTarget();
export const isOver = (run) => run.state === "done" || run.state === "failed";
export const runById = (id) => state.runs.find((run) => run.id === id);

let timer;
let asked = 0;
let answered = 0;

export async function refresh() {
  const turn = ++asked;
  const fresh = await get("state").catch(() => null);
  if (turn < answered) return;
  answered = turn;
  document.getElementById("lost").hidden = fresh !== null;
  Object.assign(state, fresh);
  clearTimeout(timer);
  timer = setTimeout(refresh, state.runs.every(isOver) ? IDLE_MS : BUSY_MS);
  news.dispatchEvent(new Event("change"));
}

/** Call `draw` now and at each change, until the screen that `signal` belongs to is left. */
export function watch(signal, draw) {
  news.addEventListener("change", draw, { signal });
  draw();
}

export async function go(hash) {
  await refresh();
  location.hash = hash;
}
