// Shows the engine's answers. The library's HTML report is taken apart, and its parts go to their places.
import { element, make } from "./dom.js";

/** @typedef {import("./engine.js").Answer} Answer */

/** How many characters are shown on either side of an error's place. */
const CONTEXT = 60;

const results = element("results", HTMLElement);
const cube = element("cube", HTMLElement);

/** Puts nodes in an element. Equal contents are left alone, so that a screen reader does not repeat them.
 * @type {(id: string, nodes: Node[]) => void} */
const fill = (id, nodes) => {
  const slot = element(id, HTMLElement);
  const old = slot.childNodes;
  const isSame = old.length === nodes.length && nodes.every((node, at) => node.isEqualNode(old[at]));
  if (!isSame) slot.replaceChildren(...nodes);
  slot.classList.remove("stale");
};

/** Marks parts that are still about an earlier generator.
 * @type {(...ids: string[]) => void} */
const outdate = (...ids) => ids.forEach((id) => element(id, HTMLElement).classList.add("stale"));

/** A paragraph of the library's prose, in which backquotes enclose code.
 * @type {(label: string, text: string) => HTMLElement} */
const message = (label, text) => {
  const pieces = text.split(/`([^`]*)`/).map((piece, at) => (at % 2 ? make("code", piece) : piece));
  return make("p", make("b", label), " ", ...pieces);
};

/** @type {(figures: Element[]) => void} */
const showPictures = (figures) => {
  const turnable = figures.find((figure) => figure.matches(".cube"));
  const stills = figures.filter((figure) => figure !== turnable);
  const solid = turnable?.querySelector("canvas")?.dataset.solid;
  const title = turnable?.previousElementSibling?.querySelector("h3")?.cloneNode(true).childNodes;
  // The canvas stays, so that the cube keeps its rotation.
  if (solid) element("solid", HTMLCanvasElement).dataset.solid = solid;
  fill("cube-title", [...(title ?? [])]);
  element("along", HTMLElement).classList.toggle("absent", !turnable?.querySelector("button"));
  cube.classList.toggle("absent", !solid);
  cube.classList.remove("stale");
  fill("lattice", stills.slice(0, 1));
  fill("figures", stills.slice(1));
};

/** @type {(answer: Answer, extent: {isSketch: boolean}) => void} */
export const showAnswer = (answer, { isSketch }) => {
  // A template's contents are inert. The library has escaped all that the user wrote.
  const template = document.createElement("template");
  template.innerHTML = answer.html;
  const [title, ...blocks] = template.content.querySelector("main")?.children ?? [];
  const figures = blocks.find((block) => block.matches(".figures"));
  const rest = blocks.filter((block) => block !== figures);
  const verdict = rest.splice(0, rest.findIndex((block) => block.matches(".verdict")) + 1);
  const findings = rest.splice(0, rest[0]?.matches(".findings") ? 1 : 0);
  const firstStep = rest.findIndex((block) => block.matches("h2") && block.textContent.startsWith("Steps"));
  const steps = firstStep < 0 ? [] : rest.splice(firstStep);

  document.title = `${title.textContent} - lcgscope`;
  fill("title", [...title.childNodes]);
  fill("verdict", verdict);
  fill("notes", answer.notes.map((note) => message("note", note)));
  fill("unfinished", isSketch ? [] : answer.unfinished.map((text) => message("unfinished", text)));
  fill("sections", rest);
  if (answer.hasPictures) showPictures([...(figures?.children ?? [])]);
  else if (isSketch) outdate("lattice", "cube", "figures");
  if (isSketch) {
    outdate("findings", "steps");
  } else {
    fill("findings", findings);
    fill("steps", steps);
  }
  results.classList.toggle("undecided", isSketch && answer.isUndecided);
  if (!isSketch && answer.unfinished.length) element("options", HTMLDetailsElement).open = true;
  showRefusal(undefined);
};

/** A button that selects an error's place in the code.
 * @type {(place: import("./engine.js").Place) => HTMLElement} */
const goTo = ({ line, selection }) => {
  const button = make("button", `Go to line ${line}`);
  // `fill` keeps an equal node, whose listener would have the old place.
  button.dataset.selection = selection.join();
  button.addEventListener("click", () => {
    const code = element("generator", HTMLTextAreaElement);
    code.focus();
    code.setSelectionRange(...selection);
    const share = (Number(line) - 0.5) / code.value.split("\n").length;
    code.scrollTop = share * code.scrollHeight - code.clientHeight / 2;
  });
  return button;
};

/** Shows an error, or clears it. The last answer stays, dimmed.
 * @type {(refused: import("./engine.js").Refusal | undefined) => void} */
export const showRefusal = (refused) => {
  const lines = refused ? [message("error", refused.refusal)] : [];
  if (refused?.place) {
    const [before, place, after] = refused.place.pieces;
    const head = before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before;
    const [marked, tail] = [place, after].map((text) => (text.length > CONTEXT ? `${text.slice(0, CONTEXT)}…` : text));
    lines.push(make("pre", head, make("mark", marked), tail));
    if (refused.place.line) lines.push(make("p", goTo(refused.place)));
  }
  if (refused?.advice) lines.push(message("help", refused.advice));
  fill("refusal", lines);
  element("generator", HTMLElement).ariaInvalid = String(refused !== undefined);
  results.classList.toggle("refused", refused !== undefined);
};

/** Shows what the engine is busy with; `undefined` means that it is done.
 * @type {(activity: string | undefined) => void} */
export const showWork = (activity) => {
  results.ariaBusy = String(activity !== undefined);
  element("activity", HTMLElement).textContent = activity ?? "";
};

export const showStopped = () => {
  fill("unfinished", [message("stopped", "This is only what was found at the start.")]);
  results.classList.remove("undecided");
  showWork(undefined);
};
