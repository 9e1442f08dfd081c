/** Opening and saving the case, the examples, and the report. */

import { byId, dialog, download, html } from "./dom.js";
import { ask, Refusal, request, Unreachable } from "./server.js";

/** @import {Design} from "./design.js" */
/** @import {Start} from "./types.js" */
/** @typedef {{changed: () => void, opened: () => void, tell: (words: string) => void, failed: (error: unknown) => void}} Listener */

export class Files {
  #isReporting = false;
  #design;
  #start;
  #listener;

  /**
   * @param {Design} design
   * @param {Start} start
   * @param {Listener} listener
   */
  constructor(design, start, listener) {
    this.#design = design;
    this.#start = start;
    this.#listener = listener;
    const chooser = byId("chooser", HTMLInputElement);
    chooser.onchange = async () => {
      const [file] = chooser.files ?? [];
      if (file) await ask("open", file).then(({ text }) => this.#open(text), listener.failed);
      chooser.value = "";
    };
    byId("new").onclick = () => this.#open(start.new_drive);
    byId("open").onclick = () => chooser.click();
    byId("examples").onclick = () => this.#chooseExample();
    byId("save").onclick = () => this.save();
    byId("rescue").onclick = () => this.#download();
    byId("report").onclick = () => this.#report();
  }

  /** Work that the browser has kept goes before the file, unless it was all saved. */
  reconcile() {
    const [{ history }, { file }] = [this.#design, this.#start];
    const hasChanged = file && file.text !== null && file.version !== history.saved.version;
    if (hasChanged && history.isSaved) {
      history.push(file.text ?? "");
      history.markSaved(history.entry, file.version);
    } else if (!history.isSaved) {
      this.#listener.tell(`Your unsaved work is back.${hasChanged ? ` ${file.name} has been changed since.` : ""}`);
    }
  }

  render() {
    const [{ history, view, isCurrent }, { file }] = [this.#design, this.#start];
    const isUnsaved = !history.isSaved || Boolean(file && !history.saved.version);
    const words = [file?.name, isUnsaved ? "not saved" : file && "saved"].filter(Boolean).join(" · ");
    Object.assign(byId("file"), { textContent: words, title: file?.path ?? "" });
    document.title = `${isUnsaved ? "• " : ""}${this.#title} – fembelt`;
    const report = byId("report", HTMLButtonElement);
    report.disabled = this.#isReporting || !(isCurrent && view?.verdict);
    report.textContent = this.#isReporting ? "Making the report…" : "Download report";
  }

  /** To the file that the server was started with. Without one, or without the server, the browser downloads it. */
  async save() {
    await this.#design.settled;
    const [{ history }, { file }] = [this.#design, this.#start];
    if (!file) return this.#download();
    const isAnother = history.saved.version && history.entry.drive !== history.saved.drive;
    if (isAnother && !(await this.#mayReplace(`${file.name} holds another drive than this one.`))) return;
    try {
      await this.#write(history.saved.version).catch(async (error) => {
        if (!(error instanceof Refusal && error.status === 409)) throw error;
        if (await this.#mayReplace(error.message)) await this.#write(null);
      });
    } catch (error) {
      this.#listener.failed(error);
      if (error instanceof Unreachable) this.#download();
    }
  }

  get #title() {
    return this.#design.view?.form?.name.value || "Belt drive";
  }

  /** Of the files that are downloaded. */
  get #stem() {
    const plain = this.#title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ["drive"];
    return plain.join("-").slice(0, 60);
  }

  /** @param {string | null} version  That it may replace; null for any. */
  async #write(version) {
    const { history } = this.#design;
    const entry = history.entry;
    history.markSaved(entry, (await ask("save", { case: entry.text, version })).version);
    this.#listener.tell(`Saved to ${this.#start.file?.path}`);
    this.#listener.changed();
  }

  #download() {
    const [{ history }, { file }] = [this.#design, this.#start];
    download(new Blob([history.text], { type: "application/yaml" }), file?.name ?? `${this.#stem}.yaml`);
    if (!file) history.markSaved(history.entry, "");
    this.#listener.changed();
  }

  /** @param {string} why */
  async #mayReplace(why) {
    const choices = { cancel: "Cancel", download: "Download a copy", replace: "Replace it" };
    const buttons = Object.entries(choices).map(([value, words]) => html("button", { value }, words));
    const choice = await dialog("Replace the file?", html("p", {}, why), html("div", { class: "choices" }, buttons));
    if (choice === "download") this.#download();
    return choice === "replace";
  }

  /** @param {string} text  Undo brings back the drive that was there. */
  async #open(text) {
    await this.#design.reread(() => this.#design.history.push(text, null, Date.now()));
    this.#listener.opened();
  }

  async #chooseExample() {
    const { examples } = this.#start;
    const buttons = examples.map(({ name, summary }) =>
      html("button", { value: name }, html("strong", {}, name), html("span", {}, summary)),
    );
    const cancel = html("div", { class: "choices" }, html("button", {}, "Cancel"));
    const choice = await dialog("Examples", html("div", { class: "examples" }, buttons), cancel);
    const example = examples.find(({ name }) => name === choice);
    if (example) await this.#open(example.text);
  }

  async #report() {
    const [name, { history, study }] = [`${this.#stem}-report.html`, this.#design];
    const sent = { case: history.text, with_study: Boolean(study) };
    this.#isReporting = true;
    this.#listener.changed();
    try {
      download(await (await request("report", sent)).blob(), name);
    } catch (error) {
      this.#listener.failed(error);
    }
    this.#isReporting = false;
    this.#listener.changed();
  }
}
