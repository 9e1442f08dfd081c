/**
 * The drive that is being designed: its text, and what is known of it.
 *
 * Changes are made one at a time, in order. Each discards what was solved; when none is left, the solve starts.
 */

import { ask, Refusal } from "./server.js";

/** @import {History} from "./history.js" */
/** @import {Action, Life, Solved, Study, View} from "./types.js" */

const TYPING_PAUSE = 250; // ms, after which typed text is read
const PROGRESS_PAUSE = 400; // ms
const TYPING_SPELL = 1500; // ms, after which typing is undone apart

export class Design {
  /** @type {View | null} The estimate of some text: see `isCurrent`. */
  view = null;
  /** @type {Solved | null} Never that of another text. */
  solved = null;
  /** @type {Life | null} */
  life = null;
  /** @type {Study | null} */
  study = null;
  /** @type {{done: number, asking: AbortController} | null} The study that is under way. */
  studying = null;
  /** @type {Refusal | null} Why a valid case is not being solved. */
  unsolved = null;
  isSolving = false;
  /** Aborts all that was asked about the present text. */
  asking = new AbortController();

  #queue = Promise.resolve();
  #unfinished = 0;
  #typing = { timer: 0, last: 0, spell: {} };
  #listener;

  /**
   * @param {History} history
   * @param {object} listener
   * @param {() => void} listener.changed
   * @param {(view: View, isDragged: boolean) => void} listener.edited
   * @param {() => Promise<unknown>} listener.solved  Comes before `changed`.
   * @param {(error: unknown) => void} listener.failed
   */
  constructor(history, listener) {
    this.history = history;
    this.#listener = listener;
  }

  get isCurrent() {
    return this.view?.text === this.history.text;
  }

  /** Once the changes that were asked for have been made. */
  get settled() {
    return this.#queue;
  }

  /** @param {Action} action */
  act(action) {
    return this.#change(() => this.#edit(this.history.text, action));
  }

  /** @param {() => void} [step]  Changes the history. */
  reread(step) {
    return this.#change(async () => {
      step?.();
      this.#listener.changed();
      await this.#edit(this.history.text);
    });
  }

  /** @param {string} text */
  type(text) {
    const typing = this.#typing;
    if (performance.now() - typing.last > TYPING_SPELL) typing.spell = {};
    typing.last = performance.now();
    this.history.push(text, typing.spell);
    this.#discard();
    clearTimeout(typing.timer);
    typing.timer = setTimeout(() => this.reread(), TYPING_PAUSE);
  }

  /** Each move is made on the text as it was at the start. Moves that the server has no time for are skipped. */
  drag() {
    const gesture = {};
    /** @type {string | undefined} */
    let start;
    /** @type {Action | null} */
    let waiting = null;
    const next = () => {
      const action = waiting ?? undefined;
      waiting = null;
      return this.#edit((start ??= this.history.text), action, gesture);
    };
    this.#unfinished += 1;
    return {
      move: (/** @type {Action} */ action) => {
        if (!waiting) this.#change(next);
        waiting = action;
      },
      end: () => this.#finish(),
      cancel: () => {
        this.reread(() => this.history.abandon(gesture));
        this.#finish();
      },
    };
  }

  async solve() {
    const [{ signal }, sent] = [this.asking, { case: this.history.text }];
    const answer = ask("solve", sent, signal);
    [this.isSolving, this.unsolved] = [true, null];
    this.#listener.changed();
    try {
      const solved = await answer;
      signal.throwIfAborted();
      [this.solved, this.isSolving] = [solved, false];
      await this.#listener.solved();
      this.#listener.changed();
      const life = solved.has_life ? await ask("life", sent, signal) : null;
      signal.throwIfAborted();
      this.life = life;
    } catch (error) {
      if (signal.aborted) return;
      this.isSolving = false;
      if (!(error instanceof Refusal)) this.#listener.failed(error);
      else if (this.solved) this.life = { headline: "unknown", lines: [], warnings: [error.message] };
      else this.unsolved = error;
    }
    this.#listener.changed();
  }

  /** It ends early if `studying.asking` is aborted, or the text changes. */
  async findSureness() {
    const studying = (this.studying = { done: 0, asking: new AbortController() });
    const signal = AbortSignal.any([this.asking.signal, studying.asking.signal]);
    const watch = async () => {
      studying.done = (await ask("study", undefined, signal)).done;
      this.#listener.changed();
    };
    const timer = setInterval(() => watch().catch(() => {}), PROGRESS_PAUSE); // the study itself tells of a failure
    this.#listener.changed();
    try {
      const study = await ask("study", { case: this.history.text }, signal);
      signal.throwIfAborted();
      this.study = study;
    } catch (error) {
      if (!signal.aborted) this.#listener.failed(error);
    } finally {
      clearInterval(timer);
      if (this.studying === studying) this.studying = null;
      this.#listener.changed();
    }
  }

  /**
   * @param {string} text
   * @param {Action} [action]
   * @param {object} [gesture]  Of a drag, which does without remedies: they take most of an estimate's time.
   */
  async #edit(text, action, gesture) {
    const before = this.history.text;
    /** @type {View} */
    const view = await ask("edit", { case: text, action, remedies: !gesture });
    if (this.history.text !== before) return; // it has been typed over meanwhile
    this.history.push(view.text, gesture);
    this.view = view;
    this.#listener.edited(view, Boolean(gesture));
  }

  /** @param {() => Promise<void>} work */
  #change(work) {
    this.#unfinished += 1;
    this.#discard();
    this.#queue = this.#queue
      .then(work)
      .catch(this.#listener.failed)
      .finally(() => this.#finish());
    return this.#queue;
  }

  #finish() {
    this.#unfinished -= 1;
    if (!this.#unfinished && this.isCurrent && this.view?.verdict) this.solve();
    else this.#listener.changed();
  }

  #discard() {
    const hadMore = this.solved || this.isSolving || this.unsolved;
    this.asking.abort();
    this.asking = new AbortController();
    [this.solved, this.life, this.unsolved, this.isSolving] = [null, null, null, false];
    [this.study, this.studying] = [null, null];
    if (hadMore || !this.isCurrent) this.#listener.changed();
  }
}
