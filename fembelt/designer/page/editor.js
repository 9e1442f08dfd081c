/** The case file as text: a plain text area, over a copy of its lines that carries the colours and the mistakes. */

import { byId, html, show } from "./dom.js";

/** @import {Design} from "./design.js" */
/** @import {Problem} from "./types.js" */

const MOST_COLOURED = 400; // lines, or characters of one: a longer text stays quick to type in
const TOKENS = /((?:^|\s)#.*$)|([\p{L}\p{N}_][^:,{}[\]#]*(?=:(?:\s|$)))/gu;

export class Editor {
  #text = byId("text", HTMLTextAreaElement);
  #design;

  /** @param {Design} design */
  constructor(design) {
    this.#design = design;
    this.#text.oninput = () => design.type(this.#text.value);
    byId("fold").onclick = () => this.#fold(!byId("editor").hidden);
  }

  render() {
    const { history, view, unsolved } = this.#design;
    if (this.#text.value !== history.text) this.#replace(history.text);
    const problems = this.#design.isCurrent ? (unsolved?.problems ?? view?.problems ?? []) : [];
    show(byId("lines"), [history.text, problems], () => [
      history.text.split("\n").map((text, index) => line(text, index + 1, problems)),
    ]);
  }

  /** @param {number} number */
  goToLine(number) {
    const start = this.#text.value.split("\n", number - 1).reduce((sum, line) => sum + line.length + 1, 0);
    this.#fold(false);
    this.#text.setSelectionRange(start, start);
    this.#text.focus({ preventScroll: true });
    byId("lines").children[number - 1]?.scrollIntoView({ block: "center", inline: "start" });
  }

  /**
   * The caret goes to the end of what changed.
   * @param {string} text
   */
  #replace(text) {
    const old = this.#text.value;
    let same = 0;
    while (same < Math.min(old.length, text.length) && old.at(-1 - same) === text.at(-1 - same)) same += 1;
    this.#text.value = text;
    if (document.activeElement === this.#text) this.#text.setSelectionRange(text.length - same, text.length - same);
  }

  /** @param {boolean} isFolded */
  #fold(isFolded) {
    byId("editor").hidden = isFolded;
    byId("fold").ariaExpanded = String(!isFolded);
  }
}

/**
 * @param {string} text
 * @param {number} number
 * @param {Problem[]} problems
 */
function line(text, number, problems) {
  const mistakes = problems.filter((problem) => problem.line === number).map(({ message }) => message);
  return html(
    "div",
    { class: mistakes.length ? "line mistaken" : "line", "data-number": number },
    Math.max(number, text.length) > MOST_COLOURED ? text : coloured(text),
    mistakes.length > 0 && html("span", { class: "mistake" }, mistakes.join("; ")),
  );
}

/** @param {string} text */
function coloured(text) {
  const kinds = ["", "comment", "key"]; // as `split` gives them, in turn
  return text.split(TOKENS).map((part, index) => part && html("span", { class: kinds[index % kinds.length] }, part));
}
