// Keeps the control that is in use still, when the answer above it changes its height. The answer's room does not
// shrink meanwhile, and when it grows the page scrolls by as much.
import { element, targetOf } from "./dom.js";

export const keepControlsSteady = () => {
  const [room, answer] = [element("room", HTMLElement), element("answer", HTMLElement)];
  /** @type {{control: Element, top: number} | undefined} */
  let anchor;

  /** @type {(control: Element) => number} */
  const topOf = (control) => control.getBoundingClientRect().top + scrollY;
  const keepRoom = () => (room.style.minHeight = `${Math.ceil(room.getBoundingClientRect().height)}px`);

  for (const type of ["pointerdown", "focusin"]) {
    addEventListener(type, (event) => {
      const control = targetOf(event, ":is(.choices, #sliders, #options) :is(input, select)");
      if (control) keepRoom();
      else if (targetOf(event, "header, .text")) room.style.minHeight = "";
      anchor = control ? { control, top: topOf(control) } : undefined;
    });
  }
  const observer = new ResizeObserver(() => {
    if (!anchor) return;
    keepRoom();
    const top = topOf(anchor.control);
    scrollBy(0, top - anchor.top);
    anchor.top = top;
  });
  for (const part of [answer, element("lattice", HTMLElement), element("sliders", HTMLElement)]) observer.observe(part);
};
