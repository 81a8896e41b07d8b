// The sliders for a, c and m, each with a field for its exact value.
import { addressOf } from "./address.js";
import { element } from "./dom.js";

/** @typedef {"a" | "c" | "m"} Letter */
/** @typedef {(ask: import("./engine.js").Ask) => Promise<() => string>} Move
 * Finds the value at which a slider stops. The result puts it in its field, and returns the generator's text. */

const LETTERS = /** @type {const} */ (["a", "c", "m"]);
/** A slider has no more stops than this, since a screen has no more pixels. */
const MOST_STOPS = 1025n;
/** The stops for m: every value to 64, then the powers of two. */
const MODULI = [
  ...Array.from({ length: 63 }, (_, at) => BigInt(at + 2)),
  ...Array.from({ length: 58 }, (_, at) => 2n ** BigInt(at + 7)),
];
/** @type {Record<string, number | undefined>} */
const ARROWS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** @type {(letter: Letter) => HTMLInputElement} */
const slider = (letter) => element(`slide-${letter}`, HTMLInputElement);
/** @type {(letter: Letter) => HTMLInputElement} */
const exact = (letter) => element(`exact-${letter}`, HTMLInputElement);

/** @type {(m: bigint) => bigint} */
const stopsBelow = (m) => (m < MOST_STOPS ? m : MOST_STOPS);

/** The value for a slider's stop, from that stop's share of 0..m. It is scattered within the share, because
 * evenly spaced multipliers are all close to a fraction of m, and so would all have bad lattices.
 * @type {(stop: bigint, m: bigint) => bigint} */
const valueAt = (stop, m) => {
  const [low, high] = [stop, stop + 1n].map((n) => (n * m + stopsBelow(m) - 1n) / stopsBelow(m));
  let scatter = stop * 0x9e3779b97f4a7c15n;
  do scatter = (scatter ** 3n) >> 7n;
  while (scatter > 0n && scatter < m);
  return low + (scatter % (high - low));
};

export class Sliders {
  #values = { a: 0n, c: 0n, m: 2n };
  /** The generator's other arguments, such as `seed=7`.
   * @type {string[]} */
  #others = [];
  /** The slider that is being dragged, which `place` must not move.
   * @type {Letter | undefined} */
  #held;

  /** @param {(move: Move) => void} onMove */
  constructor(onMove) {
    slider("m").max = String(MODULI.length - 1);
    for (const letter of LETTERS) {
      exact(letter).addEventListener("input", () => onMove(async () => () => this.#expression()));
      slider(letter).addEventListener("pointerdown", () => (this.#held = letter));
    }
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => (this.#held = undefined));
    }
    slider("m").addEventListener("input", () => {
      const m = MODULI[slider("m").valueAsNumber];
      // A window of bits may not fit another modulus.
      this.#others = this.#others.filter((other) => !other.startsWith("bits="));
      onMove(async () => () => this.#set("m", m > 4096n ? `2^${m.toString(2).length - 1}` : String(m)));
    });
    for (const letter of /** @type {const} */ (["a", "c"])) {
      slider(letter).addEventListener("input", () => {
        const value = valueAt(BigInt(slider(letter).value), this.#values.m);
        onMove(this.#moveTo(letter, () => value, 0));
      });
      // An arrow key goes to the next value, however many a stop stands for.
      slider(letter).addEventListener("keydown", (event) => {
        const direction = ARROWS[event.key];
        if (!direction || event.altKey || event.ctrlKey || event.metaKey) return;
        event.preventDefault();
        onMove(this.#moveTo(letter, () => this.#values[letter] + BigInt(direction), direction));
      });
    }
  }

  /** Shows a generator that was typed or chosen.
   * @param {import("./engine.js").Parameters} generator
   * @param {boolean} isFunction A move would replace its text, so its LCG is offered as a link. */
  load(generator, isFunction) {
    // Code that departs from its LCG is described by words and then that LCG.
    const expression = generator.kind === "lcg" ? generator.expression.match(/lcg\((.*)\)$/) : null;
    const isLcg = expression !== null;
    const isLocked = isFunction || expression?.index !== 0;
    element("sliders", HTMLFieldSetElement).disabled = isLocked;
    const link = element("spelled", HTMLAnchorElement);
    link.hidden = !(isLcg && isLocked);
    link.href = addressOf({ generator: expression?.[0] ?? "" });
    const written = expression?.[1].split(", ") ?? [];
    this.#others = written.filter((argument) => !/^[acm]=/.test(argument));
    for (const letter of LETTERS) {
      const value = written.find((argument) => argument.startsWith(`${letter}=`))?.slice(2);
      exact(letter).value = value ?? (isLcg ? "0" : "");
    }
    if (isLcg) this.place(generator);
  }

  /** Moves the sliders to these values, and leaves the fields as they were written.
   * @param {import("./engine.js").Parameters} generator */
  place({ kind, ...parameters }) {
    if (kind !== "lcg") return;
    const [a, c, m] = LETTERS.map((letter) => BigInt(parameters[letter]));
    this.#values = { a, c, m };
    slider("a").max = slider("c").max = String(stopsBelow(m) - 1n);
    const stops = {
      a: (a * stopsBelow(m)) / m,
      c: (c * stopsBelow(m)) / m,
      m: MODULI.filter((stop) => stop < m).length,
    };
    for (const letter of LETTERS) {
      if (letter !== this.#held) slider(letter).value = String(stops[letter]);
      slider(letter).ariaValueText = exact(letter).value;
    }
  }

  /** The move of a or c to `target()`. `direction` is -1 or 1 for an arrow key, or 0 for a drag.
   * @type {(moved: "a" | "c", target: () => bigint, direction: number) => Move} */
  #moveTo(moved, target, direction) {
    return async (ask) => {
      const { a, c, m } = this.#values;
      const wanted = target();
      const value = String(wanted < 0n ? 0n : wanted < m ? wanted : m - 1n);
      const slide = { a: `${a}`, c: `${c}`, m: `${m}`, [moved]: value, moved, direction };
      const snapped = element("snap", HTMLInputElement).checked ? await ask("snap", slide) : null;
      return () => this.#set(moved, snapped ?? value);
    };
  }

  /** @type {(letter: Letter, value: string) => string} */
  #set(letter, value) {
    exact(letter).value = value;
    return this.#expression();
  }

  #expression() {
    const named = LETTERS.map((letter) => `${letter}=${exact(letter).value.trim()}`);
    return `lcg(${[...named.filter((argument) => !/^c=0?$/.test(argument)), ...this.#others].join(", ")})`;
  }
}
