// Turns the cube in the figure that holds this script. The points come in a frame whose first axis
// is across the planes, so with no turn at all the planes are seen edge on. It follows the
// canvas's `data-solid`, so a page can change the points and keep the turn. The canvas answers
// a "scene" event with the shapes on show, so a page can save them.
(() => {
  "use strict";

  /** @typedef {[number, number, number]} Vector */
  /** @typedef {[Vector, Vector]} Edge */
  /** @typedef {{points: Vector[], axes: [string, Edge[]][]}} Solid */
  /** @typedef {{yaw: number, pitch: number}} Turn In radians: about the upright axis, then the level one. */

  const KEY_STEP = Math.PI / 60;
  const GLIDE_MILLISECONDS = 900;
  /** @type {Record<string, [number, number] | undefined>} */
  const KEYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

  const figure = document.currentScript?.closest("figure");
  const canvas = figure?.querySelector("canvas");
  const context = canvas?.getContext("2d");
  if (!figure || !canvas || !context) return;

  /** @type {() => Solid} */
  const read = () => JSON.parse(canvas.dataset.solid ?? '{"points": [], "axes": []}');
  let solid = read();
  /** @type {Turn} */
  let turn = { yaw: 0.9, pitch: 0.1 };
  let glide = 0;
  /** @type {PointerEvent | undefined} */
  let grip;

  /** @type {(size: number) => (point: Vector) => [number, number]} */
  const projection = (size) => {
    const corners = solid.axes.flatMap(([, edges]) => edges.flat());
    const radius = Math.max(...corners.map((corner) => Math.hypot(...corner)));
    const scale = (0.46 * size) / radius;
    const [cosYaw, sinYaw] = [Math.cos(turn.yaw), Math.sin(turn.yaw)];
    const [cosPitch, sinPitch] = [Math.cos(turn.pitch), Math.sin(turn.pitch)];
    return ([x, y, z]) => {
      const depth = z * cosYaw - x * sinYaw;
      return [scale * (x * cosYaw + z * sinYaw), -scale * (y * cosPitch - depth * sinPitch)];
    };
  };

  /** The place for an axis's name: beside the one of its edges that is farthest out, the lower of a pair.
   * @type {(name: string, edges: number[][][]) => [number, number]} */
  const labelPlace = (name, edges) => {
    const middles = edges.map(([from, to]) => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2]);
    /** @type {(middle: number[]) => number} */
    const rank = ([x, y]) => Math.hypot(x, y) + y / 1000;
    const [x, y] = middles.reduce((best, next) => (rank(next) > rank(best) ? next : best));
    const length = Math.hypot(x, y);
    const reach = context.measureText(name).width / 2 + 6;
    return [x + (x / length) * reach, y + (y / length) * 14];
  };

  /** The shapes in a picture of this height, in pixels from its centre.
   * @param {number} height */
  const scene = (height) => {
    const project = projection(height);
    const axes = solid.axes.map(([name, solidEdges]) => {
      const edges = solidEdges.map((edge) => edge.map(project));
      return { name, edges, label: labelPlace(name, edges) };
    });
    const radius = Math.min(4, Math.max(1, height / 9 / Math.sqrt(solid.points.length)));
    return { axes, points: solid.points.map(project), radius };
  };

  const draw = () => {
    const { clientWidth: width, clientHeight: height } = canvas;
    const density = window.devicePixelRatio;
    canvas.width = Math.round(width * density);
    canvas.height = Math.round(height * density);
    context.setTransform(density, 0, 0, density, canvas.width / 2, canvas.height / 2);
    const style = getComputedStyle(canvas);
    context.strokeStyle = style.getPropertyValue("--edge");
    context.fillStyle = style.getPropertyValue("--note");
    context.font = `14px ${style.fontFamily}`;
    context.textAlign = "center";
    context.textBaseline = "middle";

    const { axes, points, radius } = scene(height);
    for (const { name, edges, label } of axes) {
      context.beginPath();
      for (const [from, to] of edges) {
        context.moveTo(...from);
        context.lineTo(...to);
      }
      context.stroke();
      context.fillText(name, ...label);
    }
    context.fillStyle = style.getPropertyValue("--point");
    for (const point of points) {
      context.beginPath();
      context.arc(...point, radius, 0, 2 * Math.PI);
      context.fill();
    }
  };

  /** @type {(right: number, down: number) => void} */
  const turnBy = (right, down) => {
    cancelAnimationFrame(glide);
    const pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, turn.pitch + down));
    turn = { yaw: turn.yaw + right, pitch };
    draw();
  };

  const lookAlongPlanes = () => {
    cancelAnimationFrame(glide);
    const from = turn;
    // The planes are edge on from behind too, so the nearer of the two views will do.
    const yaw = Math.round(from.yaw / Math.PI) * Math.PI;
    const start = performance.now();
    const isInstant = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const step = () => {
      const time = isInstant ? 1 : Math.min(1, (performance.now() - start) / GLIDE_MILLISECONDS);
      const left = (1 - time) ** 3;
      turn = { yaw: yaw + (from.yaw - yaw) * left, pitch: from.pitch * left };
      draw();
      if (time < 1) glide = requestAnimationFrame(step);
    };
    step();
  };

  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    grip = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (grip?.pointerId !== event.pointerId) return;
    const rate = Math.PI / canvas.clientWidth;
    turnBy((event.clientX - grip.clientX) * rate, (event.clientY - grip.clientY) * rate);
    grip = event;
  });
  canvas.addEventListener("lostpointercapture", () => {
    grip = undefined;
  });
  canvas.addEventListener("keydown", (event) => {
    const direction = KEYS[event.key];
    if (!direction || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    turnBy(direction[0] * KEY_STEP, direction[1] * KEY_STEP);
  });
  canvas.addEventListener("scene", (event) => {
    const { height, receive } = /** @type {CustomEvent} */ (event).detail;
    receive(scene(height));
  });
  figure.querySelector("button")?.addEventListener("click", lookAlongPlanes);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", draw);
  figure.hidden = false;
  new ResizeObserver(draw).observe(canvas);
  new MutationObserver(() => {
    solid = read();
    draw();
  }).observe(canvas, { attributeFilter: ["data-solid"] });
})();
