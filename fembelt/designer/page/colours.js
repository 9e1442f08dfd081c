/** Viridis, as in the report's pictures, from nine of its colours. */

import { html } from "./dom.js";

const STOPS = [
  [68, 1, 84],
  [71, 45, 123],
  [59, 82, 139],
  [44, 114, 142],
  [33, 145, 140],
  [40, 174, 128],
  [94, 201, 98],
  [173, 220, 48],
  [253, 231, 37],
];
const LEVELS = 64; // so that neighbours of one colour can be drawn as one
const NONE = "#aab3bd";

/** @param {number | null} share  From 0 to 1. */
export function colour(share) {
  if (share === null) return NONE;
  const place = (Math.round(Math.min(Math.max(share, 0), 1) * LEVELS) / LEVELS) * (STOPS.length - 1);
  const below = Math.min(Math.floor(place), STOPS.length - 2);
  const mixed = STOPS[below].map((low, band) => Math.round(low + (place - below) * (STOPS[below + 1][band] - low)));
  return `rgb(${mixed.join(" ")})`;
}

/** @param {string[]} ticks  Evenly spaced along it. */
export function colourBar(ticks) {
  const bar = html("div", { class: "bar" });
  bar.style.background = `linear-gradient(to right, ${STOPS.map((stop) => `rgb(${stop.join(" ")})`).join(", ")})`;
  return [
    bar,
    html(
      "p",
      { class: "ticks" },
      ticks.map((tick) => html("span", {}, tick)),
    ),
  ];
}
