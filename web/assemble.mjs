// usage: cargo metadata | node assemble.mjs FILE
// Puts the built engine, the scripts, the styles and the licences into page/index.html.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { gzipSync } from "node:zlib";

/** @typedef {{name: string, version: string, license: string, manifest_path: string}} Crate */

/** Each comes after those that it imports. */
const MODULES = "dom engine address history wording form sliders steady refusal saving pictures extras view main".split(" ");
const REPORT = "../src/report/render/html";

/** @type {{packages: Crate[], target_directory: string}} */
const metadata = JSON.parse(readFileSync(0, "utf8"));

/** A browser hashes a script after it has made its line ends uniform.
 * @type {(path: string) => string} */
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8").replaceAll("\r\n", "\n");

/** Where there is a choice between the two, the shorter MIT licence is taken.
 * @type {(crate: Crate) => string[]} */
const licenceFiles = (crate) => {
  const folder = dirname(crate.manifest_path);
  // Building the wheel leaves the notices of its own crates here.
  if (crate.name === "lcgscope") return [join(folder, "LICENSE-MIT")];
  // The font's notice lies with the font.
  const paths = readdirSync(folder, { encoding: "utf8", recursive: crate.name === "dejavu" });
  const found = paths.filter((path) => /^(licen[cs]e|copying|copyright)/i.test(basename(path))).sort();
  const hasMit = found.some((path) => /mit/i.test(path));
  return found.filter((path) => !(hasMit && /apache/i.test(path))).map((path) => join(folder, path));
};

const licences = () => {
  const list = metadata.packages.map(({ name, version, license }) => `${name} ${version}: ${license}`);
  /** @type {Map<string, string[]>} */
  const users = new Map();
  for (const crate of metadata.packages) {
    for (const text of licenceFiles(crate).map((path) => readFileSync(path, "utf8").trim())) {
      users.set(text, [...(users.get(text) ?? []), crate.name]);
    }
  }
  const notices = [...users].map(([text, crates]) => `==== ${crates.join(", ")}\n\n${text}`);
  const opening = "This page holds the font DejaVu Sans. It is built with Rust's standard library (MIT OR Apache-2.0) and:";
  return [opening, list.join("\n"), ...notices].join("\n\n");
};

const cube = read(`${REPORT}/cube.js`);
// The modules' names are all distinct, so without their imports they make one module.
const main = MODULES.map((name) => read(`page/${name}.js`).replace(/^import .*\n/gm, "")).join("\n");
const engine = readFileSync(join(metadata.target_directory, "wasm32-unknown-unknown/release/lcgscope_web.wasm"));
/** @type {Record<string, string>} */
const parts = {
  cube,
  main,
  hashes: [cube, main].map((script) => `'sha256-${createHash("sha256").update(script).digest("base64")}'`).join(" "),
  worker: read("page/worker.js"),
  style: read(`${REPORT}/page.css`) + read("page/bench.css") + read("page/handout.css"),
  engine: gzipSync(engine, { level: 9 }).toString("base64"),
  licences: licences().replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
};

const file = process.argv[2];
const page = read("page/index.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]);
writeFileSync(`${file}.part`, page);
renameSync(`${file}.part`, file);
console.error(`wrote ${file}: ${(Buffer.byteLength(page) / 1e6).toFixed(1)} MB`);
