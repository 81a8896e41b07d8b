// Opens the page from disk in Chromium, and uses it as a teacher would. .ci/web runs this.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { after, test } from "node:test";
import { promisify } from "node:util";
import { browser, DESKTOP, inkAndPaper, lookAlongPlanes, pathFrom, PHONE, stripes } from "./browser.js";
import { enter, HARD, openSteps, settled, text, typed, visit } from "./page.js";

/** @typedef {import("./browser.js").Page} Page */

after(() => browser.close());

/** The mask keeps 32 bits in C, and is -1 in Java. */
const AMBIGUOUS = "long s = 1;\nlong next() { s = (s * 69069 + 1) & 0xFFFFFFFF; return s; }";

/** Each generator of a file of cases, as the page takes it.
 * @type {(name: string) => string[]} */
const generatorsOf = (name) => {
  const lines = readFileSync(new URL(`../cases/${name}`, import.meta.url), "utf8").trim().split("\n");
  const generators = lines.flatMap((line) => {
    /** @type {string[]} */
    const args = JSON.parse(line).args;
    if (!args[1].startsWith("-")) return args[1];
    const given = ["-a", "-c", "-m", "--seed"].filter((flag) => args.includes(flag));
    const named = given.map((flag) => `${flag.replace(/-+/, "")}=${args[args.indexOf(flag) + 1]}`);
    return given.includes("-a") ? `lcg(${named.join(", ")})` : [];
  });
  return [...new Set(generators)];
};

/**
 * Where the page's report differs from the command's. A picture's coordinates may differ by one in
 * their last digit, since logarithms are not rounded alike everywhere.
 * @type {(page: Page, html: string) => Promise<string[]>} */
const differences = (page, html) =>
  page.evaluate((html) => {
    /** @type {(text: string | null | undefined, unit: number) => number[]} */
    const numbers = (text, unit) => text?.match(/-?[\d.]+(e-\d+)?/g)?.map((x) => Math.round(Number(x) / unit)) ?? [];
    /** @type {(root: Document) => Element[]} */
    const figures = (root) => [...root.querySelectorAll("figure:not(.cube, #lists *)")];
    /** @type {(root: Document, title: string, blocks: string) => {markup: string[], coordinates: number[]}} */
    const read = (root, title, blocks) => ({
      markup: [
        root.querySelector(title)?.innerHTML ?? "",
        ...[...root.querySelectorAll(blocks)].map((block) => block.outerHTML),
        ...figures(root).map((figure) => figure.outerHTML.replace(/ d=".*?"|<div class="tools">[^]*?<\/div>/g, "")),
      ],
      coordinates: [
        ...figures(root).flatMap((figure) => [...figure.querySelectorAll("path")].flatMap((path) => numbers(path.getAttribute("d"), 0.1))),
        ...numbers(root.querySelector(".cube:not(.absent) canvas")?.getAttribute("data-solid"), 1e-4),
      ],
    });
    const ours = read(document, "#title", ":is(#verdict, #findings, #sections, #steps) > *");
    const theirs = read(new DOMParser().parseFromString(html, "text/html"), "h1", "main > :not(h1, .figures)");
    /** @type {<T>(found: T[], wanted: T[], isSame: (x: T, y: T) => boolean) => string[]} */
    const first = (found, wanted, isSame) => {
      const at = wanted.findIndex((item, at) => !isSame(found[at], item));
      if (at >= 0) return [`${found[at]} is not ${wanted[at]}`];
      return found.length === wanted.length ? [] : [`${found[wanted.length]} is extra`];
    };
    return [
      ...first(ours.markup, theirs.markup, Object.is),
      ...first(ours.coordinates, theirs.coordinates, (x, y) => Math.abs(x - y) <= 1),
    ];
  }, html);

/** @type {(page: Page, generator: string, ...flags: string[]) => Promise<void>} */
const agrees = async (page, generator, ...flags) => {
  const args = ["analyze", generator, "--format", "html", ...flags];
  const running = promisify(execFile)(pathFrom("LCGSCOPE"), args, { maxBuffer: 2 ** 26 }).catch((error) => error);
  const [command] = await Promise.all([running, enter(page, generator)]);
  if (command instanceof Error) {
    const refusal = await text(page, "#refusal p:first-child");
    return assert(command.message.replaceAll("`", "").includes(refusal.replace("error", "error:")), command.message);
  }
  assert.equal(await text(page, "#refusal"), "");
  assert.deepEqual({ generator, faults: await differences(page, command.stdout) }, { generator, faults: [] });
};

