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
const MOST_ROWS = 14;
/** Enough for the library to see that a file is over its limit. */
const MOST_BYTES = 2 ** 24 + 1;

const fields = {
  generator: element("generator", HTMLTextAreaElement),
  language: element("language", HTMLSelectElement),
  call: element("call", HTMLInputElement),
  line: element("line", HTMLInputElement),
  arithmetic: element("arithmetic", HTMLSelectElement),
  timeout: element("timeout", HTMLInputElement),
  factors: element("factors", HTMLInputElement),
};
const names = element("names", HTMLSelectElement);
const codeFields = element("code", HTMLElement);
const fold = element("fold", HTMLDetailsElement);

/** @type {() => import("./engine.js").Form} */
const readForm = () => ({
  generator: fields.generator.value,
  language: fields.language.value,
  call: fields.call.value,
  line: fields.line.value,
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
  sketches.run(async (ask) => {
    names.append(...(await ask("names", {})).map((name) => new Option(name)));
    done(fields.language.append(...(await ask("languages", {})).map((name) => new Option(name))));
  });
});

/** `changes` counts every change, and `edits` those not made with a slider. Both show when an answer is stale. */
let changes = 0;
let edits = 0;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let addressing;

/** Shows the fields for code only when there is code, and says which language was detected.
 * @type {(form: import("./engine.js").Form, sketch: import("./engine.js").Protocol["sketch"][1]) => void} */
const showCodeFields = (form, sketch) => {
  const [isSet, isTall] = [Boolean(form.language || form.call || form.line), form.generator.trim().includes("\n")];
  // Text that is half typed leaves them as they are, so that nothing jumps.
  const isCode =
    "refusal" in sketch
      ? !codeFields.hidden || /option `(language|call|line)`/.test(sketch.advice ?? "")
      : sketch.generator.code !== null;
  codeFields.hidden = !(isSet || isTall || isCode);
  codeFields.parentElement?.classList.toggle("tall", isTall);
  const detected = "refusal" in sketch || form.language ? null : sketch.generator.language;
  fields.language.options[0].text = detected ? `detected: ${detected}` : "detect";
};

/** @param {import("./sliders.js").Move} [move] */
const update = (move) => {
  const [change, edit] = [++changes, move ? edits : ++edits];
  reports.clear();
  showWork("working");
  sketches.run(async (ask) => {
    const settle = await move?.(ask);
    if (edit !== edits) return;
    if (settle) {
      fields.generator.value = settle();
      forgetCode();
    }
    const form = readForm();
    fields.generator.rows = Math.min(form.generator.split("\n").length, MOST_ROWS);
    names.value = form.generator;
    if (!names.value) names.selectedIndex = 0;
    if (settle) remember();

    const sketch = await ask("sketch", form);
    if (edit !== edits) return;
    if (!move) showCodeFields(form, sketch);
    if ("refusal" in sketch) {
      showRefusal(sketch);
      if (change === changes) showWork(undefined);
      return;
    }
    const { code, language, output } = sketch.generator;
    const isFunction = form.language || form.call || form.line || output || (language && code?.includes("\n"));
    if (move) sliders.place(sketch.generator);
    else sliders.load(sketch.generator, Boolean(isFunction));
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

/** What was said about one text does not hold for the next. */
const forgetCode = () => (fields.language.value = fields.call.value = fields.line.value = "");

/** @type {(file: File) => Promise<void>} */
const openFile = async (file) => {
  const edit = ++edits;
  changes++;
  reports.clear();
  showWork("reading the file");
  const buffer = await file.slice(0, MOST_BYTES).arrayBuffer().catch(() => undefined);
  if (edit !== edits) return;
  sketches.run(async (ask) => {
    const bytes = buffer && Array.from(new Uint8Array(buffer), (byte) => String.fromCharCode(byte)).join("");
    const source = bytes === undefined ? { refusal: `cannot read ${file.name}` } : await ask("source", { name: file.name, bytes });
    if (edit !== edits) return;
    if ("refusal" in source) {
      showRefusal(source);
      return showWork(undefined);
    }
    forgetCode();
    fields.generator.value = source.text;
    fields.language.value = source.language ?? "";
    fields.arithmetic.value = "";
    edited();
  });
};

const followAddress = () => {
  clearTimeout(addressing);
  const form = readAddress(location.hash);
  form.generator ||= FIRST_GENERATOR;
  for (const name of /** @type {(keyof typeof fields)[]} */ (Object.keys(fields))) {
    const [field, value] = [fields[name], form[name]];
    // Keep an unknown choice, for the engine to refuse: dropping it would answer another question.
    if (field instanceof HTMLSelectElement && ![...field.options].some((option) => option.value === value)) {
      field.add(new Option(value, value));
    }
    field.value = value;
  }
  if (form.timeout || form.factors) element("options", HTMLDetailsElement).open = true;
  update();
};

const sliders = new Sliders(update);
Object.values(fields).forEach((field) => field.addEventListener("input", edited));
// Pasted code keeps its lines, since a line break ends a comment. In a single line, Enter alone does nothing.
fields.generator.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && !event.shiftKey && !fields.generator.value.includes("\n")) event.preventDefault();
});
fields.generator.addEventListener("beforeinput", () => {
  const { selectionStart, selectionEnd, value } = fields.generator;
  if (value && selectionEnd - selectionStart === value.length) forgetCode();
});
addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  if (!file) return;
  event.preventDefault();
  openFile(file);
});
// As in any other field, Tab selects the text.
fields.generator.addEventListener("keyup", (event) => event.key === "Tab" && fields.generator.select());
names.addEventListener("input", () => {
  if (!names.value) return;
  fields.generator.value = names.value;
  fields.arithmetic.value = "";
  forgetCode();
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
