// The two folds beside the report: a small generator's cycles and lists, and code to paste. Each is filled only when open.
import { blocksOf, element, fill, isStale, make, outdate } from "./dom.js";
import { withTools } from "./pictures.js";
import { linesOf } from "./refusal.js";
import { saveFile } from "./saving.js";
import { forThePage, message } from "./wording.js";

/** The library lists the cycles of these kinds, up to the first modulus, and draws them up to the second. */
const LISTED_KINDS = ["lcg", "middle-square", "quadratic"];
const [MOST_LISTED, MOST_DRAWN] = [65536, 256];
/** Java needs the file to have its class's name.
 * @type {Record<string, string | undefined>} */
const FILE_NAMES = { java: "Lcg.java", csharp: "Lcg.cs", javascript: "lcg.js", python: "lcg.py", rust: "lcg.rs" };

const listsFold = element("lists-fold", HTMLDetailsElement);
const sourceFold = element("source-fold", HTMLDetailsElement);
const order = {
  target: element("target", HTMLSelectElement),
  demo: element("demo", HTMLInputElement),
  best: element("best", HTMLInputElement),
};
let wasDrawn = false;

/** Offers the lists if this generator has them. They open when its cycles become few enough to draw.
 * @type {(generator: import("./engine.js").Parameters) => void} */
export const offerLists = ({ kind, m }) => {
  listsFold.hidden = !LISTED_KINDS.includes(kind) || !m || Number(m) > MOST_LISTED;
  const isDrawn = !listsFold.hidden && Number(m) <= MOST_DRAWN;
  if (isDrawn !== wasDrawn) listsFold.open = wasDrawn = isDrawn;
};

/** @type {(answer: {cycles: string, lists: string[]}) => Element[]} */
const listBlocks = ({ cycles, lists }) => {
  const period = blocksOf(cycles);
  const figures = period.flatMap((block) => [...block.querySelectorAll("figure")]).map(withTools);
  const start = period.findIndex((block) => block.matches("h2") && block.textContent === "Cycles");
  const others = lists.flatMap((html) => {
    const [title, ...blocks] = blocksOf(html);
    // A pointer to one of the commands leads nowhere here.
    return [make("h2", ...title.childNodes), ...blocks.filter((block) => !block.textContent.includes("lcgscope "))];
  });
  return [...figures, ...period.slice(start + 1), ...others];
};

/** @type {(answer: {text: string, warnings: string[]}) => Element[]} */
const sourceBlocks = ({ text, warnings }) => {
  const [copy, save, listing] = [make("button", "Copy"), make("button", "Save the code"), make("pre", text)];
  const name = FILE_NAMES[order.target.value] ?? `lcg.${order.target.value}`;
  save.addEventListener("click", () => saveFile(name, new Blob([text])));
  copy.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(text);
      copy.textContent = "Copied";
    } catch {
      // A page that is served without TLS has no clipboard.
      getSelection()?.selectAllChildren(listing);
      copy.textContent = "Selected: copy it with the keyboard";
    }
  });
  listing.tabIndex = 0;
  const actions = Object.assign(make("div", copy, save), { className: "actions" });
  return [...warnings.map((warning) => message("warning", forThePage(warning) || warning)), actions, listing];
};

/** @type {(fold: HTMLDetailsElement, slot: string) => boolean} */
const isWanted = (fold, slot) => fold.open && !fold.hidden && isStale(slot);

export const areExtrasWanted = () => isWanted(listsFold, "lists") || isWanted(sourceFold, "source");

/** Fills the folds that are open and out of date, for as long as `isCurrent()`.
 * @type {(ask: import("./engine.js").Ask, form: import("./engine.js").Form, isCurrent: () => boolean) => Promise<void>} */
export const showExtras = async (ask, form, isCurrent) => {
  if (isWanted(listsFold, "lists")) {
    const lists = await ask("lists", form);
    if (!isCurrent()) return;
    fill("lists", "refusal" in lists ? linesOf(lists) : listBlocks(lists));
  }
  if (isWanted(sourceFold, "source")) {
    const code = await ask("code", { ...form, target: order.target.value, demo: order.demo.checked, best: order.best.checked });
    if (!isCurrent()) return;
    fill("source", "refusal" in code ? linesOf(code) : sourceBlocks(code));
  }
};

/**
 * @param {string[]} targets The languages that code is written in.
 * @param {() => void} onWanted Called when a fold may need filling.
 */
export const watchExtras = (targets, onWanted) => {
  order.target.append(...targets.map((name) => new Option(name)));
  for (const fold of [listsFold, sourceFold]) fold.addEventListener("toggle", onWanted);
  for (const control of Object.values(order)) {
    control.addEventListener("input", () => {
      outdate("source");
      onWanted();
    });
  }
};
