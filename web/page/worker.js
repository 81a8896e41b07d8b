// Runs the engine off the page's thread. The first message is the compiled module, and each later
// one is a request. `src/lib.rs` is the other side.

/** @type {{memory: WebAssembly.Memory, answer: (length: number) => void}} */
let engine;
let request = new Uint8Array();

/** A view of the engine's memory. `start` arrives as a signed number.
 * @type {(start: number, length: number) => Uint8Array} */
const bytesAt = (start, length) => new Uint8Array(engine.memory.buffer, start >>> 0, length);

const imports = {
  milliseconds: () => performance.now(),
  /** @type {(start: number) => void} */
  receive: (start) => bytesAt(start, request.length).set(request),
  /** @type {(start: number, length: number) => void} */
  send: (start, length) => postMessage(JSON.parse(new TextDecoder().decode(bytesAt(start, length)))),
};

addEventListener("message", ({ data }) => {
  try {
    if (data instanceof WebAssembly.Module) {
      engine = /** @type {typeof engine} */ (new WebAssembly.Instance(data, { worker: imports }).exports);
    } else {
      // Half a surrogate pair would be written as an escape, which is not valid Unicode.
      /** @type {(key: string, value: unknown) => unknown} */
      const whole = (_, value) => (typeof value === "string" ? value.replace(/\p{Cs}/gu, "\ufffd") : value);
      request = new TextEncoder().encode(JSON.stringify(data, whole));
      engine.answer(request.length);
    }
  } catch (error) {
    postMessage({ crash: String(error) });
  }
});
