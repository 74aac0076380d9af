// The report, made interactive: a map, its facts, and its tables, all narrowed by one pick.

import { details } from "./details.js";
import { button, counted, fill, h, offer } from "./dom.js";
import { MapView } from "./map.js";
import { lineTest, portChoices, rowTest } from "./picks.js";
import { ResultTables } from "./tables.js";

function destinationsFrom(view, port) {
  const found = new Set();
  for (const { name, columns, rows } of view.tables) {
    const place = (wanted) => columns.findIndex((column) => column.name === wanted);
    const [from, to] = [Math.max(place("origin"), place("port")), place("destination")];
    if (name !== "legs" && to >= 0)
      for (const row of rows) if (row[from] === port && row[to]) found.add(row[to]);
  }
  return found;
}

/** `path` is where the result's own page can be had. */
export function resultView(view, path) {
  let pick = {};
  const atlas = view.atlas ?? { on_earth: true, ports: [], lines: [] };
  const map = new MapView({
    onPort: (port) => choose({ port }),
    onService: (service) => choose({ service }),
  });
  const tables = new ResultTables(view.tables, path, {
    onPick: choose,
    onEnlarge: (is) => element.classList.toggle("tables-only", is),
  });
  const panel = h("div", {
    class: "details scrolls",
    tabindex: 0,
    role: "region",
    "aria-label": "Details",
  });
  const ports = portChoices(atlas);
  const services = [...new Set(atlas.lines.map((line) => line.service).filter(Boolean))].map(
    (name) => [name, name],
  );
  const sailer = view.tables.some((table) => table.name === "stocks") ? "Ship" : "Service";
  const service = h("select", {
    "aria-label": sailer,
    hidden: !services.length,
    onchange: () => choose({ service: service.value }),
  });
  const port = h("select", { "aria-label": "Port", onchange: () => choose({ port: port.value }) });
  const to = h("select", {
    "aria-label": "Lane to",
    onchange: () => choose({ port: port.value, to: to.value }),
  });
  const clear = button("×", () => choose({}), {
    "aria-label": "Show everything",
    title: "Show everything (Esc)",
  });
  const warned =
    view.warnings.length > 0 &&
    button(counted(view.warnings.length, "warning"), showWarnings, { class: "pill warning" });

  function showWarnings() {
    choose({});
    panel.querySelector(".warning").scrollIntoView({ block: "start" });
  }

  function choose(picked) {
    pick = Object.fromEntries(Object.entries(picked).filter(([, value]) => value));
    const reached = pick.port ? destinationsFrom(view, pick.port) : new Set();
    offer(service, [["", sailer], ...services], pick.service ?? "");
    offer(port, [["", "Port"], ...ports], pick.port ?? "");
    offer(to, [["", "Lane to"], ...ports.filter(([id]) => reached.has(id))], pick.to ?? "");
    to.disabled = !reached.size;
    clear.hidden = !Object.keys(pick).length;
    map.highlight(lineTest(view, pick), [pick.port, pick.to]);
    tables.narrow((table) => rowTest(view, pick, table));
    fill(panel, details(view, pick)).scrollTop = 0;
  }

  const enlarge = button(
    "Enlarge",
    () => fill(enlarge, element.classList.toggle("map-only") ? "Show the tables" : "Enlarge"),
    { class: "enlarge" },
  );
  map.element.append(enlarge);
  const element = h(
    "div",
    { class: "result", onkeydown: (event) => event.key === "Escape" && choose({}) },
    h(
      "div",
      { class: "overview" },
      view.atlas && map.element,
      h(
        "aside",
        {},
        h("div", { class: "picks", hidden: !view.atlas }, service, port, to, clear),
        panel,
        warned,
      ),
    ),
    tables.element,
  );
  map.show(atlas);
  choose({});
  return { element, picked: () => pick };
}
