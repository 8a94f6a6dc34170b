// Zips: those to download, and those that are dropped.

import { unzipSync, zipSync } from "fflate";
import { failure } from "./runner.js";

/** @import { Bytes, Files } from "./types.js" */

/** Away from the document, where TeX and latexmk would obey a file that came with a stranger's link. */
const SOURCES = "source/";
/** Any fixed time gives the same zip for the same work. A zip holds local time. */
const TIME = new Date(2000, 0, 1);
export const MOST_BYTES = 64 << 20;

/** @param {string} path */
const staysInside = (path) => !/[\\:]/.test(path) && path.split("/").every((part) => !["", ".", ".."].includes(part));

/**
 * @param {string} name
 * @param {Files} outputs
 * @param {Files} sources
 * @returns {[File, string[]]} And the sources that it leaves out, since they would lie outside its folder.
 */
export function zip(name, outputs, sources) {
  const inside = [...sources].filter(([path]) => staysInside(path));
  const entries = [...outputs, ...inside.map(([path, bytes]) => [SOURCES + path, bytes])];
  const bytes = /** @type {Bytes} */ (zipSync(Object.fromEntries(entries), { mtime: TIME }));
  return [new File([bytes], name), [...sources.keys()].filter((path) => !staysInside(path))];
}

/** @param {string} path */
export const isSpec = (path) => /\.(ya?ml|json)$/i.test(path);

/**
 * The files in the folder of its spec, or all if it has none.
 * @param {Bytes} bytes
 * @returns {Files}
 */
export function unzip(bytes) {
  let size = 0;
  const filter = (/** @type {{name: string, originalSize: number}} */ { name, originalSize }) => {
    size += originalSize;
    if (size > MOST_BYTES) {
      throw new RangeError(`it holds over ${MOST_BYTES >> 20} MiB`);
    }
    return staysInside(name) && !name.startsWith("__MACOSX/");
  };
  try {
    const entries = /** @type {[string, Bytes][]} */ (Object.entries(unzipSync(bytes, { filter })));
    const [spec = ""] = entries.find(([path]) => /\.ya?ml$/i.test(path)) ?? [];
    const folder = spec.slice(0, spec.lastIndexOf("/") + 1);
    const inside = entries.filter(([path]) => path.startsWith(folder) && !path.startsWith(`${folder}out/`));
    return new Map(inside.map(([path, own]) => [path.slice(folder.length), own]));
  } catch (error) {
    throw failure(`the zip cannot be read: ${/** @type {Error} */ (error).message}`, "drop the files themselves");
  }
}
