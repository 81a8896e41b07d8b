// Shows an error at the field that is at fault.
import { element, fill, make, targetOf } from "./dom.js";
import { controlButton, forThePage, message } from "./wording.js";

/** How many characters are shown on either side of an error's place. */
const CONTEXT = 60;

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

/** @type {(refused: import("./engine.js").Refusal) => HTMLElement[]} */
export const linesOf = ({ refusal, place, advice }) => {
  const lines = [message("error", refusal)];
  if (place) {
    const [before, spot, after] = place.pieces;
    const head = before.length > CONTEXT ? `…${before.slice(-CONTEXT)}` : before;
    const [marked, tail] = [spot, after].map((text) => (text.length > CONTEXT ? `${text.slice(0, CONTEXT)}…` : text));
    lines.push(make("pre", head, make("mark", marked), tail));
    if (place.line) lines.push(make("p", goTo(place)));
  }
  const help = forThePage(advice ?? "");
  return help ? [...lines, message("help", help)] : lines;
};

/** Shows an error, or clears it.
 * @type {(refused: import("./engine.js").Refusal | undefined) => void} */
export const showRefusal = (refused) => {
  const box = element("refusal", HTMLElement);
  const field = refused && element(refused.field ?? "generator", HTMLElement);
  for (const marked of document.querySelectorAll("[aria-invalid]")) {
    marked.removeAttribute("aria-invalid");
    marked.removeAttribute("aria-describedby");
  }
  field?.setAttribute("aria-invalid", "true");
  field?.setAttribute("aria-describedby", box.id);

  const home = field?.closest("#options > div, #code, .choices");
  const answer = element("answer", HTMLElement);
  home?.closest("details")?.setAttribute("open", "");
  if (home && box.parentElement !== home) home.append(box);
  if (!home && box.parentElement !== answer) answer.prepend(box);
  // A phone may have that field out of sight.
  fill("pointer", field && home ? [make("p", make("b", "error"), " in ", controlButton(field.id))] : []);
  fill("refusal", refused ? linesOf(refused) : []);
  element("results", HTMLElement).classList.toggle("refused", refused !== undefined);
};

addEventListener("click", (event) => {
  const id = targetOf(event, "[data-control]")?.dataset.control;
  if (!id) return;
  const control = element(id, HTMLElement);
  control.closest("details")?.setAttribute("open", "");
  control.closest("[hidden]")?.removeAttribute("hidden");
  control.focus();
});
