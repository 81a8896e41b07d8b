/** The page's element with this id, which must be of this type.
 * @type {<T extends Element>(id: string, type: new () => T) => T} */
export const element = (id, type) => {
  const found = document.getElementById(id);
  if (found instanceof type) return found;
  throw new TypeError(`#${id} is no ${type.name}`);
};

/** A new element. Strings become text, never markup.
 * @type {(tag: string, ...children: (Node | string)[]) => HTMLElement} */
export const make = (tag, ...children) => {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
};

/** Just longer than an answer usually takes, so that a quick one does not flicker. */
const DIMMING_MILLISECONDS = 100;
/** The ids of the elements that are about an earlier generator, each with the timer that dims it.
 * A delay in the style sheet would have the browser paint each of them again at every move of a slider.
 * @type {Map<string, ReturnType<typeof setTimeout>>} */
const outdated = new Map();

/** @type {(id: string) => boolean} */
export const isStale = (id) => outdated.has(id);

/** @type {(id: string) => void} */
export const outdate = (id) => {
  if (!isStale(id)) outdated.set(id, setTimeout(() => element(id, HTMLElement).classList.add("stale"), DIMMING_MILLISECONDS));
};

/** @type {(id: string) => void} */
export const freshen = (id) => {
  clearTimeout(outdated.get(id));
  outdated.delete(id);
  element(id, HTMLElement).classList.remove("stale");
};

/** Puts nodes in an element. Equal contents are left alone, so that a screen reader does not repeat them.
 * @type {(id: string, nodes: Node[]) => void} */
export const fill = (id, nodes) => {
  const slot = element(id, HTMLElement);
  const old = slot.childNodes;
  const isSame = old.length === nodes.length && nodes.every((node, at) => node.isEqualNode(old[at]));
  if (!isSame) slot.replaceChildren(...nodes);
  freshen(id);
};

/** The heading and the blocks of one of the library's reports, which has escaped all that the user wrote.
 * @type {(html: string) => Element[]} */
export const blocksOf = (html) => {
  // A template's contents are inert.
  const template = document.createElement("template");
  template.innerHTML = html;
  return [...(template.content.querySelector("main") ?? template.content).children];
};

/** The nearest element around an event's target that matches `selector`.
 * @type {(event: Event, selector: string) => HTMLElement | null} */
export const targetOf = (event, selector) => (event.target instanceof Element ? event.target.closest(selector) : null);