test("every generator of the core cases gets the command's report, steps and pictures", () =>
  visit({ device: { ...DESKTOP, deviceScaleFactor: 1 } }, async (page) => {
    await openSteps(page);
    const generators = generatorsOf("core.jsonl");
    assert(generators.length > 200);
    for (const generator of generators) await agrees(page, generator);
  }));

test("so do the other families, and code in a chosen arithmetic", () =>
  visit({}, async (page) => {
    await openSteps(page);
    for (const name of ["pcg64", "mrg32k3a", "wichmann-hill", "rcarry", "r250", "mt19937", "middle-square(digits=4, seed=1234)"]) {
      await agrees(page, name);
    }
    await page.getByLabel("Arithmetic").selectOption("f64");
    await agrees(page, "seed = (seed * 1103515245 + 12345) & 0x7fffffff", "--arithmetic", "f64");
    await enter(page, "randu");
    await page.getByLabel("Arithmetic").selectOption("u32");
    await agrees(page, "x = x * 69069 + 1", "--arithmetic", "u32");
  }));

test("the file is under 5 MB, and carries the font's notice", async () => {
  assert(statSync(pathFrom("PAGE")).size < 5e6);
  await visit({}, async (page) => {
    await page.getByText("Licences", { exact: true }).click();
    assert.match(await text(page, "#licences"), /Copyright \(c\) 2003 by Bitstream[^]*Tavmjong Bah/);
  });
});

test("the steps are folded until they are asked for", () =>
  visit({ hash: "#randu" }, async (page) => {
    assert.doesNotMatch(await text(page, "main"), /Algorithm S/);
    await page.getByText("The steps, with your numbers").click();
    await page.locator("#steps").getByText("Algorithm S").first().waitFor();
  }));

test("the cube shows RANDU's 15 planes, and keeps its turn for the next generator", () =>
  visit({ hash: "#randu" }, async (page) => {
    assert.equal((await stripes(page)).areThin, false);
    assert.deepEqual(await lookAlongPlanes(page), { count: 15, areThin: true });
    await enter(page, "lcg(a=137, c=187, m=256)");
    const planes = Number((await text(page, "#cube-title")).match(/on (\d+) planes/)?.[1]);
    assert.deepEqual(await stripes(page), { count: planes, areThin: true });
  }));

for (const [name, device] of Object.entries({ desktop: DESKTOP, phone: PHONE })) {
  test(`on a ${name} the lattice follows a dragged slider, and both stay in place`, () =>
    visit({ device }, async (page) => {
      const slider = page.getByRole("slider", { name: "multiplier a" });
      const places = () => Promise.all([slider.boundingBox(), page.locator("#lattice svg").boundingBox()]);
      const { x, y, width, height } = (await slider.boundingBox()) ?? assert.fail();
      const titles = new Set();
      await page.mouse.move(x + width / 2, y + height / 2);
      await page.mouse.down();
      const before = await places();
      for (let step = 0; step <= 20; step++) {
        await page.mouse.move(x + (width * step) / 20, y + height / 2);
        await settled(page);
        assert.deepEqual(await places(), before);
        assert.match(await text(page, "#verdict"), /period is 256, the maximum/);
        titles.add(await text(page, "#lattice h3"));
      }
      await page.mouse.up();
      assert(titles.size > 5 && titles.has("Pairs on 4 lines"), [...titles].join("; "));
      assert.equal(await typed(page), "lcg(a=253, c=187, m=256)");
    }));
}

test("dragged multipliers of 64 bits are not all bad, and the last one is the one shown", () =>
  visit({ hash: "#mmix" }, async (page) => {
    const verdicts = new Set();
    for (let stop = 100; stop < 1000; stop += 100) {
      await page.locator("#slide-a").fill(String(stop));
      await settled(page);
      verdicts.add(await text(page, ".verdict b"));
    }
    assert(verdicts.has("PASS") || verdicts.has("GOOD"), [...verdicts].join());
    await page.locator("#slide-a").evaluate((/** @type {HTMLInputElement} */ slider) => {
      for (let stop = 1; stop <= 512; stop++) {
        slider.value = String(stop);
        slider.dispatchEvent(new Event("input"));
      }
    });
    await settled(page);
    const a = BigInt(await page.locator("#exact-a").inputValue());
    assert.equal((a * 1025n) >> 64n, 512n);
    assert.match(await text(page, "#title"), new RegExp(`a=${a},`));
  }));

