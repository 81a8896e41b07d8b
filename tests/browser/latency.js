// Measures how soon the page follows a slider. docs/web.md has the command and the figures.
import { browser, DESKTOP } from "./browser.js";
import { enter, visit } from "./page.js";

const GENERATORS = ["lcg(a=137, c=187, m=256)", "randu", "minstd", "java", "mmix", "lcg(a=3, m=2^64-59)"];
const MOVES = 40;

/** Moves a, and gives the milliseconds until the frame with the sketch, and that with the whole report.
 * @type {(share: number) => Promise<number[]>} */
const move = (share) => {
  const slider = /** @type {HTMLInputElement} */ (document.getElementById("slide-a"));
  const start = performance.now();
  /** @type {(id: string, changes: MutationObserverInit) => Promise<number>} */
  const painted = (id, changes) =>
    new Promise((done) => {
      const observer = new MutationObserver(() => {
        // A word of progress touches `aria-busy` too.
        if (document.getElementById(id)?.ariaBusy === "true") return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - start)));
      });
      observer.observe(/** @type {Node} */ (document.getElementById(id)), changes);
    });
  slider.valueAsNumber = Math.round(share * Number(slider.max));
  slider.dispatchEvent(new Event("input"));
  return Promise.all([painted("title", { childList: true }), painted("results", { attributeFilter: ["aria-busy"] })]);
};

await visit({ device: { ...DESKTOP, deviceScaleFactor: 1 } }, async (page) => {
  console.log(`Chromium ${browser.version()}; milliseconds, as the median and the ninth decile of ${MOVES} moves`);
  for (const generator of GENERATORS) {
    await enter(page, generator);
    /** @type {number[][]} */
    const times = [];
    for (let at = 1; at <= MOVES; at++) times.push(await page.evaluate(move, (at * 0.618034) % 1));
    const [sketch, whole] = [0, 1].map((part) => {
      const sorted = times.map((time) => time[part]).sort((x, y) => x - y);
      return [0.5, 0.9].map((share) => sorted[share * MOVES - 1].toFixed(0)).join(", ");
    });
    console.log(`| \`${generator}\` | ${sketch} | ${whole} |`);
  }
});
await browser.close();
