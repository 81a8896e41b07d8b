// Each change is answered twice: at once by a sketch (a brief report without findings), and then by
// the whole report. Each has its own worker, so that long work never holds up the next keystroke.
import { addressOf, readAddress } from "./address.js";
import { element, targetOf } from "./dom.js";
import { compileEngine, Lane } from "./engine.js";
import { areExtrasWanted, offerLists, showExtras, watchExtras } from "./extras.js";
import { fields, followText, forgetText, names, readForm, replaceText, showCodeFields, watchFiles, watchTyping, writeForm } from "./form.js";
import { Trail } from "./history.js";
import { showRefusal } from "./refusal.js";
import { fileName, saveFile } from "./saving.js";
import { Sliders } from "./sliders.js";
import { keepControlsSteady } from "./steady.js";
import { outdateAnswer, showAnswer, showStopped, showWork } from "./view.js";

const FIRST_GENERATOR = "lcg(a=137, c=187, m=256)";
const DRAFT_TIMEOUT = "2s";
/** The open folds wait until a slider has rested this long, so that they never hold up its next move. */
const RESTING_MILLISECONDS = 200;
/** Enough for the library to see that a file is over its limit. */
const MOST_BYTES = 2 ** 24 + 1;

/** @type {(refused: import("./engine.js").Refusal) => void} */
const refuse = (refused) => {
  wholeReport = undefined;
  outdateAnswer();
  showRefusal(refused);
  showWork(undefined);
};

/** @type {(cause: unknown) => void} */
const crash = (cause) => refuse({ refusal: `the engine has failed: ${cause}`, advice: "try another generator, or reload the page" });

const module = await compileEngine().catch((cause) => {
  crash(cause);
  throw cause;
});
const listener = { progress: showWork, crash };
// A sketch is worth showing even when the slider has moved on, so it is given longer.
const sketches = new Lane(module, 400, listener);
const reports = new Lane(module, 100, listener);
/** @type {import("./engine.js").Protocol["choices"][1]} */
const choices = await new Promise((done) => sketches.run(async (ask) => done(await ask("choices", {}))));
names.append(...choices.names.map((name) => new Option(name)));
fields.language.append(...choices.languages.map((name) => new Option(name)));

/** `changes` counts every change, and `edits` those not made with a slider. Both show when an answer is stale. */
let changes = 0;
let edits = 0;
/** The change whose sketch is on show. */
let sketched = 0;
/** The whole report on the generator in the form, once it has come.
 * @type {import("./engine.js").Answer | undefined} */
let wholeReport;
let isSaving = false;
/** Counts the requests for what follows a report. Only the last one's answer is shown. */
let sequels = 0;

/** @type {(activity: string) => void} */
const begin = (activity) => {
  [wholeReport, isSaving] = [undefined, false];
  reports.clear();
  outdateAnswer();
  showWork(activity);
};

/** @param {{move: import("./sliders.js").Move, control: HTMLElement}} [slid] */
const update = (slid) => {
  const [change, edit] = [++changes, slid ? edits : ++edits];
  begin("working");
  if (!slid) followText();
  sketches.run(async (ask) => {
    const settle = await slid?.move(ask);
    if (edit !== edits) return;
    if (slid && settle) {
      fields.generator.value = settle();
      forgetText();
      followText();
      trail.record(addressOf(readForm()), slid.control);
    }
    const form = readForm();
    const sketch = await ask("sketch", form);
    if (edit !== edits) return;
    if (!slid) showCodeFields(form, sketch);
    trail.isRefused = "refusal" in sketch;
    if ("refusal" in sketch) {
      if (change === changes) refuse({ ...sketch, field: sketch.field ?? slid?.control.id });
      return;
    }
    const { code, language, output } = sketch.generator;
    const isFunction = form.language || form.call || form.line || output || (language && code?.includes("\n"));
    if (slid) sliders.place(sketch.generator);
    else sliders.load(sketch.generator, Boolean(isFunction));
    showRefusal(undefined);
    showAnswer(sketch, { isSketch: true });
    offerLists(sketch.generator);
    sketched = change;
    if (change === changes) reports.run((ask) => complete(ask, form, sketch, { change, isSliding: Boolean(slid) }));
  });
};

