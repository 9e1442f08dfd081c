/** The form beside the drawing. The server says which fields it has, and what each does. */

import { arrange, byId, html, show } from "./dom.js";
import { FieldView } from "./field.js";
import { ask } from "./server.js";

/** @import {Design} from "./design.js" */
/** @import {Action, Field, Form, Stock} from "./types.js" */

export class FormPanel {
  /** @type {Map<string, FieldView>} By what each does. */
  #views = new Map();
  /** @type {string | null} The pulley that the user wants to slide, while none does. */
  #sliding = null;
  #design;
  #selection;

  /**
   * @param {Design} design
   * @param {{index: number, select: (index: number) => void}} selection
   */
  constructor(design, selection) {
    this.#design = design;
    this.#selection = selection;
    byId("form").onsubmit = (event) => event.preventDefault();
  }

  render() {
    const form = this.#design.view?.form;
    byId("form").inert = !form;
    if (!form) return;
    const index = Math.max(Math.min(this.#selection.index, form.pulleys.length - 1), 0);
    const [earlier, names] = [this.#views, form.pulleys.map(({ name }) => name)];
    this.#views = new Map();
    this.#showFields("name-field", [form.name], earlier);
    this.#showFields("belt-fields", form.belt, earlier);
    this.#showWithFold("pulley-fields", "inertia", form.pulleys[index]?.fields ?? [], earlier);
    this.#showWithFold("duty-fields", "air", form.duty, earlier);
    const [stock, sliding] = [this.#design.solved?.stock ?? form.stock, this.#slider(form)];
    show(byId("stock"), [stock, names, sliding], () => (stock ? this.#stock(stock, names, sliding) : []));
    show(byId("pulley-tabs"), [names, index], () => names.map((name, at) => this.#tab(name, at, at === index)));
    show(byId("pulley-buttons"), [names.length, index], () => this.#buttons(index, names.length));
  }

  /**
   * A closed fold still tells what is given in it, and a mistake opens it.
   * @param {string} id
   * @param {string} foldId
   * @param {Field[]} fields
   * @param {Map<string, FieldView>} earlier
   */
  #showWithFold(id, foldId, fields, earlier) {
    const [fold, tucked] = [byId(foldId, HTMLDetailsElement), fields.filter((field) => field.is_tucked)];
    const plain = fields.filter((field) => !field.is_tucked);
    const given = tucked.filter(({ value }) => value).map(({ value, unit }) => `${value} ${unit}`);
    this.#showFields(id, plain, earlier);
    this.#showFields(`${foldId}-fields`, tucked, earlier);
    byId(`${foldId}-given`).textContent = given.join(", ");
    fold.hidden = !tucked.length;
    fold.open ||= tucked.some((field) => this.#mistake(field));
  }

  /** @param {Field} field */
  #mistake(field) {
    return this.#design.view?.problems.find(({ key }) => key === field.key)?.message;
  }

  /**
   * @param {string} id
   * @param {Field[]} fields
   * @param {Map<string, FieldView>} earlier
   */
  #showFields(id, fields, earlier) {
    const owner = {
      act: (/** @type {Action} */ action) => this.#act(action),
      complete: (/** @type {string} */ typed) =>
        ask("complete", { case: this.#design.history.text, typed }).catch(() => []),
    };
    const elements = fields.map((field) => {
      const does = JSON.stringify(field.action);
      const view = earlier.get(does) ?? new FieldView(field, owner);
      view.update(field, this.#mistake(field));
      this.#views.set(does, view);
      return view.element;
    });
    arrange(byId(id), elements);
  }

  /** @param {Action} action */
  #act(action) {
    const form = this.#design.view?.form;
    const givesLength = form && ["belt", "length"].includes(action.do);
    return this.#design.act(givesLength ? { ...action, sliding: this.#slider(form) } : action);
  }

  /** @param {Form} form */
  #slider({ stock, pulleys }) {
    const wanted = pulleys.findIndex(({ name }) => name === this.#sliding);
    return stock?.slides || wanted < 0 ? (stock?.sliding ?? 0) : wanted;
  }

  /**
   * @param {Stock} stock
   * @param {string[]} names
   * @param {number} sliding
   */
  #stock(stock, names, sliding) {
    const belts = stock.belts.map(({ marking, detail, is_fitted }) =>
      html(
        "button",
        {
          type: "button",
          "aria-pressed": String(is_fitted),
          "data-part": marking,
          title: "Against the length that the pulleys need where you placed them",
          click: () => this.#act({ do: "belt", value: marking }),
        },
        html("span", {}, marking),
        html("small", {}, detail),
      ),
    );
    const choose = (/** @type {Event & {target: HTMLSelectElement}} */ { target }) => {
      this.#sliding = names[target.selectedIndex];
      if (stock.slides) this.#act({ do: "take-up", pulley: target.selectedIndex, value: "slide" });
    };
    const options = names.map((name, index) => html("option", { selected: index === sliding }, name));
    const free = () => this.#act({ do: "length", value: "" });
    return [
      belts.length > 0 && html("h3", { id: "in-stock" }, "Nearest belts in stock"),
      belts.length > 0 && html("div", { class: "chips stock", role: "group", "aria-labelledby": "in-stock" }, belts),
      stock.note !== "" && html("p", { class: "quiet" }, stock.note),
      stock.can_choose &&
        html(
          "div",
          { class: "field inline" },
          html("label", { for: "sliding" }, "Taken up by sliding"),
          html(
            "div",
            { class: "box" },
            html("select", { id: "sliding", "data-part": "sliding", change: choose }, options),
          ),
        ),
      stock.is_given &&
        html("button", { type: "button", class: "link", click: free }, "Let the length follow the layout"),
    ];
  }

  /**
   * @param {string} name
   * @param {number} index
   * @param {boolean} isChosen
   */
  #tab(name, index, isChosen) {
    const click = () => this.#selection.select(index);
    const attributes = { type: "button", "aria-pressed": String(isChosen), "data-part": index, click };
    return html("button", attributes, html("span", {}, name), !index && html("small", {}, "drives"));
  }

  /**
   * @param {number} pulley
   * @param {number} count
   */
  #buttons(pulley, count) {
    /** @type {(words: string, title: string, action: Action, disabled?: boolean) => HTMLElement} */
    const button = (words, title, action, disabled) =>
      html("button", { type: "button", title, disabled, "data-part": words, click: () => this.#act(action) }, words);
    return [
      button("Add pulley", "Inside the span that leaves this pulley", { do: "add", span: pulley, side: "inside" }),
      button("Add back idler", "On the back of the span that leaves this pulley", {
        do: "add",
        span: pulley,
        side: "back",
      }),
      pulley
        ? button("Make it drive", "The present driver takes its load", { do: "drive", pulley })
        : button("Reverse", "Turn the other way", { do: "reverse" }, count < 3),
      button("Remove", "Remove this pulley", { do: "remove", pulley }, count < 3),
    ];
  }
}
