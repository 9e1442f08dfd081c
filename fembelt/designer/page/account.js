/** The verdict, the findings and the figures, and whether they are estimated or solved. */

import { byId, html, show } from "./dom.js";
import { columns, table } from "./tables.js";

/** @import {Design} from "./design.js" */
/** @import {Editor} from "./editor.js" */
/** @import {Finding, Life, Problem, Verdict} from "./types.js" */

const BASES = {
  stale: "Out of date",
  mistaken: "No figures",
  estimated: "Estimated as a string",
  solved: "Solved in 3D",
  failed: "Not solved in 3D",
};
const PATIENCE = 4000; // ms
const LONG_SOLVE = "Still solving. The first solve on a computer also compiles the solver, which takes a while.";

export class Account {
  #design;
  #editor;
  #showsPassed = false;

  /**
   * @param {Design} design
   * @param {Editor} editor
   */
  constructor(design, editor) {
    this.#design = design;
    this.#editor = editor;
  }

  render() {
    const { view, solved, life, unsolved, isSolving, isCurrent } = this.#design;
    const verdict = solved?.verdict ?? view?.verdict;
    const ofTheSolve = solved && (solved.status === "failed" ? "failed" : "solved");
    const basis = !isCurrent ? "stale" : !verdict ? "mistaken" : (ofTheSolve ?? "estimated");
    const problems = unsolved?.problems ?? view?.problems ?? [];
    const awaitsLife = Boolean(solved?.has_life && !life);
    document.body.dataset.figures = basis;
    byId("figures").inert = basis === "stale";
    show(byId("basis"), [basis, isSolving, unsolved?.status], () => [
      html("span", { class: "badge" }, BASES[basis]),
      isSolving && html("span", { class: "solving" }, "Solving in 3D…"),
      isSolving && later(html("p", { class: "late quiet" }, LONG_SOLVE)),
      unsolved && unsolved.status !== 422 && html("button", { click: () => this.#design.solve() }, "Solve again"),
    ]);
    byId("scope").hidden = !view?.scope;
    show(byId("scope"), [view?.scope], () => withCode(view?.scope ?? ""));
    const mistakes = `${problems.length === 1 ? "A mistake" : `${problems.length} mistakes`} to mend`;
    const { level, words } = verdict ?? { level: "failure", words: view ? mistakes : "" };
    show(byId("verdict"), [level, words], () => [words && html("p", { class: `verdict ${level}` }, words)]);
    show(byId("figures"), [verdict, life, awaitsLife, problems], () => [
      problems.map((problem) => this.#problem(problem)),
      verdict && this.#figures(verdict, life, awaitsLife),
    ]);
  }

  /**
   * @param {Verdict} verdict
   * @param {Life | null} life
   * @param {boolean} awaitsLife
   */
  #figures({ findings, headlines, temperature, resonances, groups, pulleys, passed }, life, awaitsLife) {
    const cards = (/** @type {boolean} */ areNotes) =>
      findings.filter(({ level }) => (level === "note") === areNotes).map((finding) => this.#finding(finding));
    const tiles = [...headlines, ...(life || awaitsLife ? [["Fatigue life", life?.headline ?? "…"]] : [])];
    const toggle = (/** @type {Event & {target: HTMLDetailsElement}} */ event) =>
      (this.#showsPassed = event.target.open);
    return [
      html(
        "dl",
        { class: "tiles" },
        tiles.map(([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, value))),
        temperature &&
          html(
            "div",
            { class: "wide" },
            html("dt", {}, "Belt temperature, an estimate"),
            html("dd", {}, temperature[0], " ", html("small", {}, temperature[1])),
          ),
      ),
      ...cards(false),
      resonances.lines.length > 0 &&
        html(
          "div",
          { class: "card resonance" },
          html("h2", {}, resonances.title),
          resonances.lines.map((words) => html("p", {}, withCode(words))),
          html("p", { class: "quiet" }, "Not a check: how strongly it shakes is not calculated."),
        ),
      ...groups.map(({ title, lines }) => group(title, table(lines))),
      pulleys && group(pulleys.title, columns(pulleys.header, pulleys.rows)),
      life &&
        group(
          "Fatigue life",
          table(life.lines),
          ...life.warnings.map((words) => html("p", { class: "card note" }, words)),
        ),
      cards(true).length > 0 && group("Notes", ...cards(true)),
      passed.length > 0 &&
        html(
          "details",
          { open: this.#showsPassed, toggle },
          html("summary", {}, `Checks that pass (${passed.length})`),
          html(
            "ul",
            {},
            passed.map((message) => html("li", {}, message)),
          ),
        ),
    ];
  }

  /** @param {Finding} finding */
  #finding({ level, message, remedy, changes }) {
    const apply = () => this.#design.act({ do: "apply", changes });
    return html(
      "div",
      { class: `card ${level}` },
      html("p", {}, message),
      remedy &&
        html(
          "p",
          { class: "remedy" },
          html("span", {}, remedy),
          Object.keys(changes).length > 0 && html("button", { click: apply }, "Apply"),
        ),
    );
  }

  /** @param {Problem} problem */
  #problem({ key, line, message }) {
    return html(
      "div",
      { class: "card failure problem" },
      Boolean(line || key) &&
        html(
          "p",
          { class: "where" },
          line ? html("button", { class: "link", click: () => this.#editor.goToLine(line) }, `Line ${line}`) : null,
          key && html("code", {}, key),
        ),
      html("p", {}, message),
    );
  }
}

/** @param {HTMLElement} element */
function later(element) {
  element.hidden = true;
  setTimeout(() => (element.hidden = false), PATIENCE);
  return element;
}

/**
 * @param {string} title
 * @param {...Element} content
 */
function group(title, ...content) {
  return html("section", {}, html("h2", {}, title), content);
}

/** @param {string} words  With commands between backticks. */
function withCode(words) {
  return words.split("`").map((part, index) => (index % 2 ? html("code", {}, part) : part));
}