/** Follows a sketch with the whole report.
 * @type {(ask: import("./engine.js").Ask, form: import("./engine.js").Form, sketch: import("./engine.js").Answer, cause: {change: number, isSliding: boolean}) => Promise<void>} */
const complete = async (ask, form, sketch, { change, isSliding }) => {
  // A draft with a short timeout keeps a large modulus's pictures from waiting for its factors.
  if (!sketch.hasPictures) {
    const draft = await ask("report", { ...form, timeout: DRAFT_TIMEOUT, pictures: true });
    if (change !== changes) return;
    if (!("refusal" in draft)) showAnswer(draft, { isSketch: true });
  }
  const report = await ask("report", { ...form, pictures: sketch.unfinished.length > 0 });
  if (change !== changes) return;
  if ("refusal" in report) return refuse(report);
  wholeReport = report;
  showAnswer(report, { isSketch: false });
  if (!isSliding) return followReport(ask);
  showWork(undefined);
  setTimeout(() => wholeReport === report && requestSequel(), RESTING_MILLISECONDS);
};

/** Does what is wanted after the whole report: the open folds, and the file to save.
 * @type {(ask: import("./engine.js").Ask) => Promise<void>} */
const followReport = async (ask) => {
  const [change, sequel, form] = [changes, sequels, readForm()];
  const isCurrent = () => change === changes && sequel === sequels;
  await showExtras(ask, form, isCurrent);
  if (isSaving && isCurrent()) {
    // The page may have its pictures only from the sketch.
    const report = wholeReport?.hasPictures ? wholeReport : await ask("report", { ...form, pictures: true });
    if (!isCurrent()) return;
    isSaving = false;
    if ("refusal" in report) return refuse(report);
    saveFile(fileName("report", "html"), new Blob([report.html], { type: "text/html" }));
  }
  if (isCurrent()) showWork(undefined);
};

const requestSequel = () => {
  if (!wholeReport || !(isSaving || areExtrasWanted())) return;
  sequels++;
  showWork("working");
  reports.run(followReport);
};

/** @type {(control: Element) => void} */
const edited = (control) => {
  trail.record(addressOf(readForm()), control);
  update();
};

/** Shows another generator, under a new entry of the history.
 * @type {(text: string, language?: string) => void} */
const choose = (text, language = "") => {
  replaceText(text);
  fields.language.value = language;
  trail.cut();
  edited(names);
};

/** @type {(file: File) => Promise<void>} */
const openFile = async (file) => {
  const edit = ++edits;
  changes++;
  begin("reading the file");
  const buffer = await file.slice(0, MOST_BYTES).arrayBuffer().catch(() => undefined);
  if (edit !== edits) return;
  sketches.run(async (ask) => {
    const bytes = buffer && Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join("");
    const source = bytes === undefined ? { refusal: `cannot read ${file.name}` } : await ask("source", { name: file.name, bytes });
    if (edit !== edits) return;
    if ("refusal" in source) refuse(source);
    else choose(source.text, source.language ?? "");
  });
};

const followAddress = () => {
  const form = readAddress(location.hash);
  writeForm({ ...form, generator: form.generator || FIRST_GENERATOR });
  update();
};

const stopWork = () => {
  if (sketched !== changes) outdateAnswer();
  sketched = ++changes;
  edits++;
  isSaving = false;
  sketches.stop();
  reports.stop();
  showRefusal(undefined);
  showStopped(fields.generator.value);
};

const trail = new Trail(followAddress);
const sliders = new Sliders((move, control) => update({ move, control }));
watchTyping([...choices.names, ...choices.aliases], () => trail.cut());
watchFiles(openFile);
watchExtras(choices.targets, requestSequel);
keepControlsSteady();
for (const field of Object.values(fields)) field.addEventListener("input", () => edited(field));
names.addEventListener("input", () => names.value && choose(names.value));
element("stop", HTMLElement).addEventListener("click", stopWork);
addEventListener("click", (event) => targetOf(event, ".resume") && update());
element("save", HTMLElement).addEventListener("click", () => {
  isSaving = true;
  requestSequel();
});
element("print", HTMLElement).addEventListener("click", () => print());
followAddress();