test("the keyboard alone works it", () =>
  visit({}, async (page) => {
    /** @type {(selector: string) => Promise<void>} */
    const tabTo = async (selector) => {
      for (let presses = 0; !(await page.locator(`${selector}:focus`).count()); presses++) {
        assert(presses < 30, `Tab never reaches ${selector}`);
        await page.keyboard.press("Tab");
      }
    };
    /** @type {(key: string, generator: string) => Promise<void>} */
    const press = async (key, generator) => {
      await page.keyboard.press(key);
      await settled(page);
      assert.equal(await typed(page), generator);
    };
    await tabTo("#generator");
    await page.keyboard.type("minstd");
    await settled(page);
    await tabTo("#slide-a");
    // The first primitive root of 2^31 - 1 after 16807, by PARI/GP.
    await press("ArrowRight", "lcg(a=16810, m=2^31-1)");
    await press("ArrowLeft", "lcg(a=16807, m=2^31-1)");
    await tabTo("#slide-m");
    await press("ArrowRight", "lcg(a=16807, m=2^31)");
    await tabTo("#snap");
    await page.keyboard.press("Space");
    await page.locator("#slide-a").focus();
    await press("ArrowRight", "lcg(a=16808, m=2^31)");
    await tabTo("#solid");
    await tabTo("#fold summary");
    await page.keyboard.press("Enter");
    await page.locator("#steps h2").first().waitFor();
  }));

test("pasted code keeps its lines, in the address too", () =>
  visit({}, async (page) => {
    await enter(page, "x = (x*5) % 16; // multiply\nx = (x+3) % 16;");
    await page.waitForURL(/multiply%0A/);
    await page.reload();
    await settled(page);
    assert.match(await text(page, "#title"), /^lcg\(a=5, c=3, m=16\)/);
  }));

/** @type {(name: string) => string} */
const code = (name) => readFileSync(new URL(`../cases/code/${name}`, import.meta.url), "utf8");

/** @type {(page: Page, name: string, bytes: Buffer) => Promise<void>} */
const drop = async (page, name, bytes) => {
  const dataTransfer = await page.evaluateHandle(
    ({ name, bytes }) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    { name, bytes: [...bytes] },
  );
  await page.locator("#generator").dispatchEvent("drop", { dataTransfer });
  await settled(page);
};

test("a pasted function gets the command's report, and shows its language", () =>
  visit({}, async (page) => {
    assert(await page.getByLabel("Language").isHidden());
    await openSteps(page);
    for (const [name, language] of [
      ["js03_fixture_rand.js", "javascript"],
      ["py15_second_order.py", "python"],
      ["rs01_tuple.rs", "rust"],
    ]) {
      await agrees(page, code(name));
      assert.equal(await text(page, "#language option:checked"), `detected: ${language}`);
    }
    await page.getByRole("link", { name: "a function" }).click();
    await page.locator("#title").getByText(/read from rand\(\) in C/).waitFor();
    await enter(page, "randu");
    assert(await page.getByLabel("Language").isHidden());
  }));

test("the address keeps a function's text, its language and its call", () =>
  visit({}, async (page) => {
    const die = "s = 1\n\f\ndef roll(sides, a=69069):  # 100% ?call=x\n\tglobal s\n\ts = (a*s + 1) %2**32\n\treturn s %sides\n";
    await enter(page, die);
    await page.getByLabel("Language").selectOption("python");
    await page.getByLabel("Call", { exact: true }).fill("roll(2 + 4)");
    await page.waitForURL(/\?language=python&call=roll/);
    await page.reload();
    await settled(page);
    assert.equal(await typed(page), die);
    assert.equal(await page.locator("#call").inputValue(), "roll(2 + 4)");
    assert.match(await text(page, "#verdict"), /FAIL/);
    // They were about that text only.
    await enter(page, "randu");
    assert.match(await text(page, "#title"), /^randu/);
  }));

test("an ambiguous language and a choice of generators are settled in their fields", () =>
  visit({}, async (page) => {
    await enter(page, AMBIGUOUS);
    assert.match(await text(page, "#refusal"), /can be .* or Java[^]*as in Language set to/);
    await page.getByLabel("Language").selectOption("java");
    await settled(page);
    assert.match(await text(page, "#title"), /in Java/);
    await enter(page, code("../files/two_generators.php"));
    assert.match(await text(page, "#refusal"), /2 generators[^]*with Line/);
    await page.getByLabel("Line", { exact: true }).fill("3");
    await settled(page);
    assert.match(await text(page, "#title"), /in PHP, line 3/);
  }));

