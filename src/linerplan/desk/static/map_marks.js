// What the map draws in pixels: ports, their names, and arrowheads on the legs.

import { svg, whole } from "./dom.js";

const LETTER_WIDTH = 6.8;
const overlap = (a, b) => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

/** Two fifths along a leg, so that those of the way out and back do not meet. */
export function arrowMarks(lines, pens, pixel) {
  return lines.map((line) => {
    const points = line.points.map(pixel);
    const steps = points.slice(1).map(([x, y], at) => [x - points[at][0], y - points[at][1]]);
    const length = steps.reduce((sum, step) => sum + Math.hypot(...step), 0);
    if (length < 50) return null;
    let left = 0.4 * length;
    const at = steps.findIndex((step) => (left -= Math.hypot(...step)) < 0);
    const [[dx, dy], [x, y]] = [steps[at], points[at + 1]];
    const back = left / Math.hypot(dx, dy);
    const transform = `translate(${x + back * dx} ${y + back * dy}) rotate(${(Math.atan2(dy, dx) * 180) / Math.PI})`;
    return svg("path", {
      d: "M6 0L-4 4.5V-4.5Z",
      class: "arrow",
      transform,
      fill: pens.get(line.pen)?.colour ?? "#566573",
    });
  });
}

/** The name on the first side of its port where it hides nothing, if there is such a side. */
function label(text, [x, y], radius, taken, [width, height]) {
  const half = (LETTER_WIDTH * text.length) / 2;
  const [across, up] = [half + radius + 4, radius + 10];
  for (const [dx, dy] of [
    [across, 0],
    [-across, 0],
    [0, -up],
    [0, up],
    [half, -up],
    [-half, up],
    [half, up],
    [-half, -up],
  ]) {
    const box = [x + dx - half, y + dy - 7, x + dx + half, y + dy + 7];
    if (
      box[0] < 0 ||
      box[1] < 0 ||
      box[2] > width ||
      box[3] > height ||
      taken.some((other) => overlap(box, other))
    )
      continue;
    taken.push(box);
    return svg("text", { x: x + dx, y: y + dy }, text);
  }
  return null;
}

/** `lit` is the set of ports to bring forward, or null for all; `picked` are ringed. */
export function portMarks(ports, pixel, size, lit, picked) {
  const most = ports.reduce((largest, port) => Math.max(largest, Math.abs(port.balance)), 0) || 1;
  const rank = (port) =>
    8 * (picked.includes(port.port) || Boolean(port.only_in || port.short)) +
    4 * Boolean(lit?.has(port.port)) +
    2 * port.called +
    Math.abs(port.balance) / most;
  const inView = ports
    .filter((port) => port.at)
    .map((port) => ({
      port,
      at: pixel(port.at),
      radius: port.only_in || port.short ? 7 : 4 + 5 * Math.sqrt(Math.abs(port.balance) / most),
    }))
    .filter(({ at: [x, y] }) => x > -10 && y > -10 && x < size[0] + 10 && y < size[1] + 10)
    .sort((a, b) => rank(b.port) - rank(a.port));
  const taken = inView
    .filter(({ port }) => !lit || lit.has(port.port))
    .map(({ at: [x, y], radius }) => [
      x - radius + 1,
      y - radius + 1,
      x + radius - 1,
      y + radius - 1,
    ]);
  taken.push([size[0] - 96, 0, size[0], 36]); // The zoom buttons.
  const marks = inView.map(({ port, at, radius }, place) => {
    const isDim = lit && !lit.has(port.port);
    const kind = port.short
      ? "short"
      : port.only_in
        ? `only-${port.only_in}`
        : !port.called
          ? "uncalled"
          : port.balance > 0
            ? "surplus"
            : port.balance < 0
              ? "deficit"
              : "";
    const balance = port.balance
      ? `: ${port.balance > 0 ? "surplus" : "deficit"} of ${whole(Math.abs(port.balance))}`
      : "";
    return svg(
      "g",
      {
        class: `port ${kind} ${isDim ? "dim" : ""} ${picked.includes(port.port) ? "picked" : ""}`,
        "data-port": port.port,
      },
      svg(
        "title",
        {},
        `${port.name ?? port.port} (${port.port})${balance}${port.called ? "" : ", not called"}`,
      ),
      svg("circle", { cx: at[0], cy: at[1], r: radius }),
      !isDim && place < 80 && label((port.name ?? port.port).slice(0, 22), at, radius, taken, size),
    );
  });
  return marks.reverse();
}
