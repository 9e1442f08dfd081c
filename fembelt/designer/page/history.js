/** The case's text, with those before and after it. The browser keeps them through a reload. */

/**
 * @typedef {object} Entry
 * @property {string} text
 * @property {number} drive  Changes when another drive is opened, so that saving can ask before it replaces one.
 *
 * @typedef {Entry & {version: string}} Saved  What the file holds, and the server's name for that content.
 */

const MOST_ENTRIES = 200;
const MOST_STORED = 1_000_000; // characters: a fifth of what browsers allow

export class History {
  /** @type {Entry[]} */
  #entries;
  #index = 0;
  /** @type {unknown} */
  #gesture = null;
  #key;
  /** @type {Saved} */
  saved;
  isStored = true;

  /**
   * @param {string} key  Under which it is stored.
   * @param {string} text  To start from, unless one is stored.
   * @param {string} version
   */
  constructor(key, text, version) {
    this.#key = `fembelt:${key}`;
    const stored = this.#stored();
    this.#entries = stored?.entries ?? [{ text, drive: 0 }];
    this.#index = stored?.index ?? 0;
    this.saved = stored?.saved ?? { text, drive: 0, version };
  }

  /** @returns {Entry} */
  get entry() {
    return this.#entries[this.#index];
  }

  get text() {
    return this.entry.text;
  }

  get isSaved() {
    return this.text === this.saved.text;
  }

  /** @param {number} steps */
  canGo(steps) {
    return this.#index + steps in this.#entries;
  }

  /** @param {number} steps  Negative to undo. */
  go(steps) {
    if (this.canGo(steps)) this.#index += steps;
    this.#gesture = null;
    this.#store();
  }

  /**
   * @param {string} text
   * @param {unknown} [gesture]  The texts of one drag, or of one spell of typing, are undone together.
   * @param {number} [drive]
   */
  push(text, gesture = null, drive = this.entry.drive) {
    if (text === this.text && drive === this.entry.drive) return;
    const kept = this.#index + (gesture !== null && gesture === this.#gesture ? 0 : 1);
    this.#entries = [...this.#entries.slice(0, kept), { text, drive }].slice(-MOST_ENTRIES);
    this.#index = this.#entries.length - 1;
    this.#gesture = gesture;
    this.#store();
  }

  /** @param {unknown} gesture  Is taken back, and cannot be redone. */
  abandon(gesture) {
    if (gesture !== this.#gesture) return;
    this.#entries.pop();
    this.go(-1);
  }

  /**
   * @param {Entry} entry
   * @param {string} version
   */
  markSaved(entry, version) {
    this.saved = { ...entry, version };
    this.#gesture = null;
    this.#store();
  }

  /** A tab finds its own work again, and a new tab the latest of any. */
  #stored() {
    try {
      const stored = JSON.parse(sessionStorage.getItem(this.#key) ?? localStorage.getItem(this.#key) ?? "null");
      return typeof stored.entries[stored.index].text === "string" && stored.saved ? stored : null;
    } catch {
      return null;
    }
  }

  #store() {
    const reach = Math.floor(MOST_STORED / 2 / (this.text.length + 1));
    const first = Math.max(this.#index - reach, 0);
    const entries = this.#entries.slice(first, this.#index + reach + 1);
    const stored = JSON.stringify({ entries, index: this.#index - first, saved: this.saved });
    try {
      for (const storage of [sessionStorage, localStorage]) storage.setItem(this.#key, stored);
      this.isStored = true;
    } catch {
      this.isStored = false; // the browser forbids it, or is full
    }
  }
}
