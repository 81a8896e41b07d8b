// Stop, Back, the sliders' ends, errors and a phone's first screen. .ci/web runs this in Chromium and in Firefox.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, isFirefox, open, pathFrom, PHONE, testInChromium } from "./browser.js";
import { enter, HARD, settled, text, typed, visit } from "./page.js";

/** @typedef {import("./browser.js").Page} Page */

after(() => browser.close());

const ROLL = "unsigned s = 1;\nunsigned roll(int n) {\n  s = s * 69069 + 1;\n  return s % n;\n}";

/** @type {(page: Page, selector: string) => Promise<{x: number, y: number, width: number, height: number}>} */
const box = async (page, selector) => (await page.locator(selector).boundingBox()) ?? assert.fail(`${selector} is hidden`);

/** @type {(page: Page, selector: string) => Promise<void>} */
const isOnFirstScreen = async (page, selector) => {
  const { y, height } = await box(page, selector);
  assert.equal(await page.evaluate(() => scrollY), 0);
  assert(y >= 0 && y + height <= Number(PHONE.viewport?.height), `${selector} is at ${y} to ${y + height}`);
};

/** @type {(page: Page) => Promise<string[]>} */
const invalid = (page) => page.locator("[aria-invalid=true]").evaluateAll((fields) => fields.map((field) => field.id));

