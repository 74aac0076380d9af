// The address after # says which screen is shown, so a reload or the Back button returns to it.

import { caseScreen } from "./case_screen.js";
import { compareScreen } from "./compare_screen.js";
import { fill, h, toast } from "./dom.js";
import { acceptDrops } from "./drops.js";
import { openScreen } from "./open_screen.js";
import { runScreen } from "./run_screen.js";
import { isOver, news, refresh, state } from "./state.js";

const SCREENS = { open: openScreen, case: caseScreen, run: runScreen, compare: compareScreen };
let leaving = new AbortController();

async function show() {
  const [asked, ...parts] = location.hash.slice(1).split("/");
  const name = Object.hasOwn(SCREENS, asked) ? asked : "open";
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.id === `to-${name}` ? "page" : null;
  }
  if (name !== "open" && parts.length) document.getElementById(`to-${name}`).hash = location.hash;
  const root = h("div", { class: `screen ${name}-screen` });
  const hadFocus = document.activeElement.closest(".run-list");
  fill(document.getElementById("screen"), root);
  try {
    await SCREENS[name](root, signal, ...parts.filter((part) => /^\w+$/.test(part)));
    if (hadFocus) root.querySelector(".run-list [aria-current]")?.focus();
  } catch (error) {
    fill(
      root,
      h("p", { class: "blank" }, error.message, " ", h("a", { href: "#open" }, "Open a case")),
    );
  }
}

function showRunning() {
  const link = document.getElementById("running");
  const run = state.runs.findLast((other) => !isOver(other));
  link.hidden = !run;
  if (run) Object.assign(link, { hash: `#run/${run.id}`, textContent: `Running: ${run.name}` });
}

addEventListener("unhandledrejection", (event) => toast(event.reason.message, true));
addEventListener("hashchange", show);
news.addEventListener("change", showRunning);
acceptDrops();
await refresh();
show();
