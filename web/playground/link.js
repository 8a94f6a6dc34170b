// Work as one text, and that text as the fragment of an address, which a browser sends to no host.

/** @import { Bytes, Work } from "./types.js" */

const PREFIX = "#spec=";
/** Twice the 8 MiB that the core takes in one file. */
const MOST_BYTES = 16 << 20;
const MOST_FILES = 200;

/** @param {Bytes} bytes */
const toBase64 = (bytes) => btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
const fromBase64 = (/** @type {string} */ text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));

/** @type {WeakMap<Bytes, string>} The work is stored after every keystroke, and its files rarely change. */
const encoded = new WeakMap();

/** @param {Work} work */
export function serialize({ text, files }) {
  const entries = [...files].map(([path, bytes]) => {
    encoded.set(bytes, encoded.get(bytes) ?? toBase64(bytes));
    return [path, encoded.get(bytes)];
  });
  return JSON.stringify([text, ...entries]);
}

/**
 * @param {string} json It may come from anyone.
 * @returns {Work}
 */
export function deserialize(json) {
  const [text, ...entries] = /** @type {[string, ...[string, string][]]} */ (JSON.parse(json));
  if (entries.length > MOST_FILES || ![text, ...entries.flat()].every((part) => typeof part === "string")) {
    throw new Error("it holds no spec");
  }
  return { text, files: new Map(entries.map(([path, bytes]) => [path, fromBase64(bytes)])) };
}

/** @param {Work} work */
export async function toFragment(work) {
  const stream = new Blob([serialize(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const base64 = toBase64(new Uint8Array(await new Response(stream).arrayBuffer()));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** @param {string} fragment */
export const holdsWork = (fragment) => fragment.startsWith(PREFIX);

/** @param {string} fragment It rejects if that is damaged or too large. */
export async function fromFragment(fragment) {
  let size = 0;
  const limit = new TransformStream({
    transform(/** @type {Bytes} */ chunk, output) {
      size += chunk.length;
      return size > MOST_BYTES ? output.error(new RangeError("it is too large")) : output.enqueue(chunk);
    },
  });
  const bytes = fromBase64(fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
  return deserialize(await new Response(stream).text());
}
