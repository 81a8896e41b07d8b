// What the tests share: the programs, two devices, and a visit that must leave no trace.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */
/** @typedef {import("playwright-core").BrowserContextOptions} Device */

/** @type {(name: string) => string} */
export const pathFrom = (name) => process.env[name] ?? assert.fail(`set ${name} to a path, as .ci/web does`);

/** @type {Device} */
export const DESKTOP = { viewport: { width: 1280, height: 900 }, deviceScaleFactor: 2 };
/** @type {Device} */
export const PHONE = {
  viewport: { width: 320, height: 640 },
  deviceScaleFactor: 3,
  hasTouch: true,
  isMobile: true,
};

/** A folder for this run's files. */
export const folder = mkdtempSync(join(tmpdir(), "lcgscope-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export const isFirefox = process.env.TEST_IN === "firefox";
// The channel "moz-firefox" drives an ordinary Firefox, through WebDriver BiDi.
export const browser = await (isFirefox
  ? firefox.launch({ channel: "moz-firefox", executablePath: pathFrom("FIREFOX"), downloadsPath: folder })
  : chromium.launch({ executablePath: pathFrom("CHROMIUM"), args: ["--disable-gpu", "--disable-quic", "--disable-sync"] }));

/** A test that Firefox is spared, to save time.
 * @type {(name: string, run: () => Promise<void>) => void} */
export const testInChromium = (name, run) => void (isFirefox || test(name, run));

/** Clicks a button that saves the file `name`, and gives that file's path.
 * @type {(button: import("playwright-core").Locator, name: string) => Promise<string>} */
export const saved = async (button, name) => {
  const path = join(folder, name);
  rmSync(path, { force: true });
  if (isFirefox) {
    // Firefox tells Playwright nothing of a file that a page makes itself.
    await button.click();
    for (let tries = 0; !statSync(path, { throwIfNoEntry: false })?.size; tries++) {
      assert(tries < 600, `${name} is not saved`);
      await setTimeout(50);
    }
  } else {
    const [download] = await Promise.all([button.page().waitForEvent("download"), button.click()]);
    assert.equal(download.suggestedFilename(), name);
    await download.saveAs(path);
  }
  return path;
};

/**
 * Opens a file from disk and uses it. No error may be logged, and nothing else requested.
 * @param {{file: string, hash?: string, device?: Device}} place
 * @param {(page: Page) => Promise<void>} use
 */
export const open = async ({ file, hash = "", device = DESKTOP }, use) => {
  const url = pathToFileURL(file).href;
  const context = await browser.newContext({ ...device, offline: true });
  const page = await context.newPage();
  /** @type {string[]} */
  const events = [];
  page.on("console", (message) => events.push(`${message.type()}: ${message.text()}`));
  page.on("pageerror", (error) => events.push(`error: ${error.message}`));
  page.on("request", (request) => {
    // A worker starts from a blob within the page.
    if (!request.url().startsWith("blob:") && request.url() !== url) events.push(`request: ${request.url()}`);
  });
  try {
    await page.goto(url + hash);
    await use(page);
  } finally {
    await context.close();
  }
  assert.deepEqual(events, []);
};

/** The canvas's pixels, once it has been drawn.
 * @type {(page: Page) => Promise<string>} */
export const pixels = (page) =>
  page.locator("canvas").evaluate(async (/** @type {HTMLCanvasElement} */ canvas) => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    return canvas.toDataURL();
  });

/** How many separate upright stripes the points form, and whether all are thin.
 * @type {(page: Page) => Promise<{count: number, areThin: boolean}>} */
export const stripes = (page) =>
  page.locator("canvas").evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
    const { width, height } = canvas;
    // Reading the page's own canvas would log a warning.
    const copy = new OffscreenCanvas(width, height).getContext("2d");
    copy?.drawImage(canvas, 0, 0);
    const data = copy?.getImageData(0, 0, width, height).data ?? [];
    const columns = Array(width).fill(" ");
    for (let at = 0; at < data.length; at += 4) {
      // Only the points are blue; the edges and the labels are grey.
      if (data[at + 3] > 128 && data[at + 2] - data[at] > 80) columns[(at / 4) % width] = "|";
    }
    const found = columns.join("").match(/\|+/g) ?? [];
    return { count: found.length, areThin: found.every((run) => run.length < width / 50) };
  });

/** @type {(page: Page) => Promise<{count: number, areThin: boolean}>} */
export const lookAlongPlanes = async (page) => {
  await page.getByRole("button", { name: "Look along the planes" }).click();
  // The cube glides, so wait until it rests.
  for (let before = "", now = await pixels(page); now !== before; now = await pixels(page)) {
    before = now;
    await page.waitForTimeout(200);
  }
  return stripes(page);
};

/** The red parts of the text's colour and of the background's.
 * @type {(page: Page) => Promise<number[]>} */
export const inkAndPaper = (page) =>
  page.evaluate(() => {
    const { color, backgroundColor } = getComputedStyle(document.body);
    return [color, backgroundColor].map((colour) => Number(colour.match(/\d+/)));
  });
