/** The drive as SVG, in pixels. An element that can be pointed at or focused has a `data-part`. */

import { colour } from "./colours.js";
import { svg } from "./dom.js";
import { Labels, LINE_HEIGHT } from "./labels.js";

/** @import {Box} from "./labels.js" */
/** @import {Viewport} from "./viewport.js" */
/** @import {Drawing, Mover, Point, Pulley, Span} from "./types.js" */
/** @typedef {{points: Point[], shares: (number | null)[]}} Colouring */

const THINNEST_BELT = 6;
const HANDLE = 8; // the radius of a button that adds a pulley
const SMALLEST_TOOTHED = 8; // the radius of a pulley whose teeth can still be seen
const SWING = 9; // of a span that resonates, beyond the belt's edge
const LONGEST_NAME = 28;

/**
 * @param {Viewport} viewport
 * @param {number} step  In mm.
 */
export function grid(viewport, step) {
  const [left, top] = viewport.place([0, 0]);
  const [right, bottom] = viewport.place([viewport.width, viewport.height]);
  const paths = { minor: "", major: "", axis: "" };
  const kind = (/** @type {number} */ count) => (count === 0 ? "axis" : count % 5 ? "minor" : "major");
  for (let count = Math.ceil(left / step); count * step <= right; count++) {
    paths[kind(count)] += `M${Math.round(viewport.pixel([count * step, 0])[0]) + 0.5} 0V${viewport.height}`;
  }
  for (let count = Math.ceil(bottom / step); count * step <= top; count++) {
    paths[kind(count)] += `M0 ${Math.round(viewport.pixel([0, count * step])[1]) + 0.5}H${viewport.width}`;
  }
  return svg(
    "g",
    { class: "grid" },
    Object.entries(paths).map(([name, d]) => svg("path", { class: name, d })),
  );
}

export class Shapes {
  /**
   * @param {Drawing} drawing
   * @param {Viewport} viewport
   */
  constructor(drawing, viewport) {
    this.drawing = drawing;
    this.viewport = viewport;
    this.thickness = Math.max((drawing.back + drawing.inside) * viewport.scale, THINNEST_BELT);
    /** From the datum line to the middle of the belt, towards its back. */
    this.offset = ((drawing.back - drawing.inside) * viewport.scale) / 2;
  }

  /** @param {number} selected */
  pulleys(selected) {
    return this.drawing.pulleys.map((pulley, index) => {
      const [x, y] = this.viewport.pixel(pulley.centre);
      const rim = Math.max(pulley.rim * this.viewport.scale, 5);
      const hub = Math.min(Math.max(0.22 * rim, 3), 26);
      const scaled = (/** @type {Point} */ [x, y]) => [x * this.viewport.scale, -y * this.viewport.scale];
      const kinds = { pulley: true, driver: !index, selected: index === selected, "at-fault": pulley.at_fault };
      return svg(
        "g",
        {
          class: classes(kinds),
          transform: `translate(${x} ${y})`,
          "data-part": `pulley ${index}`,
          tabindex: 0,
          role: "button",
          "aria-label": `Pulley ${pulley.name}`,
          "aria-description": "Arrow keys move it, and Delete removes it.",
        },
        svg("circle", { class: "halo", r: rim + this.thickness / 2 + 3 }),
        pulley.outline && rim > SMALLEST_TOOTHED
          ? svg("polygon", { class: "rim", points: pulley.outline.map(scaled).join(" ") })
          : svg("circle", { class: "rim", r: rim }),
        svg("circle", { class: "web", r: (pulley.outline ? 0.66 : 0.76) * rim }),
        svg("circle", { class: "hub", r: hub }),
        svg("path", { class: "cross", d: `M${-1.5 * hub} 0H${1.5 * hub}M0 ${-1.5 * hub}V${1.5 * hub}` }),
        !index && rim > 24 && turning(0.52 * rim, pulley.on_back !== this.drawing.clockwise),
      );
    });
  }