test("a dropped file is decoded, and its extension is the language", () =>
  visit({}, async (page) => {
    await drop(page, "Dice.java", Buffer.from(`\ufeff// é\n${AMBIGUOUS}`.replaceAll("\n", "\r\n"), "utf16le"));
    assert.equal(await typed(page), `// é\n${AMBIGUOUS}`);
    assert.equal(await page.getByLabel("Language").inputValue(), "java");
    assert.match(await text(page, "#title"), /in Java/);
    await drop(page, "<b>.c", Buffer.from([127, 69, 76, 70, 2, 1, 1, 0, 0, 0, 0, 0]));
    assert.match(await text(page, "#refusal"), /<b>\.c: this is a binary file/);
    assert.equal(await page.getByLabel("Language").inputValue(), "java");
  }));

test("an error in a function shows its line, and leads there", () =>
  visit({}, async (page) => {
    await enter(page, `// 𝓍 é\n${"\n".repeat(40)}unsigned s = 1;\nunsigned next(void) {\n\ts = s * 69069 + mystery(s);\n\treturn s;\n}`);
    const marked = await text(page, "#refusal mark");
    assert.match(marked, /mystery/);
    assert.equal(await text(page, "#refusal pre"), "s = s * 69069 + mystery(s);");
    await page.locator("#generator").evaluate((field) => field.scrollTo(0, 0));
    await page.getByRole("button", { name: "Go to line 44" }).click();
    const shown = await page.locator("#generator").evaluate((/** @type {HTMLTextAreaElement} */ field) => ({
      selected: field.value.slice(field.selectionStart, field.selectionEnd),
      isScrolled: field.scrollTop > 0,
    }));
    assert.deepEqual(shown, { selected: marked, isScrolled: true });
  }));

test("the sliders leave a function alone, and a link takes its LCG to them", () =>
  visit({}, async (page) => {
    const overflowing = code("js03_fixture_rand.js");
    await enter(page, overflowing);
    assert(await page.locator("#slide-a").isDisabled());
    assert.equal(await page.locator("#exact-a").inputValue(), "1103515245");
    assert.match(await text(page, "#lattice"), /No lattice is known/);
    await page.waitForURL(/%0A/);
    await page.locator("#spelled").click();
    await page.locator("#title").getByText(/^lcg/).waitFor();
    assert.equal(await typed(page), "lcg(a=1103515245,c=12345,m=2^31,seed=12345)");
    assert(await page.locator("#slide-a").isEnabled());
    await page.goBack();
    await page.locator("#lattice").getByText("No lattice is known").waitFor();
    assert.equal(await typed(page), overflowing);
    await enter(page, code("cs06_mwc_pair.cs"));
    assert(await page.locator("#spelled").isHidden());
  }));

test("code that is nested 256 deep is read, and far deeper code is refused", () =>
  visit({}, async (page) => {
    /** @type {((depth: number) => string)[]} */
    const nestings = [
      (depth) => `s = ${"(".repeat(depth)}s * 69069 + 1${")".repeat(depth)};`,
      (depth) => `s = s * 69069 + 1${" + (0".repeat(depth)}${")".repeat(depth)};`,
      (depth) => `${"{".repeat(depth)}s = s * 69069 + 1;${"}".repeat(depth)}`,
    ];
    await enter(page, `x = ${"(".repeat(256)}5 * x + 3${")".repeat(256)} % 16`);
    assert.match(await text(page, "#title"), /a=5, c=3, m=16/);
    for (const nested of nestings) {
      // The function's own braces are one level.
      await enter(page, `unsigned s = 1;\nunsigned next(void) { ${nested(255)} return s; }`);
      assert.equal(await text(page, "#refusal"), "");
      assert.match(await text(page, "#title"), /a=69069, c=1, m=2\^32/);
      await enter(page, `unsigned s = 1;\nunsigned next(void) { ${nested(5000)} return s; }`);
      assert.match(await text(page, "#refusal"), /limit/);
    }
  }));

test("a slider keeps the seed, and is off for what is no single LCG", () =>
  visit({ hash: "#lcg(a=5,c=3,m=16,seed=7)" }, async (page) => {
    await page.getByLabel("m, exactly").fill("2^5");
    await settled(page);
    assert.equal(await typed(page), "lcg(a=5, c=3, m=2^5, seed=7)");
    await page.getByLabel("Known generators").selectOption("ranecu");
    await settled(page);
    assert.match(await text(page, "#title"), /^ranecu: /);
    assert(await page.locator("#slide-a").isDisabled());
  }));

