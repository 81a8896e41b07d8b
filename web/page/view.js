// Shows the engine's answers. The library's HTML report is taken apart, and its parts go to their places.
import { blocksOf, element, fill, freshen, isStale, make, outdate } from "./dom.js";
import { closeEnlarged, withTools } from "./pictures.js";
import { forThePage, message } from "./wording.js";

/** @typedef {import("./engine.js").Answer} Answer */

/** The ids of the elements that hold a part of the answer. */
const SLOTS = ["title", "verdict", "notes", "unfinished", "lattice", "cube", "findings", "figures", "sections"];
/** Those within a fold. */
const FOLDED = ["lists", "source", "steps"];
/** How many characters of the typed text stand for a generator that has not been read yet. */
const LONGEST_TITLE = 80;
/** Progress appears after this time, so that brief work does not flicker. */
const PROGRESS_MILLISECONDS = 300;

const cube = element("cube", HTMLElement);
const fold = element("fold", HTMLDetailsElement);
/** The markup of the steps, which is long, and so is parsed only when they are open.
 * @type {string | undefined} */
let stepsMarkup;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let revealing;

/** @type {(isWhole: boolean) => void} */
const offerReport = (isWhole) => {
  for (const id of ["save", "print"]) element(id, HTMLButtonElement).disabled = !isWhole;
  (isWhole ? freshen : outdate)("buttons");
};

/** Dims the whole answer, which is now about an earlier generator. Each part brightens when it is filled again. */
export const outdateAnswer = () => {
  for (const id of [...SLOTS, ...FOLDED]) outdate(id);
  freshen("sliders");
  stepsMarkup = undefined;
  offerReport(false);
  closeEnlarged();
};

/** @type {(figures: Element[]) => void} */
const showPictures = (figures) => {
  const turnable = figures.find((figure) => figure.matches(".cube"));
  const stills = figures.filter((figure) => figure !== turnable).map(withTools);
  const solid = turnable?.querySelector("canvas")?.dataset.solid;
  const title = turnable?.previousElementSibling?.querySelector("h3")?.cloneNode(true).childNodes;
  // The canvas stays, so that the cube keeps its rotation.
  if (solid) element("solid", HTMLCanvasElement).dataset.solid = solid;
  fill("cube-title", [...(title ?? [])]);
  element("along", HTMLElement).classList.toggle("absent", !turnable?.querySelector("button"));
  cube.classList.toggle("absent", !solid);
  freshen("cube");
  fill("lattice", stills.slice(0, 1));
  fill("figures", stills.slice(1));
};

const showSteps = () => {
  if (stepsMarkup !== undefined) fill("steps", fold.open ? blocksOf(stepsMarkup) : []);
};
fold.addEventListener("toggle", showSteps);

/** What stands in the verdict's place until there is one.
 * @type {(label: string, text: string) => HTMLElement} */
const noVerdict = (label, text) => Object.assign(message(label, text), { className: "verdict open" });

/** @type {(title: Node[]) => void} */
const showTitle = (title) => {
  fill("title", title);
  document.title = `${element("title", HTMLElement).textContent} - lcgscope`;
};

/** @type {(answer: Answer, extent: {isSketch: boolean}) => void} */
export const showAnswer = (answer, { isSketch }) => {
  // The time that runs out in a sketch is its own, and not the user's.
  const html = isSketch ? answer.html.replace("<dd>the time ran out", "<dd>not worked out") : answer.html;
  const [opening, ...steps] = html.split(/(?=<h2>Steps)/);
  const [title, ...blocks] = blocksOf(opening);
  const figures = blocks.find((block) => block.matches(".figures"));
  const rest = blocks.filter((block) => block !== figures);
  const verdict = rest.splice(0, rest.findIndex((block) => block.matches(".verdict")) + 1);
  const findings = rest.splice(0, rest[0]?.matches(".findings") ? 1 : 0);
  if (isSketch && answer.isUndecided) verdict.splice(-1, 1, noVerdict("WORKING", "There is no verdict yet."));

  showTitle([...title.childNodes]);
  fill("verdict", verdict);
  fill("notes", answer.notes.map((note) => message("note", forThePage(note) || note)));
  fill("unfinished", isSketch ? [] : answer.unfinished.map((text) => message("unfinished", forThePage(text))));
  fill("sections", rest);
  if (answer.hasPictures) showPictures([...(figures?.children ?? [])]);
  if (isSketch) return;
  fill("findings", findings);
  stepsMarkup = steps.join("");
  showSteps();
  offerReport(true);
  if (answer.unfinished.length) element("options", HTMLDetailsElement).open = true;
};

/** Shows what the engine is busy with; `undefined` means that it is done.
 * @type {(activity: string | undefined) => void} */
export const showWork = (activity) => {
  element("results", HTMLElement).ariaBusy = String(activity !== undefined);
  const work = element("work", HTMLElement);
  element("activity", HTMLElement).textContent = activity ?? "";
  if (activity !== undefined) return void (revealing ??= setTimeout(() => (work.hidden = false), PROGRESS_MILLISECONDS));
  clearTimeout(revealing);
  [revealing, work.hidden] = [undefined, true];
};

/** @type {(paragraph: HTMLElement) => HTMLElement} */
const withWayOn = (paragraph) => {
  paragraph.append(" ", Object.assign(make("button", "Go on"), { className: "resume" }));
  return paragraph;
};

/** Clears away all that is about an earlier generator, and says what is missing for this one.
 * @param {string} typed The generator's text. */
export const showStopped = (typed) => {
  showWork(undefined);
  for (const id of FOLDED.filter(isStale)) {
    fill(id, [withWayOn(message("stopped", "This comes with the whole report."))]);
  }
  const stale = SLOTS.filter(isStale);
  if (!stale.length) return;
  for (const id of stale) {
    if (id === "cube") showPictures([]);
    else fill(id, []);
  }
  if (stale.includes("title")) {
    const text = typed.trim().replace(/\s+/g, " ").replace(/\p{C}/gu, "\ufffd");
    showTitle([new Text(text.length > LONGEST_TITLE ? `${text.slice(0, LONGEST_TITLE)}…` : text)]);
    outdate("sliders");
  }
  const verdict = element("verdict", HTMLElement);
  verdict.querySelector(".open")?.remove();
  if (verdict.querySelector(".verdict")) {
    fill("unfinished", [withWayOn(message("stopped", "You stopped the work, so this report is not whole."))]);
  } else {
    verdict.append(withWayOn(noVerdict("STOPPED", "You stopped the work before there was a verdict.")));
  }
};
