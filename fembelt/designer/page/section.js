/** The card that shows the solved belt's section. It stays at its place along the belt while the drive changes. */

import { colour, colourBar } from "./colours.js";
import { byId, flipped, html, refill, svg, viewBox } from "./dom.js";
import { ask } from "./server.js";

/** @import {Design} from "./design.js" */
/** @import {Point, Section, Solved} from "./types.js" */

const TILES = 3000; // about so many in all, into which the cells are cut: SVG cannot blend between four corners
const MOST_CUTS = 10;
const MANY_CELLS = 100; // whose lines would hide the colours

export class SectionCard {
  /** @type {number | null} Of the way round the belt; null while the card is closed. */
  #share = null;
  /** @type {{solved: Solved, sector: number, section: Section} | null} */
  #shown = null;
  /** @type {string | null} The one to whose peak the colours are scaled. */
  #material = null;
  #isAsking = false;
  #slider = byId("section-place", HTMLInputElement);
  #design;
  #listener;

  /**
   * @param {Design} design
   * @param {{changed: () => void, failed: (error: unknown) => void}} listener
   */
  constructor(design, listener) {
    this.#design = design;
    this.#listener = listener;
    this.#slider.oninput = () => this.open(this.#slider.valueAsNumber);
    byId("section-close").onclick = () => this.#close();
    byId("section").onkeydown = (event) => void (event.key === "Escape" && this.#close());
    byId("cut").onclick = () => {
      const stress = this.#design.solved?.belt?.scales.stress.shares;
      if (this.#share !== null) this.#close();
      else if (stress) this.open(Math.max(stress.indexOf(1), 0));
    };
  }

  get sector() {
    const count = this.#design.solved?.belt?.points.length;
    return this.#share === null || !count ? null : Math.round(this.#share * count) % count;
  }

  /** @param {number} sector */
  open(sector) {
    this.#share = sector / (this.#design.solved?.belt?.points.length ?? 1);
    this.#listener.changed();
  }

  render() {
    const [solved, sector, button] = [this.#design.solved, this.sector, byId("cut", HTMLButtonElement)];
    byId("section").hidden = this.#share === null;
    button.disabled = !solved?.belt && this.#share === null;
    button.ariaPressed = String(this.#share !== null);
    if (this.#shown && this.#shown.solved !== solved) this.#shown = null;
    if (!this.#shown)
      this.#clear(solved && !solved.belt ? "This drive has no solved state." : "Waiting for the solve…");
    if (!solved?.belt || sector === null) return;
    this.#slider.max = String(solved.belt.points.length - 1);
    this.#slider.valueAsNumber = sector;
    if (this.#shown?.sector !== sector && !this.#isAsking) this.#ask(solved, sector);
  }

  #close() {
    this.#share = null;
    this.#listener.changed();
    byId("cut").focus();
  }

  /**
   * @param {Solved} solved
   * @param {number} sector
   */
  async #ask(solved, sector) {
    const { signal } = this.#design.asking;
    this.#isAsking = true;
    try {
      const section = await ask("section", { case: this.#design.history.text, sector }, signal);
      this.#shown = { solved, sector, section };
      this.#draw(section);
    } catch (error) {
      if (!signal.aborted) {
        this.#share = null;
        this.#listener.failed(error);
      }
    }
    this.#isAsking = false;
    this.#listener.changed();
  }

  /** @param {string} why */
  #clear(why) {
    byId("section-title").textContent = "Section";
    byId("section-caption").textContent = why;
    byId("section-drawing", SVGSVGElement).replaceChildren();
    for (const id of ["section-materials", "section-scale"]) byId(id).replaceChildren();
  }

  /** @param {Section} section */
  #draw(section) {
    const { corners, stress, material, materials, pulley } = section;
    const highest = materials.reduce((one, other) => (other.peak > one.peak ? other : one));
    const scaled = materials.find(({ name }) => name === this.#material) ?? highest;
    const cuts = Math.min(Math.ceil(Math.sqrt(TILES / corners.length)), MOST_CUTS);
    const isOffTheScale = (/** @type {number | null} */ at) => at === null || materials[at].peak > scaled.peak;
    const tiles = corners.flatMap((cell, index) =>
      isOffTheScale(material[index])
        ? [svg("polygon", { points: flipped(cell), fill: colour(null) })]
        : tilesOf(
            cell,
            stress[index].map((value) => value / (scaled.peak || 1)),
            cuts,
          ),
    );
    const drawing = byId("section-drawing", SVGSVGElement);
    drawing.setAttribute("viewBox", viewBox(corners.flat(), 0.12));
    drawing.replaceChildren(
      svg("polygon", { class: "metal", points: flipped(pulley ?? []) }),
      svg("g", { class: "stress" }, tiles),
      svg(
        "g",
        { class: corners.length > MANY_CELLS ? "cells many" : "cells" },
        corners.map((cell) => svg("polygon", { points: flipped(cell) })),
      ),
    );
    byId("section-title").textContent = section.title;
    byId("section-caption").textContent = section.caption;
    refill(byId("section-scale"), colourBar(["0", scaled.label]));
    const choose = (/** @type {string} */ name) => {
      this.#material = name;
      this.#draw(section);
    };
    refill(
      byId("section-materials"),
      materials.map((one, index) =>
        html(
          "button",
          { "aria-pressed": String(one === scaled), "data-part": index, click: () => choose(one.name) },
          html("span", {}, one.name),
          html("small", {}, one.label),
        ),
      ),
    );
  }
}

/**
 * @param {Point[]} cell
 * @param {number[]} shares  Of the colour scale, at its corners.
 * @param {number} cuts  Each way.
 */
function tilesOf(cell, shares, cuts) {
  /** @type {(values: number[], u: number, v: number) => number} */
  const blend = ([a, b, c, d], u, v) => (1 - v) * (a + u * (b - a)) + v * (d + u * (c - d));
  const [xs, ys] = [0, 1].map((axis) => cell.map((corner) => corner[axis]));
  /** @type {(u: number, v: number) => Point} */
  const at = (u, v) => [blend(xs, u / cuts, v / cuts), blend(ys, u / cuts, v / cuts)];
  return Array.from({ length: cuts * cuts }, (_, index) => {
    const [u, v] = [index % cuts, Math.floor(index / cuts)];
    const points = flipped([at(u, v), at(u + 1, v), at(u + 1, v + 1), at(u, v + 1)]);
    return svg("polygon", { points, fill: colour(blend(shares, (u + 0.5) / cuts, (v + 0.5) / cuts)) });
  });
}
