/** One field of the form. It lasts from one change to the next, so that what is being typed in it stays. */

import { html, refill, show } from "./dom.js";

/** @import {Action, Field} from "./types.js" */
/** @typedef {{act: (action: Action) => Promise<void>, complete: (typed: string) => Promise<Offer[]>}} Owner */
/** @typedef {{value: string, detail: string}} Offer */

let made = 0;

export class FieldView {
  #field;
  #owner;
  #control;
  #label;
  #unit = html("span", { class: "unit", "aria-hidden": "true" });
  #sent = 0;

  /**
   * @param {Field} field
   * @param {Owner} owner
   */
  constructor(field, owner) {
    const id = `field-${(made += 1)}`;
    const control = field.choices ? html("select", { id }) : html("input", { id, type: "text", spellcheck: "false" });
    this.#field = field;
    this.#owner = owner;
    this.#control = control;
    this.#label = html("label", { for: id });
    const offers = field.completes && control instanceof HTMLInputElement && this.#completing(control);
    this.element = html(
      "div",
      { class: "field" },
      this.#label,
      html("div", { class: "box" }, control, this.#unit, offers),
    );
    control.addEventListener("input", () => (this.#isTypedIn = true));
    control.addEventListener("change", () => this.#send());
    control.addEventListener("blur", () => this.#send());
  }

  /**
   * @param {Field} field
   * @param {string | undefined} mistake
   */
  update(field, mistake) {
    const control = this.#control;
    this.#field = field;
    this.#label.textContent = field.label;
    this.#unit.textContent = field.unit;
    this.element.classList.toggle("wide", Boolean(field.is_wide));
    control.ariaInvalid = String(Boolean(mistake));
    control.ariaDescription = field.unit;
    control.title = mistake ?? "";
    if (control instanceof HTMLInputElement) {
      control.placeholder = field.hint ?? "";
      control.readOnly = Boolean(field.is_read_only);
    }
    const choices = field.choices;
    if (choices) show(control, choices, () => choices.map(([value, words]) => html("option", { value }, words)));
    if (!this.#isTypedIn && !this.#sent && control.value !== field.value) {
      const isSelected = control instanceof HTMLInputElement && control.selectionEnd !== control.selectionStart;
      control.value = field.value;
      if (isSelected && control === document.activeElement) control.select();
    }
  }

  /** Whether it holds text that has not been sent. Ctrl+Z then undoes that typing, and not the last change. */
  get #isTypedIn() {
    return this.#control.classList.contains("typed-in");
  }

  set #isTypedIn(is) {
    this.#control.classList.toggle("typed-in", is);
  }

  async #send() {
    if (!this.#isTypedIn) return;
    this.#isTypedIn = false;
    if (this.#control.value === this.#field.value) return;
    this.#sent += 1;
    await this.#owner.act({ ...this.#field.action, value: this.#control.value });
    this.#sent -= 1;
    this.update(this.#field, this.#control.title);
  }

  /** @param {HTMLInputElement} input */
  #completing(input) {
    const list = html("ul", { id: `${input.id}-offers`, class: "offers", role: "listbox", tabindex: -1, hidden: true });
    /** @type {Offer[]} */
    let offers = [];
    let active = -1;
    const draw = () => {
      const option = (/** @type {Offer} */ offer, /** @type {number} */ index) =>
        html(
          "li",
          {
            id: `${list.id}-${index}`,
            role: "option",
            "aria-selected": String(index === active),
            click: () => take(offer),
          },
          html("span", {}, offer.value),
          html("small", {}, offer.detail),
        );
      refill(list, offers.map(option));
      list.hidden = !offers.length;
      input.ariaExpanded = String(!list.hidden);
      input.setAttribute("aria-activedescendant", active < 0 ? "" : `${list.id}-${active}`);
      list.children[active]?.scrollIntoView({ block: "nearest" });
    };
    const offer = (/** @type {Offer[]} */ found) => {
      [offers, active] = [found, -1];
      draw();
    };
    const take = (/** @type {Offer} */ { value }) => {
      [input.value, this.#isTypedIn] = [value, true];
      offer([]);
      this.#send();
    };
    const complete = async () => {
      const [typed, wasTypedIn] = [input.value, this.#isTypedIn];
      const found = await this.#owner.complete(wasTypedIn ? typed : "");
      if (input.value === typed && this.#isTypedIn === wasTypedIn && document.activeElement === input) offer(found);
    };
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
    input.setAttribute("aria-controls", list.id);
    input.addEventListener("input", () => {
      this.#isTypedIn = true;
      complete();
    });
    input.addEventListener("click", () => list.hidden && complete());
    input.addEventListener("blur", () => offer([]));
    list.addEventListener("mousedown", (event) => event.preventDefault()); // the input keeps the focus
    input.addEventListener("keydown", (event) => {
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step && list.hidden) complete();
      else if (step) {
        active = (Math.max(active, step < 0 ? 0 : -1) + step + offers.length) % offers.length;
        draw();
      } else if (event.key === "Enter") take(offers[active] ?? { value: input.value });
      else if (event.key === "Escape") offer([]);
      else return;
      event.preventDefault();
    });
    return list;
  }
}
