/** Tables of text. */

import { html } from "./dom.js";

/** @import {Line} from "./types.js" */

/** @param {Line[]} lines */
export function table(lines) {
  return html("table", { class: "lines" }, lines.map(row));
}

/**
 * @param {Line[]} header
 * @param {string[][]} rows
 */
export function columns(header, rows) {
  const head = html(
    "tr",
    {},
    header.map(([words, unit]) => html("th", { scope: "col" }, words, html("small", {}, unit))),
  );
  return html("table", { class: "columns" }, head, rows.map(row));
}

/** @param {string[]} cells */
function row([label, ...values]) {
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, label),
    values.map((value) => html("td", {}, value)),
  );
}
