// The form that asks one question of a run, and goes to the comparison that answers it.

import { post } from "./api.js";
import { dialog, field, tick } from "./dialogs.js";
import { h, offer, words } from "./dom.js";
import { portChoices } from "./picks.js";
import { go } from "./state.js";

const OF_SERVICES = {
  drop_call: "Drop a call",
  add_call: "Add a call",
  drop_port: "Drop a port",
  add_ship: "Add a ship",
  withdraw: "Withdraw a service",
};
const OF_CASE = {
  close: "Close a canal",
  fuel: "Change the fuel price",
  set: "Set any figure",
  scale: "Scale any figure",
};
const WINDOWS =
  "A changed service loses its berth windows. The answer prices that apart from the change itself.";
const DATED_TARGETS = [
  "forecast.need",
  "forecast.returns",
  "voyages.room",
  "ports.lease_cost",
  "links.capacity",
  "service_level",
];
const TARGETS = [
  "demand.volume",
  "demand.rate",
  "ports.call_cost",
  "ports.lease_cost",
  "vessels.daily_cost",
  "carbon_price",
];

/** `picked` is what is picked on the map, which the form then starts from. */
export function whatIfForm(run, view, picked) {
  const services = view.services ?? [];
  const canReplan = { solve: view.has_corridor, design: true }[run.recipe.command] ?? false;
  const kinds = { ...(services.length && OF_SERVICES), ...OF_CASE };
  if (services.length < 2) delete kinds.withdraw;
  if (!services.some((s) => s.ships)) delete kinds.add_ship;
  const isDated = run.measure === "cost";
  if (isDated) for (const weekly of ["close", "fuel"]) delete kinds[weekly];
  const radios = Object.keys(kinds).map((value, at) =>
    h("input", { type: "radio", name: "kind", value, checked: !at }),
  );
  const kind = () => radios.find((radio) => radio.checked).value;
  const names = new Map(portChoices(view.atlas));
  const calling = picked.service ?? services.find((s) => s.rotation.includes(picked.port))?.service;
  const service = offer(
    h("select", {}),
    services.map((s) => [s.service, s.service]),
    calling,
  );
  const [call, after, port, newPort] = [0, 1, 2, 3].map(() => h("select", {}));
  const called = new Set(services.flatMap((s) => s.rotation));
  offer(
    port,
    [...names].filter(([id]) => called.has(id)),
    picked.port,
  );
  offer(newPort, [...names], picked.port ?? [...names.keys()].find((id) => !called.has(id)));
  const passages = Object.entries(view.passages ?? {}).toSorted((a, b) => b[1] - a[1]);
  const canal = offer(
    h("select", {}),
    passages.map(([id, isUsed]) => [id, words(id) + (isUsed ? "" : " (not used)")]),
  );
  const price = h("input", { type: "number", min: 0, step: "any", value: view.fuel_price });
  const target = h("input", {
    list: "targets",
    placeholder: isDated ? "forecast.need[NLRTM]" : "demand.volume[CNSHA>*]",
  });
  const [value, factor] = [
    h("input", {}),
    h("input", { type: "number", min: 0, step: "any", value: 1.1 }),
  ];
  const replan = h("input", { type: "checkbox", checked: run.recipe.command === "solve" });
  const ships = h("input", { type: "checkbox", checked: view.chooses_ships });
  const name = h("input", { placeholder: "Named after the change" });
  const sailing = h("p", { class: "aside" });
  const ofCase = () => kind() in OF_CASE;
  const isReplanned = () => ofCase() && canReplan && replan.checked;
  const during =
    (...some) =>
    () =>
      some.includes(kind());
  const rerouted = () =>
    services.filter((s) =>
      kind() === "drop_port"
        ? s.rotation.includes(port.value)
        : s.service === service.value && during("drop_call", "add_call", "add_ship")(),
    );
  const parts = [
    [
      field("Service", service),
      () => services.length > 1 && during("drop_call", "add_call", "add_ship", "withdraw")(),
    ],
    [sailing, during("add_ship")],
    [field("Call", call), during("drop_call")],
    [field("Port", newPort), during("add_call")],
    [field("After", after), during("add_call")],
    [
      field("Port", port, "Every call there. A service left with one port is withdrawn."),
      during("drop_port"),
    ],
    [field("Canal or strait", canal), during("close")],
    [field("Price a tonne", price), during("fuel")],
    [
      field("Target", target, "A setting, table.column, or table.column[rows]."),
      during("set", "scale"),
    ],
    [field("Value", value), during("set")],
    [field("Factor", factor), during("scale")],
    [
      h("p", { class: "problem warning" }, WINDOWS),
      () => rerouted().some((s) => view.with_windows.includes(s.service)),
    ],
    [tick("Choose the calls again", replan), () => ofCase() && canReplan && services.length > 0],
    [
      tick("Choose the number of ships again", ships),
      () => services.some((s) => s.ships) && !during("add_ship", "withdraw")() && !isReplanned(),
    ],
  ];

  function listCalls() {
    const chosen = services.find((s) => s.service === service.value);
    const rotation = chosen?.rotation ?? [];
    const calls = rotation.map((id, at) => [at, `${at + 1}. ${names.get(id)}`]);
    offer(call, calls, rotation.indexOf(picked.port));
    offer(after, calls, 0);
    sailing.textContent = `Now: ${chosen?.sailing}. If no ship is spare, the fleet grows by one.`;
  }

  function adapt() {
    for (const [part, isShown] of parts) part.hidden = !isShown();
  }

  async function start() {
    const given = {
      drop_port: port,
      add_call: newPort,
      close: canal,
      fuel: price,
      set: value,
      scale: factor,
    }[kind()];
    const made = await post(`runs/${run.id}/what-if`, {
      kind: kind(),
      service: service.value,
      call: Number((kind() === "add_call" ? after : call).value),
      target: target.value,
      value: given?.value ?? "",
      replan: isReplanned(),
      name: name.value.trim(),
      free_ships: ships.checked && !parts.at(-1)[0].hidden,
    });
    await go(`#compare/${run.id}/${made.id}`);
  }

  service.addEventListener("change", listCalls);
  listCalls();
  adapt();
  dialog(
    "What if…",
    h(
      "div",
      { class: "what-if", onchange: adapt },
      h(
        "fieldset",
        { class: "choices", "aria-label": "Question" },
        radios.map((radio) => tick(kinds[radio.value], radio)),
      ),
      h(
        "div",
        {},
        parts.map(([part]) => part),
        field("Run's name", name),
        h(
          "datalist",
          { id: "targets" },
          (isDated ? DATED_TARGETS : TARGETS).map((text) => h("option", { value: text })),
        ),
      ),
    ),
    "Run and compare",
    start,
  );
}
