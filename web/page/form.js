// The fields that describe the generator.
import { element } from "./dom.js";

/** @typedef {import("./engine.js").Form} Form */

const MOST_ROWS = 14;

export const fields = {
  generator: element("generator", HTMLTextAreaElement),
  language: element("language", HTMLSelectElement),
  call: element("call", HTMLInputElement),
  line: element("line", HTMLInputElement),
  seed: element("seed", HTMLInputElement),
  arithmetic: element("arithmetic", HTMLSelectElement),
  timeout: element("timeout", HTMLInputElement),
  factors: element("factors", HTMLInputElement),
};
export const names = element("names", HTMLSelectElement);
const codeFields = element("code", HTMLElement);

/** @type {() => Form} */
export const readForm = () =>
  /** @type {Form} */ (Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.value])));

/** @type {(form: Form) => void} */
export const writeForm = (form) => {
  for (const name of /** @type {(keyof Form)[]} */ (Object.keys(fields))) {
    const [field, value] = [fields[name], form[name]];
    // Keep an unknown choice, for the engine to refuse: dropping it would answer another question.
    if (field instanceof HTMLSelectElement && ![...field.options].some((option) => option.value === value)) {
      field.add(new Option(value, value));
    }
    field.value = value;
  }
  if (form.timeout || form.factors) element("options", HTMLDetailsElement).open = true;
};

/** What was said about one text does not hold for the next. */
export const forgetText = () => (fields.language.value = fields.call.value = fields.line.value = fields.seed.value = "");

/** Puts in another generator, and empties the fields that were about the last one.
 * @type {(text: string) => void} */
export const replaceText = (text) => {
  forgetText();
  fields.arithmetic.value = "";
  fields.generator.value = text;
};

/** Fits the first field to its text, and shows a known generator in its list. */
export const followText = () => {
  const text = fields.generator.value;
  fields.generator.rows = Math.min(text.split("\n").length, MOST_ROWS);
  names.value = text;
  if (!names.value) names.selectedIndex = 0;
};

/** Shows the fields for code only when there is code, and says which language was detected.
 * @type {(form: Form, sketch: import("./engine.js").Protocol["sketch"][1]) => void} */
export const showCodeFields = (form, sketch) => {
  const isNeeded = Boolean(form.language || form.call || form.line) || form.generator.trim().includes("\n");
  // Text that is half typed leaves them as they are, so that nothing jumps.
  const isCode =
    "refusal" in sketch
      ? !codeFields.hidden || /option `(language|call|line)`/.test(sketch.advice ?? "")
      : sketch.generator.code !== null;
  codeFields.hidden = !(isNeeded || isCode);
  const detected = "refusal" in sketch || form.language ? null : sketch.generator.language;
  fields.language.options[0].text = detected ? `detected: ${detected}` : "detect";
};

/**
 * Makes typing in the first field forget what was chosen for an earlier text.
 * @param {string[]} knownNames
 * @param {() => void} onReplace Called when the whole text is about to be replaced.
 */
export const watchTyping = (knownNames, onReplace) => {
  const { generator } = fields;
  const known = new Set(knownNames.map((name) => name.toLowerCase()));
  generator.addEventListener("beforeinput", () => {
    if (generator.selectionEnd - generator.selectionStart < generator.value.length) return;
    if (generator.value) onReplace();
    forgetText();
    // A type that was chosen beside a formula or a name may be meant for the code that comes next.
    if (!codeFields.hidden) fields.arithmetic.value = "";
  });
  generator.addEventListener("input", () => {
    if (known.has(generator.value.trim().toLowerCase())) fields.arithmetic.value = "";
  });
  // Enter starts a second line only after what looks like a line of code.
  generator.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.shiftKey && !/\n|[{:;]\s*$/.test(generator.value)) event.preventDefault();
  });
  // As in any other field, Tab selects the text.
  generator.addEventListener("keyup", (event) => event.key === "Tab" && generator.select());
};

/** @param {(file: File) => void} onFile Called with a file that is dropped or opened. */
export const watchFiles = (onFile) => {
  addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    const file = event.dataTransfer?.files[0];
    if (!file) return;
    event.preventDefault();
    onFile(file);
  });
  const picker = element("file", HTMLInputElement);
  element("open", HTMLElement).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.[0]) onFile(picker.files[0]);
    // The same file may be opened again.
    picker.value = "";
  });
};
