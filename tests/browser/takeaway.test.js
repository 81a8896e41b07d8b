// What can be taken away from the page: pictures, the report and a handout. .ci/web runs this in Chromium and in Firefox.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { after, test } from "node:test";
import { browser, DESKTOP, isFirefox, lookAlongPlanes, open, pathFrom, saved, testInChromium } from "./browser.js";
import { enter, openSteps, settled, text, visit } from "./page.js";
import { packed, printsWhole } from "./paper.js";

/** @typedef {import("./browser.js").Page} Page */

after(() => browser.close());

/** Opens a saved picture. It gives the size, the corner's colour, and a mark for each column with a blue or green pixel.
 * @type {(page: Page, path: string) => Promise<{width: number, corner: number[], columns: string}>} */
const opened = (page, path) =>
  page.evaluate(async (source) => {
    const image = new Image();
    image.src = source;
    await image.decode();
    const { width, height } = image;
    const context = new OffscreenCanvas(width, height).getContext("2d");
    context?.drawImage(image, 0, 0);
    const data = context?.getImageData(0, 0, width, height).data ?? new Uint8ClampedArray();
    const columns = Array(width).fill(" ");
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] < 100 && Math.max(data[at + 1], data[at + 2]) - data[at] > 80) columns[(at / 4) % width] = "|";
    }
    return { width, corner: [...data.slice(0, 4)], columns: columns.join("") };
  }, `data:image/${path.endsWith("svg") ? "svg+xml" : "png"};base64,${readFileSync(path, "base64")}`);

/** @type {(title: string) => string} */
const slug = (title) => title.toLowerCase().replace(/\W+/g, "-");

/** Saves a figure in both formats, opens both files, and gives the number of upright stripes in each.
 * @type {(page: Page, figure: string, name: string) => Promise<number[]>} */
const stripesSaved = async (page, figure, name) => {
  const counts = [];
  for (const [format, width] of /** @type {const} */ ([["SVG", 560], ["PNG", 1120]])) {
    const button = page.locator(figure).getByRole("button", { name: `Save ${format}` });
    const path = await saved(button, `${name}.${format.toLowerCase()}`);
    const picture = await opened(page, path);
    assert.deepEqual([picture.width, picture.corner], [width, [255, 255, 255, 255]], path);
    if (format === "SVG") assert(readFileSync(path, "utf8").includes(`<title>${await text(page, "#title")}: `));
    counts.push(picture.columns.match(/\|+/g)?.length ?? 0);
  }
  return counts;
};

test("each kind of picture is saved as SVG and PNG, on white, and the cube as it is turned", () =>
  // Playwright cannot darken Firefox.
  visit({ hash: "#randu", device: isFirefox ? DESKTOP : { ...DESKTOP, colorScheme: "dark" } }, async (page) => {
    // The bars of the failing dimensions, 3 to 6, are red.
    assert.deepEqual(await stripesSaved(page, "#figures figure:first-child", "randu-scores-by-dimension"), [3, 3]);
    assert.deepEqual(await stripesSaved(page, "#figures figure:last-child", "randu-triples-on-15-planes"), [15, 15]);
    assert((await stripesSaved(page, "#cube", "randu-cube")).every((count) => count > 0 && count < 15));
    await lookAlongPlanes(page);
    assert.deepEqual(await stripesSaved(page, "#cube", "randu-cube"), [15, 15]);
    await enter(page, "lcg(a=5, c=3, m=16)");
    const lattice = `lcg-a-5-c-3-m-16-${slug(await text(page, "#lattice h3"))}`;
    assert.deepEqual(await stripesSaved(page, "#lattice", lattice), [16, 16]);
    const graph = `lcg-a-5-c-3-m-16-${slug(await text(page, "#lists h3"))}`;
    assert((await stripesSaved(page, "#lists figure", graph)).every((count) => count > 0));
  }));

testInChromium("a picture is enlarged, and the enlarged cube still turns", () =>
  visit({ hash: "#randu", device: { viewport: DESKTOP.viewport } }, async (page) => {
    for (const [figure, picture] of [["#lattice", "svg"], ["#cube", "canvas"]]) {
      const before = await page.locator(`${figure} ${picture}`).boundingBox();
      await page.locator(figure).getByRole("button", { name: "Enlarge" }).click();
      const enlarged = await page.locator(`dialog ${picture}`).boundingBox();
      assert(before && enlarged && enlarged.width > 1.8 * before.width && enlarged.y + enlarged.height < 900);
      if (picture === "canvas") assert.deepEqual(await lookAlongPlanes(page), { count: 15, areThin: true });
      await page.getByRole("button", { name: "Close" }).click();
      await page.locator("dialog figure").waitFor({ state: "detached" });
      const back = await page.locator(`${figure} ${picture}`).boundingBox();
      assert.deepEqual([back?.x, back?.width], [before.x, before.width]);
    }
  }));

