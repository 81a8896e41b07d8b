// Opens real reports in Chromium and uses them as a reader would. .ci/web runs this.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, DESKTOP, inkAndPaper, lookAlongPlanes, PHONE, pixels, stripes } from "./browser.js";
import { visitReport } from "./page.js";

/** @typedef {import("./browser.js").Page} Page */
/** @typedef {import("./browser.js").Device} Device */

after(() => browser.close());

/** @type {(page: Page) => Promise<{x: number, y: number}>} */
const centre = async (page) => {
  await page.locator("canvas").scrollIntoViewIfNeeded();
  const box = await page.locator("canvas").boundingBox();
  assert(box);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
};

/** @type {[string, Device, (page: Page) => Promise<void>][]} */
const WAYS_TO_TURN = [
  [
    "mouse",
    DESKTOP,
    async (page) => {
      const { x, y } = await centre(page);
      await page.mouse.move(x, y);
      await page.mouse.down();
      await page.mouse.move(x + 70, y + 30, { steps: 4 });
      await page.mouse.up();
      const released = await pixels(page);
      await page.mouse.move(x, y);
      assert(released === (await pixels(page)), "the cube follows a mouse that has let go");
    },
  ],
  [
    "touch",
    PHONE,
    async (page) => {
      const { x, y } = await centre(page);
      const session = await page.context().newCDPSession(page);
      const send = "Input.dispatchTouchEvent";
      await session.send(send, { type: "touchStart", touchPoints: [{ x, y }] });
      for (const step of [20, 40, 60]) {
        await session.send(send, { type: "touchMove", touchPoints: [{ x: x + step, y: y - step }] });
      }
      await session.send(send, { type: "touchEnd", touchPoints: [] });
      assert.deepEqual(await centre(page), { x, y }, "the page scrolls under the finger");
    },
  ],
  [
    "keys",
    DESKTOP,
    async (page) => {
      for (const key of ["ArrowUp", ...Array(8).fill("ArrowRight")]) {
        await page.locator("canvas").press(key);
      }
    },
  ],
];

for (const [way, device, turn] of WAYS_TO_TURN) {
  test(`the cube turns by ${way}, and the button shows RANDU's 15 planes`, () =>
    visitReport({ args: ["analyze", "randu"], device }, async (page) => {
      await pixels(page);
      assert.equal((await stripes(page)).areThin, false);
      assert.deepEqual(await lookAlongPlanes(page), { count: 15, areThin: true });
      await turn(page);
      await pixels(page);
      assert.equal((await stripes(page)).areThin, false);
      assert.deepEqual(await lookAlongPlanes(page), { count: 15, areThin: true });
    }));
}

test("a large modulus shows its planes in the magnified corner", () =>
  visitReport({ args: ["plot", "mmix", "--view", "triples"] }, async (page) => {
    const caption = await page.locator("figcaption").first().innerText();
    const planes = Number(caption.match(/corner .* lie on (\d+) planes/)?.[1]);
    const { count, areThin } = await lookAlongPlanes(page);
    // A plane that only clips a vertex of the cube may hold no point.
    assert(areThin && count <= planes && count >= planes - 2, `${count} of ${planes}`);
  }));

test("a report has its verdict, tables, working and plots, in light and in dark", async () => {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await visitReport({ args: ["analyze", "randu"], device: { ...DESKTOP, colorScheme } }, async (page) => {
      assert.match(await page.locator(".verdict").innerText(), /fail/i);
      assert.match(await page.locator("main").innerText(), /536936458[^]*Algorithm S/);
      assert.equal(await page.locator("figure svg").count(), 3);
      const [ink, paper] = await inkAndPaper(page);
      assert((colorScheme === "dark" ? ink - paper : paper - ink) > 180);
    });
  }
});

test("a name in a table stays text", () => {
  const name = "<img src=x onerror=console.log(1)></table>&amp;2^3";
  const input = `name,a,m\n${name},16807,2^31-1\n`;
  return visitReport({ args: ["batch", "-"], input, device: PHONE }, async (page) => {
    assert.equal(await page.locator("tbody").getByText(name, { exact: true }).count(), 1);
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport?.width);
  });
});
