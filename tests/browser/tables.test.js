// The reports' tables, on paper and on a phone. .ci/web runs this in Chromium and in Firefox.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, isFirefox, PHONE } from "./browser.js";
import { visitReport } from "./page.js";
import { printed, printsWhole } from "./paper.js";

after(() => browser.close());

const TABLE = `name,a,c,m\n${"W".repeat(90)},3^600,1,2^1024\nmmix,6364136223846793005,1,2^64\nsmall,5,3,16\n`;

/** Each report's arguments and its input. Firefox prints slowly, and gets only the first three.
 * @type {[string, string?][]} */
const REPORTS = [
  ["analyze mmix"],
  ["compare minstd randu mmix"],
  // The steps of this one are too wide for the paper, and are listed.
  ["correlation pcg64"],
  ["batch -", TABLE],
  ["spectral lcg(a=3^600,c=1,m=2^1024) --dims 2..3"],
  ["analyze mrg32k3a"],
  ["search -m 2^128 --kind lcg --samples 200"],
  ["test minstd --only mean"],
  ["list"],
  ["period lcg(a=6,c=3,m=200) --cycles"],
  ["code mrg32k3a --language c"],
];

for (const [command, input] of REPORTS.slice(0, isFirefox ? 3 : undefined)) {
  test(`every cell of \`${command}\` is whole on A4 and Letter, and in sight on a phone`, () =>
    visitReport({ args: command.split(" "), input, device: PHONE }, async (page) => {
      const hidden = await page.evaluate(() => {
        const boxes = [document.documentElement, ...document.querySelectorAll(".table")];
        return boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent.slice(0, 80));
      });
      assert.deepEqual(hidden, []);
      assert.equal(await page.evaluate(() => innerWidth), PHONE.viewport?.width);
      await printsWhole(page);
    }));
}

test("a table that is cut off or squeezed does not pass for whole", () =>
  visitReport({ args: ["compare", "minstd", "randu", "mmix"] }, async (page) => {
    await page.addStyleTag({ content: "table { font-size: 20pt !important } .table { overflow: hidden !important }" });
    assert.match((await printed(page, "A4")).faults.join(), /missing|margin/);
    await page.addStyleTag({ content: "td, th { overflow-wrap: anywhere !important }" });
    assert.match((await printed(page, "A4")).faults.join(), /broken: 0\.637/);
  }));
