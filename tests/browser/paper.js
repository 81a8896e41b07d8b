// Prints to PDF, and reads the paper with Poppler's pdftotext.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { isFirefox } from "./browser.js";

/** @typedef {import("./browser.js").Page} Page */

/** Width and height in millimetres. */
export const PAPERS = { A4: [210, 297], Letter: [215.9, 279.4] };
const POINTS_A_MILLIMETRE = 72 / 25.4;
/** The style sheet's margin, less a little for rounding. */
const MARGIN_POINTS = 14.5 * POINTS_A_MILLIMETRE;

/** Text without the spaces and line breaks, which depend on the layout.
 * @type {(text: string) => string} */
export const packed = (text) => text.normalize("NFKC").replace(/[\s\p{Cf}]/gu, "");

/** Each row of a table, as its cells with their titles; and each fact or block of code, as a row of one cell.
 * @type {(page: Page) => Promise<{title: string, text: string}[][]>} */
const rowsOf = (page) =>
  page.evaluate(() => {
    /** The signs of a power are there to be copied, and have no size.
     * @type {(node: Node) => string} */
    const seen = (node) => {
      if (!(node instanceof Element)) return node.textContent ?? "";
      return getComputedStyle(node).fontSize === "0px" ? "" : [...node.childNodes].map(seen).join("");
    };
    const rows = [...document.querySelectorAll("tbody tr, dd, pre")].filter((row) => row.checkVisibility());
    return rows.map((row) =>
      (row.matches("tr") ? [...row.children] : [row]).map((cell) => ({ title: cell.getAttribute("data-title") ?? "", text: seen(cell) })),
    );
  });

/**
 * Prints the page. `faults` names each row that is not on the paper in full and in order, each number of up to 20
 * digits that is broken over two lines, and each word that reaches into a margin.
 * @type {(page: Page, paper: keyof typeof PAPERS) => Promise<{text: string, rows: number, faults: string[]}>} */
export const printed = async (page, paper) => {
  const rows = await rowsOf(page);
  // Playwright hands Firefox inches where it takes centimetres.
  const [width, height] = PAPERS[paper].map((length) => `${isFirefox ? length * 2.54 : length}mm`);
  const input = await page.pdf({ width, height });
  /** @type {(mode: string) => string} */
  const read = (mode) => execFileSync("pdftotext", [mode, "-", "-"], { input, encoding: "utf8", maxBuffer: 2 ** 26 });
  const [text, boxes] = [read("-raw"), read("-bbox")];

  const paperWidth = Number(boxes.match(/<page width="([\d.]+)"/)?.[1]);
  assert(Math.abs(paperWidth - PAPERS[paper][0] * POINTS_A_MILLIMETRE) < 2, `the paper is ${paperWidth} points wide`);
  const words = [...boxes.matchAll(/xMin="([-\d.]+)".*?xMax="([-\d.]+)".*?>(.*)<\/word>/g)];
  const outside = words.filter(([, left, right]) => Number(left) < MARGIN_POINTS || Number(right) > paperWidth - MARGIN_POINTS);

  const [all, unbroken] = [packed(text), new Set(text.split(/\s+/))];
  const missing = rows.filter((cells) => {
    const inColumns = cells.map((cell) => cell.text);
    const listed = cells.map((cell) => cell.text && `${cell.title}:${cell.text}`);
    return ![inColumns, listed].some((row) => all.includes(packed(row.join(""))));
  });
  const numbers = rows.flat().filter((cell) => /^[\d.]{1,20}$/.test(cell.text));
  const faults = [
    ...missing.map((cells) => `missing: ${cells.map((cell) => cell.text).join(" | ")}`),
    ...numbers.filter((cell) => !unbroken.has(cell.text)).map((cell) => `broken: ${cell.text}`),
    ...outside.map(([, , , word]) => `in the margin: ${word}`),
  ];
  return { text, rows: rows.length, faults };
};

/** Prints the page on each paper, finds every cell whole, and gives the last paper's text.
 * @type {(page: Page) => Promise<string>} */
export const printsWhole = async (page) => {
  let text = "";
  for (const paper of /** @type {const} */ (["A4", "Letter"])) {
    const print = await printed(page, paper);
    assert(print.rows > 0);
    assert.deepEqual({ paper, faults: print.faults.slice(0, 5) }, { paper, faults: [] });
    text = print.text;
  }
  return text;
};
