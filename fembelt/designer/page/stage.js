/** The drawing, and what the pointer and the keyboard do on it. */

import { colourBar } from "./colours.js";
import { byId, focusPart, html, press, refill, show } from "./dom.js";
import { distance, grid, Shapes } from "./shapes.js";
import { Viewport } from "./viewport.js";

/** @import {Design} from "./design.js" */
/** @import {Box} from "./labels.js" */
/** @import {SectionCard} from "./section.js" */
/** @import {Drawing, Point} from "./types.js" */
/** @typedef {{move: (pixels: Point) => void, end: () => void, cancel: () => void}} Gesture */

// In pixels
const GRID = 22; // at least, between its lines
const SNAP = 2.5; // at least, between the places that a dragged pulley takes
const CLICK = 3; // at most, for a press that is no drag
const PAN = 40; // for a key

const ZOOM = 1.3;
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export class Stage {
  #svg = byId("drawing", SVGSVGElement);
  #viewport = new Viewport();
  /** @type {Drawing | null} The last that there was. */
  #drawing = null;
  /** @type {unknown[]} All that decides what is drawn. */
  #drawn = [];
  /** @type {Box[]} What lies over the drawing, and would hide a label. */
  #tools = [];
  #colourBy = "tension";
  #isFitted = true; // until the user pans, zooms or drags
  /** @type {{start: Point, last: Point, part: string[], gesture: Gesture | null} | null} */
  #press = null;
  #design;
  #section;
  #selection;

  /**
   * @param {Design} design
   * @param {SectionCard} section
   * @param {{index: number, select: (index: number) => void}} selection  Of a pulley.
   */
  constructor(design, section, selection) {
    this.#design = design;
    this.#section = section;
    this.#selection = selection;
    this.#svg.addEventListener("pointerdown", (event) => this.#pressed(event));
    this.#svg.addEventListener("pointermove", (event) => this.#moved(event));
    this.#svg.addEventListener("pointerup", () => this.#released());
    this.#svg.addEventListener("pointercancel", () => this.#cancelled());
    this.#svg.addEventListener("keydown", (event) => this.#keyed(event));
    this.#svg.addEventListener("wheel", (event) => this.#wheeled(event), { passive: false });
    byId("zoom-in").onclick = () => this.#zoom(ZOOM);
    byId("zoom-out").onclick = () => this.#zoom(1 / ZOOM);
    byId("zoom-fit").onclick = () => this.fit();
    for (const button of byId("colours").querySelectorAll("button")) {
      button.onclick = () => {
        this.#colourBy = button.value;
        this.render();
      };
    }
    this.#measure();
    new ResizeObserver(() => {
      this.#measure();
      if (this.#isFitted) this.fit();
      else this.render();
    }).observe(this.#svg);
  }

  fit() {
    const drawing = this.#design.view?.drawing ?? this.#drawing;
    if (drawing) this.#viewport.fit(drawing);
    this.#isFitted = true;
    this.render();
  }

  /** After a change that may have put a pulley out of sight, unless the user is looking at a detail. */
  keepInSight() {
    const drawing = this.#design.view?.drawing;
    const wasInSight = !this.#drawing || this.#viewport.holds(this.#drawing);
    if (drawing && (!this.#drawing || (wasInSight && !this.#viewport.holds(drawing)))) this.fit();
  }

  render() {
    const { view, solved } = this.#design;
    const drawing = (this.#drawing = solved?.drawing ?? view?.drawing ?? this.#drawing);
    const [belt, sector] = [solved?.belt, this.#section.sector];
    const scale = belt?.scales[this.#colourBy];
    this.#showTools(Boolean(drawing && !view?.drawing));
    const { centre, ...measures } = this.#viewport;
    const state = [drawing, view?.drawing, scale, sector, this.#selection.index, ...centre, ...Object.values(measures)];
    if (!drawing || state.every((part, index) => part === this.#drawn[index])) return;
    this.#drawn = state;
    const step = this.#viewport.roundStep(GRID, drawing.unit.size);
    const shapes = new Shapes(drawing, this.#viewport);
    byId("grid-size").textContent = `Grid ${step} ${drawing.unit.name}`;
    refill(
      this.#svg,
      grid(this.#viewport, step * drawing.unit.size),
      shapes.pulleys(this.#selection.index),
      shapes.mover(),
      drawing.spans.length > 0 && shapes.belt(belt && scale ? { points: belt.points, shares: scale.shares } : null),
      belt && sector !== null && shapes.cut(belt.points, sector),
      view?.drawing && shapes.labels(this.#tools),
      view?.drawing && shapes.handles(),
    );
  }

  /** @param {boolean} isOutdated */
  #showTools(isOutdated) {
    const scale = this.#design.solved?.belt?.scales[this.#colourBy];
    press(byId("colours"), this.#colourBy);
    byId("undrawn").hidden = !isOutdated;
    this.#svg.classList.toggle("outdated", isOutdated);
    byId("legend").classList.toggle("unused", !scale);
    if (scale)
      show(byId("legend"), [scale.title, scale.ticks], () => [html("p", {}, scale.title), colourBar(scale.ticks)]);
  }

  #measure() {
    const frame = this.#svg.getBoundingClientRect();
    Object.assign(this.#viewport, { width: frame.width, height: frame.height });
    this.#tools = ["colours", "zoom", "legend", "grid-size"].map((id) => {
      const { left, top, width, height } = byId(id).getBoundingClientRect();
      return { x: left - frame.left + width / 2, y: top - frame.top + height / 2, width, height };
    });
  }

  /**
   * @param {MouseEvent} event
   * @returns {Point}
   */
  #pixel(event) {
    const { left, top } = this.#svg.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** @param {Event} event */
  #part(event) {
    const part = this.#design.view?.drawing && event.target instanceof Element && event.target.closest("[data-part]");
    return (part && part.getAttribute("data-part")?.split(" ")) || [];
  }

  /** @param {PointerEvent} event */
  #pressed(event) {
    if (event.button > 1 || this.#press) return;
    const part = event.button ? [] : this.#part(event);
    event.preventDefault();
    this.#svg.setPointerCapture(event.pointerId);
    this.#press = { start: this.#pixel(event), last: this.#pixel(event), part, gesture: null };
    this.#svg.focus({ preventScroll: true });
    if (part[0] === "pulley" || part[0] === "pivot") this.#selection.select(Number(part[1]));
    focusPart(this.#svg, part.join(" "));
  }

  /** @param {PointerEvent} event */
  #moved(event) {
    const [press, pixel] = [this.#press, this.#pixel(event)];
    if (!press || (!press.gesture && distance(press.start, pixel) <= CLICK)) return;
    const isPulley = press.part[0] === "pulley" || press.part[0] === "pivot";
    press.gesture ??= isPulley ? this.#dragging(press.part, press.start) : this.#panning(press);
    this.#isFitted = false;
    press.gesture.move(pixel);
    press.last = pixel;
  }

  #released() {
    const press = this.#press;
    this.#press = null;
    if (press?.gesture) press.gesture.end();
    else if (press) this.#activate(press.part, this.#viewport.place(press.start));
  }

  #cancelled() {
    this.#press?.gesture?.cancel();
    this.#press = null;
  }

  /**
   * @param {string[]} part
   * @param {Point} start
   * @returns {Gesture}
   */
  #dragging([part, index], start) {
    const [drag, from] = [this.#design.drag(), this.#viewport.place(start)];
    const move = (/** @type {Point} */ pixel) => {
      const [x, y] = this.#viewport.place(pixel);
      drag.move({ do: "drag", part, pulley: Number(index), by: [x - from[0], y - from[1]], step: this.#snap() });
    };
    return { ...drag, move };
  }

  /**
   * @param {{last: Point}} press
   * @returns {Gesture}
   */
  #panning(press) {
    const move = (/** @type {Point} */ [x, y]) => this.#pan([x - press.last[0], y - press.last[1]]);
    return { move, end() {}, cancel() {} };
  }

  /**
   * @param {string[]} part
   * @param {Point} [place]
   */
  #activate([kind, span, side], place) {
    const points = this.#design.solved?.belt?.points;
    if (kind === "add") {
      const added = this.#design.act({ do: "add", span: Number(span), side });
      added.then(() => focusPart(this.#svg, `pulley ${this.#selection.index}`));
    } else if (kind === "belt" && points && place) {
      const gaps = points.map((point) => distance(point, place));
      this.#section.open(gaps.indexOf(gaps.reduce((least, gap) => Math.min(least, gap))));
    }
  }

  /** @param {KeyboardEvent} event */
  #keyed(event) {
    const [part, arrow] = [this.#part(event), ARROWS[event.key]];
    const [isMovable, pulley] = [part[0] === "pulley" || part[0] === "pivot", Number(part[1])];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") this.#cancelled();
    else if (this.#press) return;
    else if (arrow && isMovable) {
      const by = arrow.map((sign) => sign * this.#snap() * (event.shiftKey ? 10 : 1));
      this.#selection.select(pulley);
      this.#design.act({ do: "drag", part: part[0], pulley, by, step: this.#snap() });
    } else if (arrow) this.#pan([-PAN * arrow[0], PAN * arrow[1]]);
    else if (["Delete", "Backspace"].includes(event.key) && part[0] === "pulley") {
      this.#design.act({ do: "remove", pulley }).then(() => focusPart(this.#svg, `pulley ${this.#selection.index}`));
    } else if (["Enter", " "].includes(event.key) && isMovable) this.#selection.select(pulley);
    else if (["Enter", " "].includes(event.key)) this.#activate(part);
    else if (["+", "=", "-"].includes(event.key)) this.#zoom(event.key === "-" ? 1 / ZOOM : ZOOM);
    else if (event.key === "0") this.fit();
    else return;
    event.preventDefault();
  }

  /** @param {WheelEvent} event */
  #wheeled(event) {
    const notches = event.deltaY / (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 100 : 3);
    event.preventDefault();
    this.#zoom(ZOOM ** (-notches / 2), this.#pixel(event));
  }

  /** In mm. */
  #snap() {
    const unit = this.#drawing?.unit.size ?? 1;
    return this.#viewport.roundStep(SNAP, unit) * unit;
  }

  /** @param {Point} pixels */
  #pan(pixels) {
    this.#viewport.pan(pixels);
    this.#isFitted = false;
    this.render();
  }

  /**
   * @param {number} factor
   * @param {Point} [about]
   */
  #zoom(factor, about) {
    this.#viewport.zoom(factor, about);
    this.#isFitted = false;
    this.render();
  }
}
