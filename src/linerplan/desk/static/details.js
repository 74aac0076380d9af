// The panel beside the map: the result's own facts, or the flows and times of what is picked.

import { h, whole, words } from "./dom.js";
import { isPickedFlow, lineTest, pickedRows } from "./picks.js";
import { stockCharts } from "./stock_chart.js";

export const facts = (pairs) =>
  h(
    "dl",
    {},
    pairs.filter(Boolean).map(([name, fact]) => [h("dt", {}, name), h("dd", {}, fact)]),
  );
export const warnings = (texts = []) =>
  texts.map((text) => h("p", { class: "problem warning" }, text));
const boxes = (flows) => whole(flows.reduce((sum, flow) => sum + flow.volume, 0));

export function smallTable(headings, rows) {
  const line = (tag) => (cells) =>
    h(
      "tr",
      {},
      cells.map((cell) => h(tag, {}, cell)),
    );
  return (
    rows.length > 0 &&
    h("table", {}, h("thead", {}, line("th")(headings)), h("tbody", {}, rows.map(line("td"))))
  );
}

function loadBar({ laden, empty, use }) {
  if (use == null) return `${whole(laden)} + ${whole(empty)} empty`;
  const part = (name, slots) =>
    h("i", { class: name, style: { width: `${(100 * use * slots) / (laden + empty || 1)}%` } });
  const title = `${whole(laden)} laden, ${whole(empty)} empty`;
  return [
    h("span", { class: "load", title }, part("laden", laden), part("empty", empty)),
    `${Math.round(100 * use)}%`,
  ];
}

function ofService(view, pick) {
  const legs = view.atlas.lines.filter(lineTest(view, pick));
  const calls = pickedRows(view, pick, "schedule");
  const sailing = view.services.find((service) => service.service === pick.service)?.sailing;
  const carried = (flows) => boxes(flows.filter((flow) => isPickedFlow(pick, flow)));
  return [
    facts([
      sailing && ["Sailing", sailing],
      [
        "Boxes",
        `${carried(view.flows.cargo)} laden and ${carried(view.flows.empties)} empty a week`,
      ],
    ]),
    smallTable(
      ["Call", "Arrive", "Depart", "Load on leaving"],
      legs.map((leg, at) => [leg.origin, calls[at]?.arrive, calls[at]?.depart, loadBar(leg)]),
    ),
  ];
}

function ofPort(view, pick) {
  const moves = (all) => {
    const flows = all.filter((flow) => isPickedFlow(pick, flow));
    const [out, into] = ["origin", "destination"].map((end) =>
      flows.filter((flow) => flow[end] === pick.port),
    );
    const through = flows.filter(
      (flow) => flow.origin !== pick.port && flow.destination !== pick.port,
    );
    return `${boxes(out)} out, ${boxes(into)} in${through.length ? `, ${boxes(through)} transshipped` : ""}`;
  };
  // The schedule closes by repeating each service's first call.
  const calls = pickedRows(view, pick, "schedule").filter((call) => call.miles);
  return [
    facts([
      ["Cargo", moves(view.flows.cargo)],
      ["Empties", moves(view.flows.empties)],
      !calls.length && ["Calls", "none"],
    ]),
    smallTable(
      ["Service", "Arrive", "Depart", "Moves"],
      calls.map((call) => [call.service, call.arrive, call.depart, call.moves]),
    ),
  ];
}

function ofLane(view, pick) {
  const paths = (name, kind) =>
    pickedRows(view, pick, name).map((row) => [
      `${row.volume} ${row.box_type ?? ""} ${kind}`,
      row.transit_days,
      row.path,
    ]);
  const rows = [...paths("cargo", "laden"), ...paths("empties", "empty")];
  const left = pickedRows(view, pick, "rejected").map((row) => [
    "Left behind",
    `${row.volume} ${row.box_type ?? ""}: ${words(row.reason || "left").toLowerCase()}${row.leg ? ` (${row.leg})` : ""}`,
  ]);
  return [
    smallTable(["Boxes", "Days", "Path"], rows) || h("p", {}, "Nothing is carried on this lane."),
    facts(left),
  ];
}

function ofShip(view, pick) {
  const calls = pickedRows(view, pick, "load_lists");
  return smallTable(
    ["Date", "Port", "Type", "Off", "On"],
    calls.map((x) => [x.date, x.port, x.box_type, x.discharge, x.load]),
  );
}

function ofYard(view, pick) {
  const short = pickedRows(view, pick, "shortages").map((x) => [
    x.date,
    `${x.volume} ${x.box_type ?? ""}`,
    x.detail,
  ]);
  return [
    stockCharts(
      view.tables.find((table) => table.name === "stocks"),
      pick.port,
    ),
    smallTable(["Short", "Boxes", "Why"], short),
  ];
}

export function details(view, pick) {
  const name = (id) => view.atlas.ports.find((port) => port.port === id)?.name ?? id;
  if (view.tables.some((table) => table.name === "stocks")) {
    if (pick.service) return [h("h2", {}, pick.service), ofShip(view, pick)];
    if (pick.port && !pick.to) return [h("h2", {}, name(pick.port)), ofYard(view, pick)];
  }
  if (!view.flows || !(pick.service || pick.port)) {
    return [facts(view.facts), warnings(view.warnings)];
  }
  if (pick.service) return [h("h2", {}, `Service ${pick.service}`), ofService(view, pick)];
  if (pick.to) return [h("h2", {}, `${name(pick.port)} to ${name(pick.to)}`), ofLane(view, pick)];
  return [h("h2", {}, name(pick.port)), ofPort(view, pick)];
}
