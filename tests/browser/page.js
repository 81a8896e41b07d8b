// Using the page that web/build writes, and the command's reports.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { folder, open, pathFrom } from "./browser.js";

/** @typedef {import("./browser.js").Page} Page */

/** Two Mersenne primes, whose product is out of the reach of factoring. */
export const HARD = `lcg(a=${3n ** 711n},m=${(2n ** 521n - 1n) * (2n ** 607n - 1n)})`;

/** @type {(page: Page, selector: string) => Promise<string>} */
export const text = (page, selector) => page.locator(selector).innerText();
/** @type {(page: Page) => Promise<string>} */
export const typed = (page) => page.locator("#generator").inputValue();

/** Waits until the page has answered in full.
 * @type {(page: Page) => Promise<void>} */
export const settled = (page) => page.locator('#results[aria-busy="false"]').waitFor();

/** @type {(start: {hash?: string, device?: import("./browser.js").Device}, use: (page: Page) => Promise<void>) => Promise<void>} */
export const visit = (start, use) =>
  open({ file: pathFrom("PAGE"), ...start }, async (page) => {
    await settled(page);
    await use(page);
  });

/** @type {(page: Page, generator: string) => Promise<void>} */
export const enter = async (page, generator) => {
  await page.locator("#generator").fill(generator);
  await settled(page);
};

/** @type {(page: Page) => Promise<void>} */
export const openSteps = async (page) => {
  await page.getByText("The steps, with your numbers").click();
  await page.locator("#steps h2").first().waitFor();
};

/**
 * Has the command write a report, opens it and uses it.
 * @param {{args: string[], input?: string, device?: import("./browser.js").Device}} report
 * @param {(page: Page) => Promise<void>} use
 */
export const visitReport = ({ args, input, device }, use) => {
  const file = join(folder, "report.html");
  execFileSync(pathFrom("LCGSCOPE"), [...args, "-o", file], { input });
  return open({ file, device }, use);
};
