// Hands files to the browser, named after the generator on show.
import { element } from "./dom.js";

const LONGEST_NAME = 60;
/** How long the browser is given to start reading a file. */
const READING_MILLISECONDS = 60_000;

/** @type {(text: string) => string} */
const slug = (text) =>
  (text.toLowerCase().replaceAll("^", "p").match(/[a-z\d]+/g) ?? []).join("-").slice(0, LONGEST_NAME);

/** A file's name, such as `randu-scores-by-dimension.svg`.
 * @type {(content: string, extension: string) => string} */
export const fileName = (content, extension) => {
  const [generator] = element("title", HTMLElement).textContent.split(/: |, read from /);
  return `${slug(generator)}-${slug(content)}.${extension}`;
};

/** @type {(name: string, contents: Blob) => void} */
export const saveFile = (name, contents) => {
  const link = document.createElement("a");
  link.download = name;
  link.href = URL.createObjectURL(contents);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), READING_MILLISECONDS);
};
