/** Making elements. Text only ever enters the page as text nodes and attribute values, never as markup. */

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * An attribute that is a function listens for the event of its name.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...(Child | Child[])} children
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {Attributes} attributes
 * @param {(Child | Child[])[]} children
 */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...present(children));
  return element;
}

/**
 * The `points` of a polygon, from points whose y is upwards.
 * @param {[number, number][]} points
 */
export function flipped(points) {
  return points.map(([x, y]) => `${x},${-y}`).join(" ");
}

/**
 * The `viewBox` that holds such points.
 * @param {[number, number][]} points
 * @param {number} share  Of their longer extent, as a margin all round.
 */
export function viewBox(points, share) {
  const [xs, ys] = [points.map(([x]) => x), points.map(([, y]) => -y)];
  const [width, height] = [xs, ys].map((values) => Math.max(...values) - Math.min(...values));
  const margin = share * Math.max(width, height);
  return [Math.min(...xs) - margin, Math.min(...ys) - margin, width + 2 * margin, height + 2 * margin].join(" ");
}

/** @param {(Child | Child[])[]} children */
function present(children) {
  return children.flat().filter((child) => child !== null && child !== undefined && child !== false);
}

/**
 * @template {Element} [Kind=HTMLElement]
 * @param {string} id
 * @param {new () => Kind} [kind]
 * @returns {Kind}
 */
export function byId(id, kind) {
  const element = document.getElementById(id);
  if (!(element instanceof (kind ?? HTMLElement))) throw new Error(`The page has no ${id}.`);
  return /** @type {Kind} */ (/** @type {unknown} */ (element));
}

/**
 * Replace an element's children. The keyboard's focus passes to the new one with the same `data-part`.
 * @param {Element} parent
 * @param {...(Child | Child[])} children
 */
export function refill(parent, ...children) {
  const part = parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-part");
  parent.replaceChildren(...present(children));
  if (part) focusPart(parent, part);
}

/**
 * @param {Element} parent
 * @param {string} part
 */
export function focusPart(parent, part) {
  const element = parent.querySelector(`[data-part="${CSS.escape(part)}"]`);
  if (element instanceof HTMLElement || element instanceof SVGElement) element.focus({ preventScroll: true });
}

/**
 * Make these the children, and leave in place those that already are: one may be under the pointer, or being typed in.
 * @param {Element} parent
 * @param {Element[]} children
 */
export function arrange(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, index) => {
    if (parent.children[index] !== child) parent.insertBefore(child, parent.children[index] ?? null);
  });
}

/** @type {WeakMap<Element, string>} */
const shown = new WeakMap();

/**
 * `refill`, unless the element shows these data already. A button that is replaced while it is pressed is not clicked.
 * @param {Element} parent
 * @param {unknown} data
 * @param {() => (Child | Child[])[]} children
 */
export function show(parent, data, children) {
  const text = JSON.stringify(data);
  if (shown.get(parent) !== text) refill(parent, ...children());
  shown.set(parent, text);
}

/**
 * Mark which of a group's buttons is in force.
 * @param {Element} group
 * @param {string} value
 */
export function press(group, value) {
  for (const button of group.querySelectorAll("button")) button.ariaPressed = String(button.value === value);
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const address = URL.createObjectURL(content);
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/**
 * @param {string} title
 * @param {...Element} content
 * @returns {Promise<string>} The value of the button that closed it.
 */
export function dialog(title, ...content) {
  const box = byId("dialog", HTMLDialogElement);
  box.replaceChildren(html("form", { method: "dialog" }, html("h2", { id: "dialog-title" }, title), content));
  box.returnValue = "";
  box.showModal();
  return new Promise((resolve) => box.addEventListener("close", () => resolve(box.returnValue), { once: true }));
}