  /** @param {Colouring | null} colouring */
  belt(colouring) {
    const { spans, pulleys } = this.drawing;
    const ends = spans.map((span) => this.#ends(span));
    const parts = ends.map(([start, end], index) => {
      const next = (index + 1) % spans.length;
      const [{ radius, on_back }, { wrap }] = [pulleys[spans[index].to], spans[index]];
      const bend = radius * this.viewport.scale + (on_back ? -this.offset : this.offset);
      const flags = `${Number(wrap > Math.PI)} ${Number(on_back !== this.drawing.clockwise)}`;
      return `${index ? "L" : "M"}${start}L${end}A${bend} ${bend} 0 ${flags} ${ends[next][0]}`;
    });
    const outline = `${parts.join("")}Z`;
    const width = { "stroke-width": this.thickness };
    return svg(
      "g",
      { class: classes({ belt: true, coloured: Boolean(colouring) }) },
      colouring
        ? this.#coloured(colouring)
        : [svg("path", { class: "body", d: outline, ...width }), svg("path", { class: "cord", d: outline })],
      ends.map(
        ([start, end], index) =>
          spans[index].at_fault && svg("path", { class: "at-fault", d: `M${start}L${end}`, ...width }),
      ),
      ends.map(([start, end], index) => standingWave(start, end, spans[index].harmonic, this.thickness / 2 + SWING)),
      ends.map(([start, end]) => distance(start, end) > 60 && chevron(between(start, end, 0.78), heading(start, end))),
      svg("path", { class: "reach", d: outline, "stroke-width": this.thickness + 4, "data-part": "belt" }),
    );
  }

  /** Two for each span: a pulley goes inside the belt, or on its back. */
  handles() {
    const { spans, pulleys } = this.drawing;
    return spans.flatMap((span) => {
      const names = `${pulleys[span.from].name} to ${pulleys[span.to].name}`;
      return this.#handles(span).map(([x, y], onBack) => {
        const label = `Add ${onBack ? "an idler on the back of" : "a pulley inside"} the span from ${names}`;
        const part = `add ${span.from} ${onBack ? "back" : "inside"}`;
        return svg(
          "g",
          { class: "add", transform: `translate(${x} ${y})`, "data-part": part, tabindex: 0, role: "button" },
          svg("title", {}, label),
          svg("circle", { r: HANDLE }),
          svg("path", { d: "M-4 0H4M0 -4V4" }),
        );
      });
    });
  }

  /** A slide's slot, a tensioner's push or its arm, and the place that the case gives its pulley. */
  mover() {
    const { mover, pulleys } = this.drawing;
    if (!mover) return null;
    const pulley = pulleys[mover.pulley];
    const [centre, start] = [this.viewport.pixel(pulley.centre), this.viewport.pixel(mover.start)];
    const rim = pulley.rim * this.viewport.scale;
    return svg(
      "g",
      { class: "mover" },
      distance(centre, start) > 6 && svg("circle", { class: "ghost", cx: start[0], cy: start[1], r: rim }),
      mover.pivot ? arm(centre, this.viewport.pixel(mover.pivot), mover, pulley) : guide(centre, rim, mover),
    );
  }

  /** @param {Box[]} tools  That lie over the drawing. */
  labels(tools) {
    const { pulleys, spans, mover } = this.drawing;
    const labels = new Labels(this.viewport);
    const reach = (/** @type {Pulley} */ pulley) => pulley.rim * this.viewport.scale + (pulley.on_back ? 0 : 3);
    const disc = (/** @type {Point} */ [x, y], /** @type {number} */ size) =>
      labels.avoid({ x, y, width: size, height: size });
    for (const box of tools) labels.avoid(box);
    for (const pulley of pulleys) disc(this.viewport.pixel(pulley.centre), 1.6 * reach(pulley));
    if (mover?.pivot)
      labels.avoidLine(this.viewport.pixel(pulleys[mover.pulley].centre), this.viewport.pixel(mover.pivot), 14);
    for (const span of spans) {
      labels.avoidLine(...this.#ends(span), this.thickness + 6);
      for (const handle of this.#handles(span)) disc(handle, 2 * HANDLE);
    }
    const ofPulleys = pulleys.map((pulley) => {
      const signs = [...pulley.name];
      const name = signs.length > LONGEST_NAME ? `${signs.slice(0, LONGEST_NAME - 1).join("")}…` : pulley.name;
      const [lines, away] = [[name, ...pulley.lines], pulley.on_back ? -pulley.pull : Math.PI - pulley.pull];
      const box = labels.beside(lines, this.viewport.pixel(pulley.centre), reach(pulley), away);
      return label(lines, box, classes({ "of-pulley": true, "at-fault": pulley.at_fault }));
    });
    const ofSpans = spans.map((span) => {
      const [start, end] = this.#ends(span);
      const clear = this.thickness / 2 + (this.#handles(span).length ? 2 * HANDLE : -4);
      const box =
        span.label && labels.beside([span.label], between(start, end, 0.5), clear, this.#outwards(start, end));
      return box ? label([span.label], box, "of-span") : null;
    });
    return svg("g", { class: "labels" }, ofPulleys, ofSpans);
  }

  /**
   * Where the section is cut.
   * @param {Point[]} points
   * @param {number} sector
   */
  cut(points, sector) {
    const { pixel, outwards } = this.#along(points, sector);
    const ends = [-1, 1].map((side) => shifted(pixel, outwards, side * (this.thickness / 2 + 10)));
    return svg("path", { class: "cut", d: `M${ends[0]}L${ends[1]}` });
  }

  /** @param {Colouring} colouring */
  #coloured({ points, shares }) {
    const pixels = points.map((_, index) => this.#along(points, index).pixel);
    const at = (/** @type {number} */ index) => pixels[(index + pixels.length) % pixels.length];
    /** @type {{stroke: string, d: string}[]} */
    const runs = [];
    shares.forEach((share, index) => {
      const stroke = colour(share);
      if (runs.at(-1)?.stroke !== stroke) runs.push({ stroke, d: `M${between(at(index - 1), at(index), 0.3)}` });
      runs[runs.length - 1].d += `L${at(index)}L${between(at(index), at(index + 1), 0.5)}`;
    });
    return [
      svg("path", { class: "edge", d: `M${pixels.join("L")}Z`, "stroke-width": this.thickness + 1.5 }),
      ...runs.map((run) => svg("path", { ...run, "stroke-width": this.thickness })),
    ];
  }

  /**
   * @param {Point[]} points  On the datum line.
   * @param {number} index
   */
  #along(points, index) {
    const [behind, here, ahead] = [-1, 0, 1].map((step) =>
      this.viewport.pixel(points[(index + step + points.length) % points.length]),
    );
    const outwards = this.#outwards(behind, ahead);
    return { pixel: shifted(here, outwards, this.offset), outwards };
  }

  /**
   * @param {Span} span
   * @returns {[Point, Point]}
   */
  #ends(span) {
    const [start, end] = [this.viewport.pixel(span.start), this.viewport.pixel(span.end)];
    const outwards = this.#outwards(start, end);
    return [shifted(start, outwards, this.offset), shifted(end, outwards, this.offset)];
  }

  /**
   * Inside, and on the back. A short span has no room for them.
   * @param {Span} span
   */
  #handles(span) {
    const [start, end] = this.#ends(span);
    const sides = distance(start, end) > 5 * HANDLE ? [-1, 1] : [];
    const gap = this.thickness / 2 + HANDLE + 4;
    return sides.map((side) => shifted(between(start, end, 0.5), this.#outwards(start, end), side * gap));
  }

  /**
   * The direction of the belt's back, where it travels from `start` to `end`.
   * @param {Point} start
   * @param {Point} end
   */
  #outwards(start, end) {
    return heading(start, end) + (this.drawing.clockwise ? -Math.PI / 2 : Math.PI / 2);
  }
}

/**
 * @param {Point} centre
 * @param {Point} pivot
 * @param {Mover} mover
 * @param {Pulley} pulley
 */
function arm(centre, pivot, mover, pulley) {
  const part = { "data-part": `pivot ${mover.pulley}`, tabindex: 0, role: "button" };
  return [
    svg("path", { class: "arm", d: `M${centre}L${pivot}` }),
    svg("circle", {
      class: "pivot",
      cx: pivot[0],
      cy: pivot[1],
      r: 6,
      "aria-label": `Pivot of ${pulley.name}`,
      ...part,
    }),
  ];
}

/**
 * @param {Point} centre
 * @param {number} rim
 * @param {Mover} mover
 */
function guide([x, y], rim, mover) {
  const reach = Math.max(0.66 * rim, 12);
  const slot = `M${-reach} -4H${reach}a4 4 0 0 1 0 8H${-reach}a4 4 0 0 1 0 -8Z`;
  const push = `M${-reach} 0H${reach}m-7 -5l7 5l-7 5`;
  const transform = `translate(${x} ${y}) rotate(${(-mover.heading * 180) / Math.PI})`;
  return svg("path", { class: mover.is_pushed ? "push" : "slot", d: mover.is_pushed ? push : slot, transform });
}

/**
 * The two extremes of a span that swings in that harmonic, if it has one.
 * @param {Point} start
 * @param {Point} end
 * @param {number | null} harmonic
 * @param {number} amplitude
 */
function standingWave(start, end, harmonic, amplitude) {
  if (!harmonic) return null;
  const across = heading(start, end) + Math.PI / 2;
  const loops = Array.from({ length: harmonic }, (_, loop) => {
    const [from, middle, to] = [0, 0.5, 1].map((share) => between(start, end, (loop + share) / harmonic));
    return [-2, 2].map((side) => `M${from}Q${shifted(middle, across, side * amplitude)} ${to}`);
  });
  return svg("path", { class: "wave", d: loops.flat().join("") });
}

/**
 * The driver's sense of rotation.
 * @param {number} radius
 * @param {boolean} isClockwise
 */
function turning(radius, isClockwise) {
  const d = `M${radius} 0A${radius} ${radius} 0 0 0 0 ${-radius}m6 -4l-6 4l5 5`;
  return svg("path", { class: "turning", d, transform: isClockwise ? "scale(-1 1)" : undefined });
}

/**
 * @param {Point} pixel
 * @param {number} direction
 */
function chevron([x, y], direction) {
  const transform = `translate(${x} ${y}) rotate(${(direction * 180) / Math.PI})`;
  return svg("path", { class: "chevron", d: "M-4 -3.5L4 0L-4 3.5L-2 0Z", transform });
}

/**
 * @param {string[]} lines
 * @param {Box} box
 * @param {string} kind
 */
function label(lines, { x, y, height }, kind) {
  const baseline = (/** @type {number} */ index) => y - height / 2 + (index + 0.76) * LINE_HEIGHT;
  return svg(
    "text",
    { class: kind },
    lines.map((line, index) => svg("tspan", { x, y: baseline(index) }, line)),
  );
}

/** @param {Record<string, boolean>} kinds */
function classes(kinds) {
  return Object.keys(kinds)
    .filter((kind) => kinds[kind])
    .join(" ");
}

/** @type {(start: Point, end: Point) => number} */
export const distance = (start, end) => Math.hypot(end[0] - start[0], end[1] - start[1]);

/** @type {(start: Point, end: Point) => number} */
const heading = (start, end) => Math.atan2(end[1] - start[1], end[0] - start[0]);

/** @type {(start: Point, end: Point, share: number) => Point} */
const between = ([x, y], end, share) => [x + share * (end[0] - x), y + share * (end[1] - y)];

/** @type {(point: Point, direction: number, by: number) => Point} */
const shifted = ([x, y], direction, by) => [x + by * Math.cos(direction), y + by * Math.sin(direction)];
