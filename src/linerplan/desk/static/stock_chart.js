// A place's stock of empties night by night, with a chart for each box type.

import { h, svg, whole } from "./dom.js";

const [WIDTH, HEIGHT] = [400, 56];

function chart(type, days) {
  const top = Math.max(1, ...days.flatMap((day) => [day.stock, day.safety_stock, day.short]));
  const x = (at) => (WIDTH * at) / Math.max(1, days.length - 1);
  const y = (boxes) => HEIGHT * (1 - boxes / top);
  const line = (name) =>
    svg("polyline", {
      class: name,
      points: days.map((day, at) => `${x(at)},${y(day[name])}`).join(" "),
    });
  const shortages = days
    .map((day, at) => (day.short ? `M${x(at)} ${HEIGHT}V${y(day.short) - 2}` : ""))
    .join("");
  const stocks = days.map((day) => day.stock);
  const caption = `${type ?? "Stock"}: ${whole(Math.min(...stocks))} to ${whole(Math.max(...stocks))} boxes`;
  const about = {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
    preserveAspectRatio: "none",
    role: "img",
    "aria-label": caption,
  };
  return h(
    "figure",
    { class: "stocks" },
    h("figcaption", {}, caption),
    svg("svg", about, line("safety_stock"), line("stock"), svg("path", { d: shortages })),
  );
}

export function stockCharts({ columns, rows, texts }, port) {
  const at = Object.fromEntries(columns.map((column, place) => [column.name, place]));
  const named = (row) => ({
    ...Object.fromEntries(columns.map((column, place) => [column.name, rows[row][place]])),
    date: texts[row][at.date],
  });
  const days = [...rows.keys()].filter((row) => rows[row][at.port] === port).map(named);
  if (!days.length) return null;
  const key = `${days[0].date} to ${days.at(-1).date}. Dashed: safety stock. Red: short.`;
  return [
    [...Map.groupBy(days, (day) => day.box_type)].map(([type, series]) => chart(type, series)),
    h("p", { class: "quiet" }, key),
  ];
}
