// A map that can be zoomed and dragged. Land and routes are drawn once, in degrees, and moved as a
// whole; ports are placed in pixels at each move, so that they keep their size.

import { get } from "./api.js";
import { button, fill, h, svg } from "./dom.js";
import { arrowMarks, portMarks } from "./map_marks.js";

const COLOURS = [
  "#17405e",
  "#a23b72",
  "#4f7d36",
  "#7353ba",
  "#c1121f",
  "#8d6e53",
  "#2f6fd6",
  "#94800a",
];
const SIDES = { A: { colour: "#f0b27a", width: 6 }, B: { colour: "#17405e", width: 1.8 } };
const WORLDS = [-360, 0, 360];
const MOST_PIXELS_A_DEGREE = 400;
const pathOf = (points) => `M${points.map(([east, north]) => `${east} ${-north}`).join("L")}`;
let coasts;

export class MapView {
  view = { east: 0, north: 0, scale: 1 };
  atlas = { ports: [], lines: [] };
  picked = [];
  isLit = null;

  /** The handlers are onPort(id) and onService(name). */
  constructor(handlers) {
    Object.assign(this, handlers);
    [this.land, this.routes, this.marks] = ["land", "routes", "marks"].map((name) =>
      svg("g", { class: name }),
    );
    this.world = svg("g", {}, this.land, this.routes);
    const label = "Map. The arrows move it, plus and minus zoom, and 0 shows it all.";
    this.canvas = svg(
      "svg",
      { tabindex: 0, role: "img", "aria-label": label },
      this.world,
      this.marks,
    );
    this.key = h("p", { class: "key" });
    const zoom = (text, name, act) =>
      button(text, act, { "aria-label": name, title: name, tabindex: -1 });
    this.element = h(
      "div",
      { class: "map" },
      this.canvas,
      this.key,
      h(
        "div",
        { class: "zoom" },
        zoom("+", "Zoom in", () => this.zoom(1.6)),
        zoom("−", "Zoom out", () => this.zoom(1 / 1.6)),
        zoom("□", "Show it all", () => this.fit()),
      ),
    );
    this.canvas.addEventListener(
      "wheel",
      (event) => {
        event.preventDefault();
        this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), event);
      },
      { passive: false },
    );
    this.canvas.addEventListener("pointerdown", (event) => this.press(event));
    this.canvas.addEventListener("keydown", (event) => this.keyed(event));
    new ResizeObserver(() => (this.isMoved ? this.place() : this.fit())).observe(this.element);
  }

  async show(atlas) {
    this.atlas = atlas;
    const pens = [...new Set(atlas.lines.filter((line) => !line.link).map((line) => line.pen))];
    const isTwo = atlas.lines.some((line) => line.service && line.pen && line.pen !== line.service);
    this.isFew = pens.length <= COLOURS.length;
    // Earlier services are drawn wider, so that they show beneath later ones on a shared lane.
    const width = (at) =>
      this.isFew ? 1.8 + (2.6 * (pens.length - 1 - at)) / Math.max(2, pens.length - 1) : 1.1;
    this.pens = new Map(
      pens.map((pen, at) => [
        pen,
        isTwo ? SIDES[pen] : { colour: COLOURS[at % COLOURS.length], width: width(at) },
      ]),
    );
    const swatch = (colour, text, shape) =>
      h("span", {}, h("i", { class: shape, style: { background: colour } }), text);
    fill(
      this.key,
      this.isFew &&
        pens.length > 1 &&
        pens.map((pen) => swatch(this.pens.get(pen).colour, pen, "line")),
      atlas.ports.some((port) => port.balance) && [
        swatch("#1b8a8f", "Surplus of empties"),
        swatch("#d9730d", "Deficit"),
      ],
      [
        ["A", "#d9730d"],
        ["B", "#1b8a8f"],
      ].map(
        ([side, colour]) =>
          atlas.ports.some((port) => port.only_in === side) &&
          swatch(colour, `Called only in ${side}`),
      ),
      atlas.ports.some((port) => port.short) && swatch("#b3261e", "Runs short"),
      !atlas.on_earth && h("span", {}, "The ports have no positions, so they stand on a line."),
    );
    this.highlight(null, []);
    this.fit();
    const outline =
      atlas.on_earth &&
      (await (coasts ??= get("land").then((rings) =>
        rings.map((ring) => `${pathOf(ring)}Z`).join(""),
      )));
    fill(
      this.land,
      outline &&
        WORLDS.map((shift) => svg("path", { d: outline, transform: `translate(${shift})` })),
    );
  }

  /** Bring forward the lines that pass a test, and ring some ports. */
  highlight(isLit, picked) {
    Object.assign(this, { isLit, picked });
    const stroke = (line) => {
      const { colour, width } = (!line.link && this.pens.get(line.pen)) || {
        colour: "#566573",
        width: 1.4,
      };
      const lit = isLit?.(line);
      // A leg that crosses the edge of the map is also drawn coming in at the other.
      const ends =
        this.atlas.ports.find((port) => port.port === line.destination).at[0] -
        line.points.at(-1)[0];
      const shifts = Math.abs(ends) > 180 ? [0, ends] : [0];
      return svg(
        "path",
        {
          d: shifts
            .map((shift) => pathOf(line.points.map(([east, north]) => [east + shift, north])))
            .join(""),
          stroke: colour,
          "stroke-width": lit ? Math.max(width, 3) : width,
          "stroke-dasharray": line.link && "6 4",
          opacity: isLit ? (lit ? 1 : 0.12) : this.isFew ? 0.9 : 0.5,
          "data-service": line.service,
          class: lit && "lit",
        },
        svg("title", {}, `${line.service ?? line.pen}: ${line.origin} > ${line.destination}`),
      );
    };
    fill(
      this.routes,
      this.atlas.lines.toSorted((a, b) => (isLit ? isLit(a) - isLit(b) : 0)).map(stroke),
    );
    this.place();
  }

  get size() {
    return [this.element.clientWidth, this.element.clientHeight];
  }

  fit() {
    const points = [
      ...this.atlas.ports.map((port) => port.at).filter(Boolean),
      ...this.atlas.lines.flatMap((line) => line.points),
    ];
    const span = (axis) =>
      (points.length
        ? points
        : [
            [-170, -50],
            [170, 70],
          ]
      ).reduce(
        ([low, high], p) => [Math.min(low, p[axis]), Math.max(high, p[axis])],
        [Infinity, -Infinity],
      );
    const [[west, east], [south, north], [width, height]] = [span(0), span(1), this.size];
    const scale = Math.min(
      (width - Math.min(130, width / 4)) / Math.min(Math.max(east - west, 12), 360),
      (height - 56) / Math.max(north - south, 8),
    );
    this.view = {
      east: (west + east) / 2,
      north: (south + north) / 2,
      scale: Math.max(scale, 0.3),
    };
    this.isMoved = false;
    this.place();
  }

  /** Around the pointer if there is one, so that the place under it stays there. */
  zoom(factor, pointer) {
    const box = this.canvas.getBoundingClientRect();
    const [x, y] = pointer
      ? [pointer.clientX - box.left - box.width / 2, pointer.clientY - box.top - box.height / 2]
      : [0, 0];
    this.move(x, y);
    this.view.scale = Math.min(
      MOST_PIXELS_A_DEGREE,
      Math.max(Math.min(this.view.scale, box.width / 420), this.view.scale * factor),
    );
    this.move(-x, -y);
    this.place();
  }

  move(x, y) {
    this.view.east += x / this.view.scale;
    this.view.north -= y / this.view.scale;
    this.isMoved = true;
  }

  place() {
    const [{ east, north, scale }, [width, height]] = [this.view, this.size];
    const pixel = (point) => [
      width / 2 + scale * (point[0] - east),
      height / 2 - scale * (point[1] - north),
    ];
    this.world.setAttribute("transform", `translate(${pixel([0, 0])}) scale(${scale})`);
    const lines = this.atlas.lines.filter(this.isLit ?? (() => this.isFew));
    const lit =
      this.isLit &&
      new Set([...this.picked, ...lines.flatMap((line) => [line.origin, line.destination])]);
    fill(
      this.marks,
      arrowMarks(lines, this.pens, pixel),
      portMarks(this.atlas.ports, pixel, this.size, lit, this.picked),
    );
  }

  press(down) {
    const { port, service } = down.target.closest("[data-port], [data-service]")?.dataset ?? {};
    const drag = new AbortController();
    let last = down;
    addEventListener(
      "pointermove",
      (event) => {
        if (
          last === down &&
          Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) < 4
        )
          return;
        this.move(last.clientX - event.clientX, last.clientY - event.clientY);
        last = event;
        this.place();
      },
      { signal: drag.signal },
    );
    addEventListener(
      "pointerup",
      () => {
        drag.abort();
        if (last === down && port) this.onPort?.(port);
        else if (last === down && service) this.onService?.(service);
      },
      { signal: drag.signal },
    );
  }

  keyed(event) {
    const step = {
      ArrowLeft: [-60, 0],
      ArrowRight: [60, 0],
      ArrowUp: [0, -60],
      ArrowDown: [0, 60],
    }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || factor || event.key === "0")) return;
    event.preventDefault();
    if (event.key === "0") return this.fit();
    if (step) this.move(...step);
    this.zoom(factor ?? 1);
  }
}
