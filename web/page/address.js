// The form in the page's address: `#GENERATOR`, then `?arithmetic=u32&timeout=5m` if those are set.

/** @typedef {import("./engine.js").Form} Form */

const OPTIONS = /** @type {const} */ (["language", "call", "line", "seed", "arithmetic", "timeout", "factors"]);
const QUERY = new RegExp(`\\?((?:${OPTIONS.join("|")})=[^?]*)$`);
/** Browsers refuse an address of much over a megabyte. */
const LONGEST = 1e6;

/** Undoes percent-encoding. In code that was typed into the address, `%16` and `%32768` are
 * remainders, since nothing encodes a letter or a digit. But `%256` can only be an encoded `%6`.
 * @type {(text: string) => string} */
const decoded = (text) =>
  text.replace(/%[2-7][\da-f]|%0[9a-d]|(?:%[89a-f][\da-f]){2,}/gi, (escape) => {
    try {
      const plain = decodeURIComponent(escape);
      return /^[\da-z]/i.test(plain) ? escape : plain;
    } catch {
      return escape;
    }
  });

/** Percent-encodes text for the address, but leaves a formula's `^`, `[` and `]` readable.
 * @type {(text: string) => string} */
const encoded = (text) =>
  encodeURI(text.replace(/\p{Cs}/gu, "\ufffd"))
    .replace(/[#?]/g, encodeURIComponent)
    .replace(/%5[BDE]/g, decodeURIComponent);

/** @type {(hash: string) => Form} */
export const readAddress = (hash) => {
  const [generator, query] = hash.slice(1).split(QUERY);
  const options = new URLSearchParams(query?.replaceAll("+", "%2B"));
  const [language, call, line, seed, arithmetic, timeout, factors] = OPTIONS.map((name) => options.get(name) ?? "");
  return { generator: decoded(generator), language, call, line, seed, arithmetic, timeout, factors };
};

/** @type {(form: Partial<Form> & {generator: string}) => string} */
export const addressOf = (form) => {
  // An expression is more readable without its spaces, but code is kept as it is.
  const isExpression = /^[a-z-]+\(.*\)$/.test(form.generator);
  const generator = encoded(isExpression ? form.generator.replace(/, (?=[a-z]\w*=)/g, ",") : form.generator);
  const options = OPTIONS.filter((name) => form[name]);
  const query = options.map((name) => `${name}=${encoded(form[name] ?? "").replaceAll("&", "%26")}`);
  const address = `#${generator}${query.length ? "?" : ""}${query.join("&")}`;
  return address.length > LONGEST ? "#" : address;
};
