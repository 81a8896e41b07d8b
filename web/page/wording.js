// The library's messages in the page's terms. They name an option as "the option `timeout`" and a command as
// "`lcgscope list`"; the page has controls instead, and fewer of them.
import { make } from "./dom.js";

/** The label of each control that a message may name, by its id, which is the option's name.
 * @type {Record<string, string | undefined>} */
const CONTROLS = {
  names: "Known generators",
  seed: "Seed",
  arithmetic: "Arithmetic",
  language: "Language",
  call: "Call",
  line: "Line",
  timeout: "Timeout",
  factors: "Factors",
  best: "The best known LCG instead",
};

/** Advice that the page follows in another way.
 * @type {[string | RegExp, string][]} */
const REWORDINGS = [
  ["as in the option `source` set to FILE:LINE", "with the option `line`"],
  ["give your own code with the option `source`", "paste your own code"],
  [/, or print the state with the option `form`.*/, ""],
  [/, and the option `library_seed` set to .*/, ""],
  [/, and `lcgscope search` takes .*/, ""],
  [/`lcgscope list` shows the names, and .*/, "choose from the option `names`, write `lcg(a=5, c=3, m=16)`, or paste code"],
  [/`lcgscope identify` finds the generator .*/, "this page takes the generator itself, as a name, a formula or code"],
  ["which `lcgscope period` shows", "which its report shows under Period"],
  [/; or analyze '(.*)' for the LCG/, "; or enter `$1` for the LCG"],
  ["leave the generator out to get the best known LCG", "tick the option `best`"],
  [/give '(.*)'$/, "enter `$1`"],
  [/leave out the option `arithmetic`/g, "set the option `arithmetic` to “as written”"],
  [/leave out the option `language`/g, "set the option `language` to “detect”"],
  [/leave out (the option `\w+`)/g, "empty $1"],
  [/(the option `\w+` set to) '(.*?)'/g, "$1 `$2`"],
];

/** A button with a control's label, which leads to that control.
 * @type {(id: string) => HTMLElement} */
export const controlButton = (id) => {
  const button = make("button", CONTROLS[id] ?? id);
  button.className = "link";
  button.dataset.control = id;
  return button;
};

/** Advice for the page: reworded, and without any clause that still needs the command.
 * @type {(advice: string) => string} */
export const forThePage = (advice) => {
  const reworded = REWORDINGS.reduce((text, [old, replacement]) => text.replace(old, replacement), advice);
  /** @type {(clause: string) => boolean} */
  const applies = (clause) =>
    !clause.includes("`lcgscope ") && [...clause.matchAll(/the option `(\w+)`/g)].every(([, name]) => CONTROLS[name]);
  return reworded.split("; ").filter(applies).join("; ");
};

/** A paragraph of the library's prose, in which backquotes enclose code or an option's name.
 * @type {(label: string, text: string) => HTMLElement} */
export const message = (label, text) => {
  const pieces = text.split(/((?:the option )?`[^`]*`)/).flatMap((piece, at) => {
    if (at % 2 === 0) return [piece];
    const [mention, name] = piece.split("`");
    return mention && Object.hasOwn(CONTROLS, name) ? [controlButton(name)] : [mention, make("code", name)];
  });
  return make("p", make("b", label), " ", ...pieces);
};
