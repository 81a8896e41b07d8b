// The tools under each picture: enlarge it, or save it as it is shown, on white and under the generator's name.
import { element, isStale, targetOf } from "./dom.js";
import { fileName, saveFile } from "./saving.js";

/** @typedef {[number, number]} Point */
/** @typedef {{axes: {name: string, edges: Point[][], label: Point}[], points: Point[], radius: number}} Scene */

/** The colours of the library's pictures on white. */
const INKS = { text: "#1b1f27", note: "#505866", edge: "#8b93a1", point: "#174a9c" };
const CUBE_SIZE = { width: 560, height: 500 };
const PADDING = 12;
/** A PNG has twice the picture's size, as the command's has, so that it stays sharp on a slide. */
const PNG_SCALE = 2;

const dialog = element("enlarged", HTMLDialogElement);

/** @type {(tag: string, attributes: Record<string, string | number>, ...children: (Node | string)[]) => SVGElement} */
const shape = (tag, attributes, ...children) => {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
};

/** The cube as it is turned. `cube.js` gives its shapes.
 * @type {(canvas: HTMLCanvasElement) => SVGElement} */
const cubeDrawing = (canvas) => {
  const { width, height } = CUBE_SIZE;
  const drawing = shape("svg", { viewBox: `${-width / 2} ${-height / 2} ${width} ${height}`, "stroke-linecap": "round" });
  /** @type {(point: Point) => string} */
  const pair = (point) => point.map((x) => x.toFixed(1)).join(" ");
  /** @type {(scene: Scene) => void} */
  const receive = ({ axes, points, radius }) => {
    for (const { name, edges, label } of axes) {
      const [x, y] = label.map(Math.round);
      drawing.append(
        shape("path", { stroke: INKS.edge, d: edges.map((edge) => `M${edge.map(pair).join("L")}`).join("") }),
        shape("text", { x, y: y + 5, fill: INKS.note, "font-size": 14, "text-anchor": "middle" }, name),
      );
    }
    const dots = points.map((point) => `M${pair(point)}h.01`).join("");
    drawing.append(shape("path", { stroke: INKS.point, "stroke-width": (2 * radius).toFixed(1), d: dots }));
  };
  canvas.dispatchEvent(new CustomEvent("scene", { detail: { height, receive } }));
  return drawing;
};

/** @type {(text: string) => string} */
const raised = (text) => text.replace(/\^(\d+)(?![.\d])/g, (_, power) => [...power].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join(""));

/** Breaks text into lines of at most `most` characters, at spaces where it can.
 * @type {(text: string, most: number) => string[]} */
const wrapped = (text, most) => text.match(new RegExp(`\\S.{0,${most - 1}}(?=\\s|$)|\\S{1,${most}}`, "gu")) ?? [];

/** The text of an SVG file with a figure's picture, its title and the generator's name.
 * @type {(figure: HTMLElement, title: string) => string} */
const pictureFile = (figure, title) => {
  const canvas = figure.querySelector("canvas");
  const picture = /** @type {SVGSVGElement} */ (canvas ? cubeDrawing(canvas) : figure.querySelector("svg")?.cloneNode(true));
  const { width, height } = picture.viewBox.baseVal;
  const generator = element("title", HTMLElement).textContent;
  let top = PADDING / 2;
  /** @type {(text: string, size: number, fill: string) => SVGElement[]} */
  const lines = (text, size, fill) =>
    // No digit or small letter of the usual fonts is much wider than 0.64 of its size.
    wrapped(text, Math.floor((width - 2 * PADDING) / (0.64 * size))).map((line) => {
      top += 1.4 * size;
      return shape("text", { x: width / 2, y: top.toFixed(1), fill, "font-size": size, "text-anchor": "middle" }, line);
    });
  const heading = [...lines(generator, 14, INKS.note), ...lines(raised(title), 20, INKS.text)];
  top = Math.ceil(top + PADDING / 2);
  for (const [name, value] of Object.entries({ y: top, width, height })) picture.setAttribute(name, String(value));
  const size = { width, height: top + height };
  const file = shape(
    "svg",
    { ...size, viewBox: `0 0 ${size.width} ${size.height}`, "font-family": "DejaVu Sans, Verdana, sans-serif" },
    shape("title", {}, `${generator}: ${title}`),
    shape("rect", { ...size, fill: "#fff" }),
    ...heading,
    picture,
  );
  return new XMLSerializer().serializeToString(file);
};

/** @type {(svg: string) => Promise<Blob>} */
const rasterised = async (svg) => {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
  await image.decode();
  const canvas = new OffscreenCanvas(PNG_SCALE * image.width, PNG_SCALE * image.height);
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
};

/** @type {(figure: HTMLElement) => void} */
const enlarge = (figure) => {
  // Only the cube itself can be turned, so it moves into the dialog. A still picture is copied.
  const [home, isCube] = [figure.parentElement, figure.matches(".cube")];
  const shown = dialog.appendChild(isCube ? figure : /** @type {Element} */ (figure.cloneNode(true)));
  // A picture that the window cannot hold at its own size scrolls, so that its numbers can be read.
  const svg = shown.querySelector("svg");
  if (svg) svg.style.cssText = `min-width: ${svg.viewBox.baseVal.width}px; min-height: ${svg.viewBox.baseVal.height}px`;
  const putBack = () => {
    if (!isCube) return shown.remove();
    home?.append(figure);
    figure.querySelector("canvas")?.focus({ preventScroll: true });
  };
  dialog.addEventListener("close", putBack, { once: true });
  dialog.showModal();
};

export const closeEnlarged = () => dialog.close();

/** Gives a figure its tools, above its caption.
 * @type {(figure: Element) => Element} */
export const withTools = (figure) => {
  const tools = element("tools", HTMLTemplateElement).content.children[0].cloneNode(true);
  figure.insertBefore(tools, figure.querySelector("figcaption"));
  return figure;
};

withTools(element("cube", HTMLElement));
element("close", HTMLElement).addEventListener("click", closeEnlarged);
addEventListener("click", async (event) => {
  const tool = targetOf(event, ".tools button")?.getAttribute("value");
  const figure = targetOf(event, "figure");
  // A stale picture would be saved under the next generator's name.
  if (!tool || !figure || isStale(figure.closest("[id]")?.id ?? "")) return;
  if (tool === "enlarge") return enlarge(figure);
  const title = figure.querySelector("h3")?.textContent ?? "";
  const [name, svg] = [fileName(figure.matches(".cube") ? "cube" : title, tool), pictureFile(figure, title)];
  saveFile(name, tool === "png" ? await rasterised(svg) : new Blob([svg], { type: "image/svg+xml" }));
});
