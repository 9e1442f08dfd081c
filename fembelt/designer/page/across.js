/** The strip that shows a drive edge-on, while it is out of line. */

import { byId, flipped, html, show, svg, viewBox } from "./dom.js";

/** @import {Design} from "./design.js" */
/** @import {Across} from "./types.js" */

export class AcrossStrip {
  #design;

  /** @param {Design} design */
  constructor(design) {
    this.#design = design;
  }

  render() {
    const { view, solved } = this.#design;
    const across = solved?.across ?? view?.across;
    // A mistake leaves the strip in its place, or the drawing would change its size under a drag.
    if (across || view?.verdict || !view?.drawing) byId("across").hidden = !across;
    show(byId("across"), [across], () => (across ? [drawing(across), key(across)] : []));
  }
}

/** @param {Across} across */
function drawing({ pulleys, belt, caption }) {
  const points = [...belt, ...pulleys.flatMap(({ rim, axis }) => [...rim, ...axis])];
  return svg(
    "svg",
    { viewBox: viewBox(points, 0.02), role: "img", "aria-label": caption },
    pulleys.flatMap(({ name, rim, axis }) => [
      svg("polygon", { class: "disc", points: flipped(rim) }, svg("title", {}, name)),
      svg("polyline", { class: "axis", points: flipped(axis) }),
    ]),
    svg("polyline", { class: "track", points: flipped(belt) }),
  );
}

/** @param {Across} across */
function key({ pulleys, caption }) {
  return html(
    "div",
    {},
    html("p", { class: "quiet" }, caption),
    pulleys.map(({ name, lines }) => lines.length > 0 && html("p", {}, html("b", {}, name), ` ${lines.join(", ")}`)),
  );
}