test("long work shows progress, yields to a keystroke, and can be stopped and taken up again", () =>
  open({ file: pathFrom("PAGE"), hash: `#${HARD}?timeout=1h`, device: PHONE }, async (page) => {
    const progress = page.locator("#activity").getByText(/factoring \d+ bits/);
    await progress.waitFor();
    await isOnFirstScreen(page, "#work");
    await page.locator("#lattice svg").waitFor();
    assert.match(await text(page, "#verdict"), /^WORKING/);
    await enter(page, "randu");
    assert.match(await text(page, "#findings"), /15 planes/);

    await page.locator("#generator").fill(HARD);
    await progress.waitFor();
    // Playwright does not see Firefox's workers.
    const ended = isFirefox || Promise.any(page.workers().map((worker) => worker.waitForEvent("close")));
    await page.getByRole("button", { name: "Stop" }).click();
    await ended;
    assert.match(await text(page, "#answer"), /^lcg\(a=1710[^]*STOPPED/);
    await page.getByText("The steps, with your numbers").click();
    assert.match(await text(page, "#steps"), /stopped[^]*Go on/);
    assert.equal(await page.locator("#results").getAttribute("aria-busy"), "false");
    assert.doesNotMatch(await text(page, "#results"), /time ran out|15 planes/);
    assert(await page.getByRole("button", { name: "Save the report" }).isDisabled());
    await page.locator("#steps").getByRole("button", { name: "Go on" }).click();
    await progress.waitFor();
  }));

test("an old report is dimmed at once, and Stop before the first sketch leaves nothing of it", () =>
  visit({ hash: "#randu" }, async (page) => {
    const opacities = await page.locator("#generator").evaluate(async (/** @type {HTMLTextAreaElement} */ field) => {
      // The request is lost on its way, as if the first sketch took for ever.
      const { postMessage } = Worker.prototype;
      Worker.prototype.postMessage = () => {};
      field.value = "mmix";
      field.dispatchEvent(new Event("input"));
      await new Promise((done) => setTimeout(done, 150));
      Worker.prototype.postMessage = postMessage;
      const parts = [...document.querySelectorAll("#verdict, #lattice, #cube, #findings, #sections")];
      return parts.map((part) => getComputedStyle(part).opacity);
    });
    await page.getByRole("button", { name: "Stop" }).click();
    assert.deepEqual(opacities, Array(5).fill("0.3"));
    assert.match(await text(page, "#answer"), /^mmix\s+STOPPED/);
    assert.doesNotMatch(await text(page, "#results"), /randu|FAIL|planes/i);
    await page.locator("#verdict").getByRole("button", { name: "Go on" }).click();
    await settled(page);
    assert.match(await text(page, "#answer"), /^mmix: lcg[^]*GOOD/);
    assert.equal(await page.locator(".stale:visible").count(), 0);
  }));

test("Back and Forward go from generator to generator, and past no half-typed one", () =>
  visit({}, async (page) => {
    /** @type {(steps: number, title: RegExp) => Promise<void>} */
    const go = async (steps, title) => {
      await page.evaluate((steps) => history.go(steps), steps);
      await page.locator("#title").getByText(title).waitFor();
    };
    await page.getByLabel("Known generators").selectOption("randu");
    await settled(page);
    await enter(page, "nonsense");
    await page.locator("#generator").selectText();
    await page.keyboard.type("minstd");
    await settled(page);
    await page.locator("#slide-a").press("ArrowRight");
    await settled(page);
    await go(-1, /^minstd/);
    await go(-1, /^randu/);
    assert.equal(await typed(page), "randu");
    await go(-1, /a=137/);
    await go(3, /a=16810/);
  }));

testInChromium("a slider that skips never shortens the period, and m goes to its next stop", () =>
  visit({}, async (page) => {
    /** @type {[string, string, string, string, RegExp?][]} */
    const moves = [
      ["a=253, c=187, m=256", "a", "ArrowRight", "a=253, c=187, m=256", /a stays: no larger/],
      ["a=1, c=187, m=256", "a", "ArrowLeft", "a=1, c=187, m=256", /a stays: no smaller/],
      ["a=137, c=187, m=256", "a", "End", "a=253, c=187, m=256"],
      ["a=137, c=187, m=256", "c", "Home", "a=137, c=1, m=256"],
      ["a=5, c=1, m=16", "c", "ArrowLeft", "a=5, c=1, m=16", /c stays: no smaller/],
      ["a=3, m=31", "a", "ArrowLeft", "a=3, m=31", /a stays: no smaller/],
      ["a=5, c=1, m=16, seed=0", "c", "Home", "a=5, c=1, m=16"],
      ["a=1, c=1, m=2^31-1", "a", "ArrowRight", "a=1, c=1, m=2^31-1", /the next larger values/],
      // No value is maximal here. The periods are 8, 2 and 8 for c = 3, 4 and 5, and 15, 5 and 15 for a = 7, 8 and 9.
      ["a=11, c=3, m=16", "c", "ArrowRight", "a=11, c=5, m=16"],
      ["a=7, c=3, m=31", "a", "ArrowRight", "a=9, c=3, m=31"],
      ["a=21, c=1, m=100", "m", "ArrowRight", "a=21, c=1, m=128", /m takes every stop/],
      ["a=21, c=1, m=100", "m", "ArrowLeft", "a=21, c=1, m=64", /m takes every stop/],
      ["a=21, c=1, m=10^30", "m", "ArrowLeft", "a=21, c=1, m=2^64", /m takes every stop/],
    ];
    for (const [before, letter, key, after, reason = /^$/] of moves) {
      await enter(page, `lcg(${before})`);
      await page.locator(`#slide-${letter}`).press(key);
      await settled(page);
      assert.equal(await typed(page), `lcg(${after})`, `${key} on ${letter} from ${before}`);
      assert.match(await text(page, "#skipped"), reason);
    }
  }));

test("on a phone the answer comes first, and no error moves the field being typed in", () =>
  visit({ device: PHONE }, async (page) => {
    for (const generator of ["mmix", "mrg32k3a", "pcg64", ROLL]) {
      await enter(page, generator);
      await isOnFirstScreen(page, ".verdict");
    }
    await enter(page, "lcg(a=2.5, m=16)");
    await isOnFirstScreen(page, "#refusal");

    await enter(page, "lcg(a=5, c=3, m=16)");
    await page.getByText("Options for a large modulus").click();
    for (const [field, wrong, right] of [["generator", "lcg(", "mmix"], ["exact-a", "5.5", "5"], ["seed", "x", ""], ["factors", "4", ""]]) {
      await page.locator(`#${field}`).click();
      const { y } = await box(page, `#${field}`);
      for (const value of [wrong, right]) {
        await page.locator(`#${field}`).fill(value);
        await settled(page);
        assert.deepEqual(await invalid(page), value === wrong ? [field] : []);
        assert(Math.abs((await box(page, `#${field}`)).y - y) <= 1, `${field} moves at "${value}"`);
      }
    }
  }));

testInChromium("an error stands at its own field", () =>
  visit({}, async (page) => {
    await page.getByText("Options for a large modulus").click();
    for (const [generator, field, value, words] of [
      ["randu", "factors", "4", "Factors: 4 is not a prime"],
      ["randu", "timeout", "soon", "Timeout: "],
      ["randu", "seed", "1,2", "one seed"],
      [ROLL, "call", "rol(6)", "Call: the code has no function"],
      [ROLL, "line", "x", "Line: "],
    ]) {
      await enter(page, generator);
      await page.locator(`#${field}`).fill(value);
      await settled(page);
      assert.deepEqual(await invalid(page), [field]);
      assert((await text(page, "#refusal")).includes(words), await text(page, "#refusal"));
      const [at, error] = [await box(page, `#${field}`), await box(page, "#refusal")];
      const gap = error.y - (at.y + at.height);
      assert(gap >= 0 && gap < 20 && error.x <= at.x && at.x < error.x + error.width, `${field}: ${gap} pixels apart`);
      await page.locator(`#${field}`).fill("");
    }
  }));

testInChromium("help names the page's controls, and leads to them", () =>
  visit({}, async (page) => {
    /** @type {[Record<string, string>, RegExp][]} */
    const mistakes = [
      [{ generator: "zzzzzz" }, /help choose from Known generators/],
      [{ generator: "1 2 3" }, /help these look like outputs; this page takes/],
      [{ generator: "lcg(a=5, m=2^8..2^9)" }, /help one number is needed here. A list has commas$/],
      [{ generator: "r250", arithmetic: "u32" }, /help set Arithmetic to “as written”/],
      [{ generator: "randu", language: "c" }, /set Language to “detect”/],
      [{ generator: "lcg(a=5, m=16)", call: "f()" }, /, or empty Call/],
      [{ generator: "glibc", seed: "42" }, /note the seed is the raw state/],
      [{ generator: HARD, timeout: "0.2s" }, /raise Timeout, or give its prime factors with Factors/],
      [{ generator: "x = x * 69069 + 1" }, /as in Arithmetic set to u32/],
    ];
    for (const [{ generator, ...options }, help] of mistakes) {
      const hash = `${encodeURIComponent(generator)}${Object.keys(options).length ? "?" : ""}${new URLSearchParams(options)}`;
      await page.evaluate((hash) => new Promise((done) => ((onhashchange = done), (location.hash = hash))), hash);
      await settled(page);
      const said = (await page.locator("#refusal, #notes, #unfinished").allInnerTexts()).join("\n").trim();
      assert.match(said, help);
      assert.doesNotMatch(said, /lcgscope |--[a-z]|the option/);
    }
    await page.locator("#refusal").getByRole("button", { name: "Arithmetic" }).click();
    assert.equal(await page.locator("#arithmetic:focus").count(), 1);
  }));

testInChromium("a type is forgotten when a name is typed, and a function can be typed or opened", () =>
  visit({ hash: "#x=(x*69069+1)%252**32?arithmetic=f32" }, async (page) => {
    await page.locator("#generator").selectText();
    await page.keyboard.type("randu");
    assert.equal(await page.getByLabel("Arithmetic").inputValue(), "");
    await page.getByLabel("Arithmetic").selectOption("f32");
    await enter(page, "minstd");
    assert.equal(await text(page, "#title"), "minstd: lcg(a=16807, m=2^31-1)");

    await page.locator("#generator").selectText();
    await page.keyboard.type(ROLL);
    await settled(page);
    assert.equal(await typed(page), ROLL);
    assert(await page.locator("#generator").evaluate((field) => field.scrollHeight <= field.clientHeight));
    assert.match(await page.locator("#language option:checked").innerText(), /^detected: c/);
    await page.locator("#file").setInputFiles({ name: "dice.cpp", mimeType: "text/plain", buffer: Buffer.from(ROLL) });
    await page.locator("#title").getByText("in C++").waitFor();
  }));
