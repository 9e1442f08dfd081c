/** Putting labels where they hide the least. All in pixels. */

/** @import {Point} from "./types.js" */
/** @typedef {{x: number, y: number, width: number, height: number}} Box  About its middle. */

export const LINE_HEIGHT = 15;
const DIRECTIONS = 16;
const GAP = 9;
const pen = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
pen.font = `11.5px ${getComputedStyle(document.body).fontFamily}`;

export class Labels {
  /** @type {Box[]} */
  #taken = [];
  #size;

  /** @param {{width: number, height: number}} size  Of the drawing. */
  constructor(size) {
    this.#size = size;
  }

  /** @param {Box} box */
  avoid(box) {
    this.#taken.push(box);
  }

  /**
   * @param {Point} start
   * @param {Point} end
   * @param {number} width
   */
  avoidLine([x, y], [endX, endY], width) {
    const count = Math.min(Math.ceil(Math.hypot(endX - x, endY - y) / 12), 100);
    for (let step = 0; step <= count; step++) {
      this.avoid({ x: x + ((endX - x) * step) / count, y: y + ((endY - y) * step) / count, width, height: width });
    }
  }

  /**
   * Beside a disc, as near to the `preferred` direction as is free.
   * @param {string[]} lines
   * @param {Point} centre
   * @param {number} radius
   * @param {number} preferred  In rad, with y downwards.
   * @returns {Box}
   */
  beside(lines, [x, y], radius, preferred) {
    const width = Math.max(...lines.map((line) => pen.measureText(line).width)) + 4;
    const height = LINE_HEIGHT * lines.length;
    const boxes = Array.from({ length: DIRECTIONS }, (_, index) => {
      const turn = ((index % 2 ? 1 : -1) * Math.ceil(index / 2) * 2 * Math.PI) / DIRECTIONS;
      const [cos, sin] = [Math.cos(preferred + turn), Math.sin(preferred + turn)];
      const clamp = (/** @type {number} */ value) => Math.min(Math.max(2.5 * value, -1), 1);
      const box = {
        x: x + (radius + GAP) * cos + (clamp(cos) * width) / 2,
        y: y + (radius + GAP) * sin + (clamp(sin) * height) / 2,
        width,
        height,
      };
      return { box, cost: this.#hidden(box) + 25 * Math.abs(turn) };
    });
    const best = boxes.reduce((one, other) => (other.cost < one.cost ? other : one)).box;
    this.avoid(best);
    return best;
  }

  /**
   * The area that it covers of other things, or that lies outside the drawing.
   * @param {Box} box
   */
  #hidden(box) {
    const { width, height } = this.#size;
    const outside =
      box.width * box.height - overlap(box, { x: width / 2, y: height / 2, width: width - 2 * GAP, height });
    return this.#taken.reduce((sum, other) => sum + overlap(box, other), 2 * outside);
  }
}

/**
 * @param {Box} one
 * @param {Box} other
 */
function overlap(one, other) {
  const shared = (/** @type {number} */ apart, /** @type {number} */ size, /** @type {number} */ otherSize) =>
    Math.max(Math.min((size + otherSize) / 2 - Math.abs(apart), size, otherSize), 0);
  return shared(one.x - other.x, one.width, other.width) * shared(one.y - other.y, one.height, other.height);
}
