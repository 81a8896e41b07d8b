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

/** The way that an arrow key points, or `undefined` for any other key.
 * @type {(event: KeyboardEvent) => number | undefined} */
const arrow = (event) => (event.altKey || event.ctrlKey || event.metaKey ? undefined : ARROWS[event.key]);

/** Says why a slider did not go where it was sent, or did not skip.
 * @type {(reason: string) => void} */
const explain = (reason) => void (element("skipped", HTMLElement).textContent = reason);

/** @type {(moved: Letter, direction: number, landing: import("./engine.js").Landing) => string} */
const reasonFor = (moved, direction, landing) => {
  if (landing.outcome === "found") return "";
  if (landing.outcome === "unknown") return "Nothing is skipped: the period takes too long to find.";
  if (!direction) return `${moved} stays: the values there shorten the period.`;
  const side = direction > 0 ? "larger" : "smaller";
  return `${moved} stays: ${landing.all ? `no ${side} value keeps` : `the next ${side} values shorten`} the period.`;
};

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
  /** The seed, if the generator states one.
   * @type {string | null} */
  #seed = null;
  /** The generator's other arguments, such as `seed=7`.
   * @type {string[]} */
  #others = [];
  /** The slider that is being dragged, which `place` must not move.
   * @type {Letter | undefined} */
  #held;

  /** @param {(move: Move, control: HTMLElement) => void} onMove */
  constructor(onMove) {
    slider("m").max = String(MODULI.length - 1);
    for (const letter of LETTERS) {
      exact(letter).addEventListener("input", () => onMove(async () => () => this.#expression(), exact(letter)));
      slider(letter).addEventListener("pointerdown", () => (this.#held = letter));
    }
    for (const type of ["pointerup", "pointercancel"]) {
      addEventListener(type, () => {
        if (!this.#held) return;
        this.#held = undefined;
        this.#setThumbs();
      });
    }
    element("snap", HTMLElement).addEventListener("input", () => explain(""));
    slider("m").addEventListener("input", () => {
      const m = MODULI[slider("m").valueAsNumber];
      onMove(this.#moveModulus(() => m), slider("m"));
    });
    // A typed modulus may lie between two stops, where the browser's own step would pass one over.
    slider("m").addEventListener("keydown", (event) => {
      const direction = arrow(event);
      if (!direction) return;
      event.preventDefault();
      const next = () => {
        const { m } = this.#values;
        return (direction > 0 ? MODULI.find((stop) => stop > m) : MODULI.filter((stop) => stop < m).pop()) ?? m;
      };
      onMove(this.#moveModulus(next), slider("m"));
    });
    for (const letter of /** @type {const} */ (["a", "c"])) {
      slider(letter).addEventListener("input", () => {
        const value = valueAt(BigInt(slider(letter).value), this.#values.m);
        onMove(this.#moveTo(letter, () => value, 0), slider(letter));
      });
      // An arrow key goes to the next value, however many a stop stands for.
      slider(letter).addEventListener("keydown", (event) => {
        const direction = arrow(event);
        if (!direction) return;
        event.preventDefault();
        onMove(this.#moveTo(letter, () => this.#values[letter] + BigInt(direction), direction), slider(letter));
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
    explain("");
    if (isLcg) this.place(generator);
  }

  /** Moves the sliders to these values, and leaves the fields as they were written.
   * @param {import("./engine.js").Parameters} generator */
  place({ kind, ...parameters }) {
    if (kind !== "lcg") return;
    const [a, c, m] = LETTERS.map((letter) => BigInt(parameters[letter]));
    this.#values = { a, c, m };
    this.#seed = this.#others.some((other) => other.startsWith("seed=")) ? parameters.seed : null;
    this.#setThumbs();
  }

  #setThumbs() {
    const { a, c, m } = this.#values;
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
      const slide = { a: `${a}`, c: `${c}`, m: `${m}`, seed: this.#seed, moved, wanted: value, direction };
      const skips = element("snap", HTMLInputElement).checked;
      const landing = skips ? await ask("snap", slide) : /** @type {const} */ ({ outcome: "found", value });
      return () => {
        explain(reasonFor(moved, direction, landing));
        if (landing.outcome === "shorter") return this.#set(moved, slide[moved]);
        return this.#set(moved, landing.outcome === "found" ? landing.value : value);
      };
    };
  }

  /** @type {(target: () => bigint) => Move} */
  #moveModulus(target) {
    return async () => () => {
      const m = target();
      // A window of bits may not fit another modulus.
      if (m !== this.#values.m) this.#others = this.#others.filter((other) => !other.startsWith("bits="));
      explain(element("snap", HTMLInputElement).checked ? "Only a and c skip values; m takes every stop." : "");
      return this.#set("m", m > 4096n && (m & (m - 1n)) === 0n ? `2^${m.toString(2).length - 1}` : String(m));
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
