// The page's side of the engine, which is the library as WebAssembly. `src` has the same types.
import { element } from "./dom.js";

/** @typedef {Record<"generator" | "language" | "call" | "line" | "seed" | "arithmetic" | "timeout" | "factors", string>} Form */
/** @typedef {{a: string, c: string, m: string, seed: string | null, moved: "a" | "c", wanted: string, direction: number}} Slide */
/** @typedef {{outcome: "found", value: string} | {outcome: "shorter", all: boolean} | {outcome: "unknown"}} Landing */
/** @typedef {Record<"code" | "language" | "output", string | null>} Reading */
/** @typedef {{kind: string, expression: string, a: string, c: string, m: string, seed: string} & Reading} Parameters */
/**
 * @typedef {object} Answer
 * @property {Parameters} generator
 * @property {string} html The library's report.
 * @property {string[]} notes
 * @property {string[]} unfinished
 * @property {boolean} hasPictures False if none were asked for, or if a sketch could not finish them.
 * @property {boolean} isUndecided Whether the time ran out before a verdict.
 */
/**
 * @typedef {object} Place
 * @property {[string, string, string]} pieces Its line: what is before it, the place itself, and what is after it.
 * @property {number | null} line Its number, if the text has several.
 * @property {[number, number]} selection
 */
/** @typedef {{refusal: string, field?: string | null, place?: Place | null, advice?: string | null}} Refusal */
/**
 * @typedef {object} Protocol Each request's fields, and its answer.
 * @property {[object, Record<"names" | "aliases" | "languages" | "targets", string[]>]} choices
 * @property {[{name: string, bytes: string}, {text: string, language: string | null} | Refusal]} source
 * @property {[Form, Answer | Refusal]} sketch
 * @property {[Form & {pictures: boolean}, Answer | Refusal]} report
 * @property {[Form, {cycles: string, lists: string[]} | Refusal]} lists
 * @property {[Form & {target: string, demo: boolean, best: boolean}, {text: string, warnings: string[]} | Refusal]} code
 * @property {[Slide, Landing]} snap
 */
/** @typedef {<K extends keyof Protocol>(ask: K, fields: Protocol[K][0]) => Promise<Protocol[K][1]>} Ask */
/** @typedef {(ask: Ask) => Promise<void>} Job */
/** @typedef {{progress: (activity: string) => void, crash: (cause: string) => void}} Listener */

/** @type {() => Promise<WebAssembly.Module>} */
export const compileEngine = async () => {
  const text = atob(element("engine", HTMLScriptElement).text);
  const packed = new Uint8Array(text.length).map((_, at) => text.charCodeAt(at));
  const bytes = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(bytes).arrayBuffer());
};

const WORKER_SOURCE = URL.createObjectURL(
  new Blob([element("worker", HTMLScriptElement).text], { type: "text/javascript" }),
);

/**
 * A worker that runs one job at a time. Of the jobs that wait, it keeps only the newest.
 * A page opened from disk can share no memory with a worker, so a job is stopped by replacing the worker.
 */
export class Lane {
  #module;
  #patience;
  #listener;
  #worker;
  #isBusy = false;
  /** @type {Job | undefined} */
  #next;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #eviction;
  /** @type {((answer: never) => void) | undefined} */
  #resolve;

  /**
   * @param {WebAssembly.Module} module
   * @param {number} patience How many milliseconds a job may keep the next one waiting.
   * @param {Listener} listener
   */
  constructor(module, patience, listener) {
    this.#module = module;
    this.#patience = patience;
    this.#listener = listener;
    this.#worker = this.#spawn();
  }

  /** @param {Job} job */
  run(job) {
    this.#next = job;
    if (!this.#isBusy) this.#advance();
    else this.#eviction ??= setTimeout(() => this.#restart(), this.#patience);
  }

  /** Gives up the running job and the waiting one. */
  clear() {
    this.run(async () => {});
  }

  /** Does what `clear` does, without patience. */
  stop() {
    this.#next = undefined;
    if (this.#isBusy) this.#restart();
  }

  #advance() {
    clearTimeout(this.#eviction);
    const job = this.#next;
    this.#next = this.#eviction = undefined;
    this.#isBusy = job !== undefined;
    /** @type {Ask} */
    const ask = (name, fields) =>
      new Promise((resolve) => {
        this.#resolve = resolve;
        this.#worker.postMessage({ ask: name, ...fields });
      });
    job?.(ask).finally(() => this.#advance());
  }

  /** Replaces the worker. The running job never gets its answer, and so goes no further. */
  #restart() {
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
    this.#worker = this.#spawn();
    this.#advance();
  }

  #spawn() {
    const worker = new Worker(WORKER_SOURCE);
    worker.onerror = () => this.#listener.crash("the browser did not start its worker");
    worker.onmessage = ({ data }) => {
      if ("answer" in data) return this.#resolve?.(/** @type {never} */ (data.answer));
      if ("progress" in data) return this.#next ?? this.#listener.progress(data.progress);
      if (!this.#next) this.#listener.crash(data.crash);
      this.#restart();
    };
    worker.postMessage(this.#module);
    return worker;
  }
}