test("the saved report is the command's, and opens by itself", async () => {
  let file = "";
  await visit({ hash: "#randu" }, async (page) => {
    file = await saved(page.getByRole("button", { name: "Save the report" }), "randu-report.html");
  });
  const command = execFileSync(pathFrom("LCGSCOPE"), ["analyze", "randu", "--format", "html"], { encoding: "utf8" });
  /** @type {(html: string) => string[]} */
  const withoutCoordinates = (html) => html.replace(/ (d|data-solid)=".*?"/g, "").split("\n");
  assert.deepEqual(withoutCoordinates(readFileSync(file, "utf8")), withoutCoordinates(command));
  await open({ file }, async (page) => assert.deepEqual(await lookAlongPlanes(page), { count: 15, areThin: true }));
});

test("a handout has every cell whole, no form, and the steps only if they are open", () =>
  visit({ hash: "#mmix" }, async (page) => {
    await page.evaluate(() => (window.print = () => void (document.title = "printing")));
    await page.getByRole("button", { name: "Print a handout" }).click();
    assert.equal(await page.title(), "printing");
    const handout = await printsWhole(page);
    assert.match(packed(handout), /mmix:lcg\(a=6364136223846793005.*GOOD.*Scoresbydimension.*8810664174654508192/);
    assert.doesNotMatch(handout, /Known generators|Skip values|Save|Enlarge|Licences|[Ss]teps/);
    await enter(page, "lcg(a=6, c=3, m=200)");
    await openSteps(page);
    assert.match(await printsWhole(page), /cycle 1, length[^]*Steps: period/);
  }));

testInChromium("a small modulus shows its cycles and its lists", () =>
  visit({ hash: "#lcg(a=3,c=1,m=16)" }, async (page) => {
    assert.equal(await page.locator("#lists svg").count(), 1);
    assert.match(await text(page, "#lists"), /0, 1, 4, 13, 8, 9, 12, 5\s[^]*2, 7, 6, 3, 10, 15, 14, 11\s[^]*full period[^]*1, 5, 9, 13\s/);
    assert.doesNotMatch(await text(page, "#lists"), /lcgscope|--/);
    await enter(page, "lcg(a=2, m=31)");
    assert.match(await text(page, "#lists"), /primitive roots of 31[^]*3, 11, 12, 13, 17, 21, 22, 24/);
    await page.locator("#slide-m").press("ArrowLeft");
    await page.locator("#lists").getByText("The primitive roots of 30").waitFor();
    await enter(page, "middle-square(digits=2, seed=42)");
    assert.match(await text(page, "#lists"), /24, 57\s/);
    // Past 256 there is no picture, and the lists wait to be opened.
    await enter(page, "lcg(a=11, m=1009)");
    await page.getByText("The cycles and the lists").click();
    await page.locator("#lists").getByText(/^11, 17, 22, 26, .*, 998$/).waitFor();
    assert.equal(await page.locator("#lists svg").count(), 0);
    await enter(page, "randu");
    assert(await page.getByText("The cycles and the lists").isHidden());
  }));

test("the code for the generator on show is the command's, and follows the generator", () =>
  visit({ hash: "#minstd" }, async (page) => {
    /** @type {(...args: string[]) => string} */
    const command = (...args) => execFileSync(pathFrom("LCGSCOPE"), ["code", ...args], { encoding: "utf8", stdio: "pipe" });
    const shown = () => page.locator("#source pre").textContent();
    await page.getByText("Code to paste").click();
    assert.equal(await shown(), command("minstd", "--language", "c"));
    await page.getByLabel("Write in").selectOption("java");
    await page.getByLabel("With a main program").check();
    await enter(page, "randu");
    assert.match(await text(page, "#source > p"), /^warning .*fail/i);
    const file = await saved(page.getByRole("button", { name: "Save the code" }), "Lcg.java");
    assert.equal(readFileSync(file, "utf8"), command("randu", "--language", "java", "--demo"));
    await page.getByRole("button", { name: "Copy" }).click();
    await page.getByRole("button", { name: "Copied" }).waitFor();

    await enter(page, "mt19937");
    assert.match(await text(page, "#source"), /^error [^]*help tick The best known LCG instead/);
    await page.getByLabel("The best known LCG instead").check();
    await settled(page);
    assert.equal(await shown(), command("--language", "java", "--demo"));
  }));
