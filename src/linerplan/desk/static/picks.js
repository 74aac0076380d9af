// What a pick means for the map and the tables. It is { service }, { port }, a lane { port, to }, or {}.

const laneKey = (origin, destination) => JSON.stringify([origin, destination]);
const allFlows = (view) => [...(view.flows?.cargo ?? []), ...(view.flows?.empties ?? [])];

/** A ride is [service, first call, last call, port of boarding, port of leaving]. */
export function isPickedFlow(pick, flow) {
  if (pick.service) return flow.rides.some(([service]) => service === pick.service);
  if (pick.to) return flow.origin === pick.port && flow.destination === pick.to;
  return flow.destination === pick.port || flow.rides.some((ride) => ride[3] === pick.port);
}

const ridesOf = (view, pick) =>
  allFlows(view)
    .filter((flow) => isPickedFlow(pick, flow))
    .flatMap((flow) => flow.rides);

/** A test for the lines of the map, or null if nothing is picked. */
export function lineTest(view, pick) {
  if (pick.service) return (line) => line.service === pick.service;
  if (!pick.port) return null;
  if (!pick.to) return (line) => line.origin === pick.port || line.destination === pick.port;
  if (!view.flows) return (line) => line.origin === pick.port && line.destination === pick.to;
  const rides = ridesOf(view, pick);
  // A ride may pass the end of the rotation and go on from its start.
  const covers = (from, to, call) =>
    from < to ? call >= from && call < to : call >= from || call < to;
  return (line) =>
    rides.some(([service, from, to]) => service === line.service && covers(from, to, line.call));
}

/** A test for a table's rows by their place, or null if the pick has no bearing on that table. */
export function rowTest(view, pick, table) {
  if (!pick.service && !pick.port) return null;
  const at = Object.fromEntries(table.columns.map((column, place) => [column.name, place]));
  const cell = (row, name) => table.rows[row][at[name]];
  const hasEnds = "origin" in at && "destination" in at;
  if (view.flows?.[table.name]) return (row) => isPickedFlow(pick, view.flows[table.name][row]);
  if (table.name === "legs") {
    const isPicked = lineTest(view, pick); // The map's first lines are the legs, in this order.
    return (row) => isPicked(view.atlas.lines[row]);
  }
  if (pick.service) {
    const sailer = ["service", "link", "ship"].find((name) => name in at);
    if (sailer) return (row) => cell(row, sailer) === pick.service;
    if (!hasEnds || !view.flows) return null;
    const lanes = new Set(
      view.flows.cargo
        .filter((flow) => isPickedFlow(pick, flow))
        .map((f) => laneKey(f.origin, f.destination)),
    );
    return (row) => lanes.has(laneKey(cell(row, "origin"), cell(row, "destination")));
  }
  if (pick.to) {
    const from = "origin" in at ? "origin" : "port";
    if (from in at && "destination" in at)
      return (row) => cell(row, from) === pick.port && cell(row, "destination") === pick.to;
    if ("service" in at && view.flows) {
      const rides = ridesOf(view, pick);
      const isStop = (row, ride) =>
        !("call" in at) || ride.slice(1, 3).includes(cell(row, "call") - 1);
      return (row) => rides.some((ride) => ride[0] === cell(row, "service") && isStop(row, ride));
    }
    return "port" in at ? (row) => [pick.port, pick.to].includes(cell(row, "port")) : null;
  }
  const names = ["port", "origin", "destination", "from/to"].filter((name) => name in at);
  if (names.length) return (row) => names.some((name) => cell(row, name) === pick.port);
  return "rotation" in at
    ? (row) => ` > ${cell(row, "rotation")} > `.includes(` > ${pick.port} > `)
    : null;
}

/** What a row of a table is about. */
export function pickOfRow(table, row) {
  const cell = (name) => table.rows[row][table.columns.findIndex((column) => column.name === name)];
  if (cell("origin") && table.name !== "legs")
    return { port: cell("origin"), to: cell("destination") };
  const [port, service] = [cell("port") ?? cell("from/to"), cell("service")];
  return port ? { port } : service ? { service } : null;
}

/** The rows of a table that a pick keeps, each as its shown texts by column name. */
export function pickedRows(view, pick, name) {
  const table = view.tables.find((other) => other.name === name);
  const isKept = table && rowTest(view, pick, table);
  const named = (texts) =>
    Object.fromEntries(table.columns.map((column, at) => [column.name, texts[at]]));
  return isKept ? table.texts.filter((_, row) => isKept(row)).map(named) : [];
}

/** The ports for a select, by name. */
export function portChoices({ ports }) {
  const text = ({ port, name }) => (name && name !== port ? `${name} (${port})` : port);
  const choices = ports.map((port) => [port.port, text(port)]);
  return choices.sort((a, b) => a[1].localeCompare(b[1], "en", { numeric: true }));
}
