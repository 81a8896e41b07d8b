// Each change is answered twice: at once by a sketch (a brief report without findings), and then by
// the whole report. Each has its own worker, so that long work never holds up the next keystroke.
import { addressOf, readAddress } from "./address.js";
import { element } from "./dom.js";
import { compileEngine, Lane } from "./engine.js";
import { Sliders } from "./sliders.js";
import { showAnswer, showRefusal, showStopped, showWork } from "./view.js";

const FIRST_GENERATOR = "lcg(a=137, c=187, m=256)";
/** Browsers refuse to change the address as often as a slider moves. */
const ADDRESS_MILLISECONDS = 300;
const DRAFT_TIMEOUT = "2s";
const MOST_ROWS = 8;

const fields = {
  generator: element("generator", HTMLTextAreaElement),
  arithmetic: element("arithmetic", HTMLSelectElement),
  timeout: element("timeout", HTMLInputElement),
  factors: element("factors", HTMLInputElement),
};
const names = element("names", HTMLSelectElement);
const fold = element("fold", HTMLDetailsElement);

/** @type {() => import("./engine.js").Form} */
const readForm = () => ({
  generator: fields.generator.value,
  arithmetic: fields.arithmetic.value,
  timeout: fields.timeout.value,
  factors: fields.factors.value,
});

/** @type {(cause: unknown) => void} */
const crash = (cause) => {
  showRefusal({ refusal: `the engine has failed: ${cause}`, advice: "the command `lcgscope analyze` may still answer" });
  showWork(undefined);
};

const module = await compileEngine().catch((cause) => {
  crash(cause);
  throw cause;
});
const listener = { progress: showWork, crash };
// A sketch is worth showing even when the slider has moved on, so it is given longer.
const sketches = new Lane(module, 400, listener);
const reports = new Lane(module, 100, listener);
await new Promise((done) => {
  sketches.run(async (ask) => done(names.append(...(await ask("names", {})).map((name) => new Option(name)))));
});

/** `changes` counts every change, and `edits` those not made with a slider. Both show when an answer is stale. */
let changes = 0;
let edits = 0;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let addressing;

/** @param {import("./sliders.js").Move} [move] */
const update = (move) => {
  const [change, edit] = [++changes, move ? edits : ++edits];
  reports.clear();
  showWork("working");
  sketches.run(async (ask) => {
    const settle = await move?.(ask);
    if (edit !== edits) return;
    if (settle) fields.generator.value = settle();
    const form = readForm();
    fields.generator.rows = Math.min(form.generator.split("\n").length, MOST_ROWS);
    names.value = form.generator;
    if (!names.value) names.selectedIndex = 0;
    if (settle) remember();

    const sketch = await ask("sketch", form);
    if (edit !== edits) return;
    if ("refusal" in sketch) {
      showRefusal(sketch);
      if (change === changes) showWork(undefined);
      return;
    }
    if (move) sliders.place(sketch.generator);
    else sliders.load(sketch.generator);
    showAnswer(sketch, { isSketch: true });
    if (change !== changes) return;

    reports.run(async (ask) => {
      // A draft with a short timeout keeps a large modulus's pictures from waiting for its factors.
      if (!sketch.hasPictures) {
        const draft = await ask("report", { ...form, timeout: DRAFT_TIMEOUT, pictures: true, steps: false });
        if (change !== changes) return;
        if (!("refusal" in draft)) showAnswer(draft, { isSketch: true });
      }
      const pictures = sketch.unfinished.length > 0;
      const report = await ask("report", { ...form, pictures, steps: fold.open });
      if (change !== changes) return;
      if ("refusal" in report) showRefusal(report);
      else showAnswer(report, { isSketch: false });
      showWork(undefined);
    });
  });
};

const remember = () => {
  clearTimeout(addressing);
  addressing = setTimeout(() => history.replaceState(null, "", addressOf(readForm())), ADDRESS_MILLISECONDS);
};

const edited = () => {
  remember();
  update();
};

const followAddress = () => {
  clearTimeout(addressing);
  const form = readAddress(location.hash);
  // Keep an unknown arithmetic type, for the engine to refuse: dropping it would answer another question.
  if (![...fields.arithmetic.options].some(({ value }) => value === form.arithmetic)) {
    fields.arithmetic.add(new Option(form.arithmetic, form.arithmetic));
  }
  fields.generator.value = form.generator || FIRST_GENERATOR;
  fields.arithmetic.value = form.arithmetic;
  fields.timeout.value = form.timeout;
  fields.factors.value = form.factors;
  if (form.timeout || form.factors) element("options", HTMLDetailsElement).open = true;
  update();
};

const sliders = new Sliders(update);
Object.values(fields).forEach((field) => field.addEventListener("input", edited));
// Pasted code keeps its lines, since a line break ends a comment. Enter alone does nothing.
fields.generator.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey) event.preventDefault();
});
// As in any other field, Tab selects the text.
fields.generator.addEventListener("keyup", (event) => event.key === "Tab" && fields.generator.select());
names.addEventListener("input", () => {
  if (!names.value) return;
  fields.generator.value = names.value;
  fields.arithmetic.value = "";
  edited();
});
fold.addEventListener("toggle", () => fold.open && update());
element("stop", HTMLElement).addEventListener("click", () => {
  changes++;
  reports.clear();
  showStopped();
});
addEventListener("hashchange", followAddress);
followAddress();
