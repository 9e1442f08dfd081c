/** How sure the figures are: the button, the study's progress, and what it found. */

import { byId, dialog, html, show } from "./dom.js";
import { columns, table } from "./tables.js";

/** @import {Design} from "./design.js" */
/** @import {Study} from "./types.js" */

export class Sureness {
  #design;
  #bar = html("progress", { "aria-label": "Share of the study that is done" });

  /** @param {Design} design */
  constructor(design) {
    this.#design = design;
  }

  render() {
    const { solved, study, studying } = this.#design;
    const canStudy = solved?.status === "converged";
    this.#bar.value = studying?.done ?? 0;
    show(byId("sureness"), [canStudy, Boolean(studying), study?.conclusions], () => {
      if (studying) return [this.#bar, button("Cancel", () => studying.asking.abort())];
      if (study) return [button("How sure?", () => open(study)), html("span", { class: "quiet" }, gist(study))];
      const hint = "Solves again on finer meshes, and with each estimated input varied.";
      return [button("How sure?", () => this.#study(), !canStudy), html("span", { class: "quiet" }, hint)];
    });
  }

  async #study() {
    await this.#design.findSureness();
    const isBusy = document.activeElement?.matches("input, textarea, select, dialog *");
    if (this.#design.study && !isBusy) open(this.#design.study);
  }
}

/**
 * @param {string} words
 * @param {() => unknown} click
 */
function button(words, click, disabled = false) {
  return html("button", { click, disabled, "data-part": "study" }, words);
}

/** @param {Study} study */
function gist({ conclusions }) {
  return conclusions
    .filter(([label]) => !label.startsWith(" ")) // an indented one is a detail of the one above
    .slice(0, 2)
    .map(([label, words]) => `${label[0].toUpperCase()}${label.slice(1)} – ${words}.`)
    .join(" ");
}

/** @param {Study} study */
function open({ title, conclusions, warnings, tables, chart, caption }) {
  const [figures, ...others] = tables.map(({ title, header, rows }) => [
    html("h3", {}, title),
    columns(
      header.map((words) => [words, ""]),
      rows,
    ),
  ]);
  const content = html(
    "div",
    { class: "study" },
    html("button", { class: "close" }, "Close"),
    warnings.map((words) => html("p", { class: "card warning" }, words)),
    table(conclusions),
    figures[1],
    picture(chart, caption),
    html("p", { class: "quiet" }, caption),
    ...others,
  );
  dialog(title, content);
}

/**
 * On a canvas, as the page's policy lets an image come from an address of the server alone.
 * @param {string} png  In base 64.
 * @param {string} caption
 */
function picture(png, caption) {
  const canvas = html("canvas", { role: "img", "aria-label": `Tornado chart. ${caption}` });
  createImageBitmap(new Blob([Uint8Array.from(atob(png), (letter) => letter.charCodeAt(0))])).then((image) => {
    [canvas.width, canvas.height] = [image.width, image.height];
    canvas.getContext("2d")?.drawImage(image, 0, 0);
  });
  return canvas;
}
