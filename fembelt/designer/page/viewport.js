/** Between the drive's millimetres, with y upwards, and the pixels of the drawing. */

/** @import {Drawing, Point} from "./types.js" */

const LEAST_SCALE = 1e-3; // pixels a millimetre: the largest layout fits
const MOST_SCALE = 100;
const MARGIN = { x: 70, top: 78, bottom: 74 }; // pixels, for labels and tools

export class Viewport {
  /** @type {Point} The place in the middle. */
  centre = [0, 0];
  scale = 1;
  width = 1;
  height = 1;

  /**
   * @param {Point} point
   * @returns {Point}
   */
  pixel([x, y]) {
    return [this.width / 2 + (x - this.centre[0]) * this.scale, this.height / 2 - (y - this.centre[1]) * this.scale];
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  place([x, y]) {
    return [this.centre[0] + (x - this.width / 2) / this.scale, this.centre[1] - (y - this.height / 2) / this.scale];
  }

  /** @param {Point} pixels */
  pan([x, y]) {
    this.centre = [this.centre[0] - x / this.scale, this.centre[1] + y / this.scale];
  }

  /**
   * @param {number} factor
   * @param {Point} [about]  The pixel that stays.
   */
  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const place = this.place(about);
    this.scale = Math.min(Math.max(this.scale * factor, LEAST_SCALE), MOST_SCALE);
    const [x, y] = this.pixel(place);
    this.pan([about[0] - x, about[1] - y]);
  }

  /** @param {Drawing} drawing */
  fit(drawing) {
    const [[left, bottom], [right, top]] = extent(drawing);
    const room = [this.width - 2 * MARGIN.x, this.height - MARGIN.top - MARGIN.bottom].map((side) =>
      Math.max(side, 40),
    );
    this.scale = Math.max(Math.min(room[0] / (right - left), room[1] / (top - bottom)), LEAST_SCALE);
    this.centre = [(left + right) / 2, (bottom + top) / 2];
  }

  /** @param {Drawing} drawing */
  holds(drawing) {
    const corners = extent(drawing).map((corner) => this.pixel(corner));
    return corners.every(([x, y]) => x >= 0 && x <= this.width && y >= 0 && y <= this.height);
  }

  /**
   * The least of 1, 2, 5, 10 ... units that takes up so many pixels.
   * @param {number} pixels
   * @param {number} unit  In mm.
   */
  roundStep(pixels, unit) {
    const least = pixels / this.scale / unit;
    const decade = 10 ** Math.floor(Math.log10(least));
    return Number((decade * ([1, 2, 5].find((step) => step * decade >= least) ?? 10)).toPrecision(1));
  }
}

/**
 * @param {Drawing} drawing
 * @returns {[Point, Point]}
 */
function extent({ pulleys, back, mover }) {
  const discs = pulleys.map(({ centre, radius, rim }) => ({ centre, reach: Math.max(rim, radius + back) }));
  if (mover?.pivot) discs.push({ centre: mover.pivot, reach: 0 });
  const along = (/** @type {number} */ axis, /** @type {number} */ sign) =>
    sign * Math.max(...discs.map(({ centre, reach }) => sign * centre[axis] + reach));
  return [
    [along(0, -1), along(1, -1)],
    [along(0, 1), along(1, 1)],
  ];
}