test("the address holds the generator and its options", () =>
  visit({}, async (page) => {
    await enter(page, "lcg(a=5, c=3, m=2^16)");
    await page.waitForURL(/#lcg\(a=5,c=3,m=2\^16\)$/);
    for (const code of ["x = (x*5 + 3) %256", "x = (x * 5 + 3) & 255 # why? ²%41"]) {
      await enter(page, code);
      await page.getByLabel("Arithmetic").selectOption("u32");
      await page.waitForURL(/x%20=.*arithmetic=u32$/);
      await page.reload();
      await settled(page);
      assert.equal(await typed(page), code);
      assert.equal(await page.getByLabel("Arithmetic").inputValue(), "u32");
    }
    await page.getByRole("link", { name: "RANDU" }).click();
    await page.getByText("15 planes, far too few").waitFor();
    await page.goBack();
    await page.locator("#title").getByText("a=5").waitFor();
    assert.match(await typed(page), /^x = /);
  }));

test("whatever stands in the address stays text", async () => {
  const markup = `</script></title><img src=x onerror=console.log(1)>"'&amp;\`<b>\``;
  const [raw, code] = [markup, `x = (5*x + 3) % 16 // ${markup}`].map(encodeURIComponent);
  /** @type {[string, string, string][]} */
  const addresses = [
    [raw, "#refusal", "<img src=x"],
    [code, "#title", "lcg(a=5, c=3, m=16)"],
    [`randu?arithmetic=${raw}`, "#refusal", "<img src=x"],
    [`randu?language=${raw}`, "#refusal", "<img src=x"],
    [`${encodeURIComponent(AMBIGUOUS)}?language=java&call=${raw}`, "#refusal", "error"],
    [`randu?factors=${raw}`, "#refusal", "<img src=x"],
    [`randu?timeout=${raw}`, "#refusal", "<img src=x"],
    ["x=(5*x+3)%16", "#title", "m=16)"],
    ["%E0%A4%A%", "#refusal", "%E0%A4%A%"],
    ["%E2%80%AEudnar", "#refusal", "error"],
    ["(".repeat(100_000), "#refusal", "error"],
    ["lcg(a=3,m=2^2^2^2^2^2)", "#refusal", "limit"],
  ];
  for (const [address, where, expected] of addresses) {
    await visit({ hash: `#${address}`, device: PHONE }, async (page) => {
      const shown = await text(page, where);
      assert(shown.includes(expected) && !/engine has failed|\u202e/.test(shown), `${address.slice(0, 80)}: ${shown}`);
      assert.equal(await page.locator("img").count(), 0);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport?.width);
    });
  }
});

test("an error points at its place, and goes when it is put right", () =>
  visit({}, async (page) => {
    const before = await page.locator("#sliders").boundingBox();
    await enter(page, "lcg(m=2³¹, a=2.5)");
    assert.deepEqual(await page.locator("#sliders").boundingBox(), before);
    assert.equal(await text(page, "#refusal mark"), "2.5");
    assert.equal(await page.locator("#generator").getAttribute("aria-invalid"), "true");
    await enter(page, "lcg(m=2³¹, a=25)");
    assert.equal(await text(page, "#refusal"), "");
    assert.match(await text(page, "#title"), /a=25/);
  }));

test("what it cannot factor it says, and known factors settle it", () =>
  visit({ hash: `#${HARD}?timeout=1s` }, async (page) => {
    assert.match(await text(page, "#unfinished"), /time ran out while factoring a number of \d+ bits/);
    assert.match(await text(page, "#verdict"), /period is unknown/);
    const [p, q] = [2n ** 200n + 235n, 2n ** 201n + 351n];
    await page.getByLabel("Timeout").fill("");
    await page.getByLabel("Factors").fill(`${p}`);
    await enter(page, `lcg(a=${p * q - 1n}, m=${p * q})`);
    assert.match(await text(page, "#verdict"), /period is 2\b/);
    assert.equal(await text(page, "#unfinished"), "");
  }));

test("it never scrolls sideways on a phone", () =>
  visit({ device: PHONE }, async (page) => {
    await page.getByText("The steps, with your numbers").click();
    for (const generator of ["randu", "mrg32k3a", "pcg64", "lcg(a=3^600, c=1, m=2^1024)", code("cs06_mwc_pair.cs"), `lcg(${"9".repeat(300)}`]) {
      await enter(page, generator);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport?.width, generator);
    }
  }));

test("it follows the light and the dark", async () => {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await visit({ device: { ...DESKTOP, colorScheme } }, async (page) => {
      const [ink, paper] = await inkAndPaper(page);
      assert((colorScheme === "dark" ? ink - paper : paper - ink) > 180);
      const field = await page.locator("#generator").evaluate((input) => getComputedStyle(input).backgroundColor);
      assert.equal(Number(field.match(/\d+/)), paper);
    });
  }
});
