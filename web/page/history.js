// The browser's history, with an entry for each generator: Back undoes a choice, a drag or a burst of typing.

/** Browsers refuse to change the address as often as a slider moves. */
const ADDRESS_MILLISECONDS = 300;
/** After a pause of this length, the same control starts a new entry. */
const PAUSE_MILLISECONDS = 2000;

export class Trail {
  /** The address that the present entry is about to get.
   * @type {string | undefined} */
  #pending;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  /** The control that made the present entry, and when it was last used.
   * @type {{control: Element, time: number} | undefined} */
  #maker;
  /** Whether the present entry holds an error, which is not worth going back to. */
  isRefused = false;

  /** @param {() => void} onArrival Called when the user goes to another address. */
  constructor(onArrival) {
    addEventListener("click", () => this.#flush(), { capture: true });
    addEventListener("hashchange", () => {
      this.#pending = undefined;
      this.cut();
      onArrival();
    });
  }

  /** Makes the next change start a new entry. */
  cut() {
    this.#maker = undefined;
  }

  /** Notes that `control` has changed the form, which now has this address.
   * @type {(address: string, control: Element) => void} */
  record(address, control) {
    const time = performance.now();
    if (new URL(address, location.href).href === new URL(this.#pending ?? location.href, location.href).href) return;
    const continues = this.#maker?.control === control && time - this.#maker.time < PAUSE_MILLISECONDS;
    this.#maker = { control, time };
    if (continues || this.isRefused) {
      this.#pending = address;
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.#flush(), ADDRESS_MILLISECONDS);
    } else {
      this.#flush();
      history.pushState(null, "", address);
    }
  }

  #flush() {
    if (this.#pending !== undefined) history.replaceState(null, "", this.#pending);
    this.#pending = undefined;
  }
}
