// Keeps work in the browser: each tab's own for a reload, and all that was ever changed for a later visit.

import { deserialize, serialize } from "./link.js";

/** @import { Work } from "./types.js" */

/**
 * @typedef {object} Stored
 * @property {Work} work
 * @property {{key: string, time: number} | null} entry Its place among the recent work, and when that was written.
 */

const PREFIX = "substfig:";

/** @param {Stored} stored */
const pack = ({ work, entry }) => `${JSON.stringify(entry)}\n${serialize(work)}`;

/**
 * @param {() => string | null} read It throws where storage is turned off.
 * @returns {Stored | null}
 */
function unpack(read) {
  try {
    const [entry = "", work = ""] = read()?.split("\n") ?? [];
    return { entry: JSON.parse(entry), work: deserialize(work) };
  } catch {
    return null;
  }
}

/**
 * @param {Stored} stored
 * @param {boolean} isChanged An example that was only looked at is not listed as recent work.
 */
export function keep({ work, entry }, isChanged) {
  try {
    if (isChanged) {
      const time = Date.now();
      // If another tab has written there since, both versions are kept.
      const isOwn = entry && localStorage.getItem(entry.key)?.startsWith(JSON.stringify(entry));
      const next = { key: entry && isOwn ? entry.key : `${PREFIX}${time}-${Math.random()}`, time };
      localStorage.setItem(next.key, pack({ work, entry: next }));
      entry = next;
    }
    sessionStorage.setItem(PREFIX, pack({ work, entry }));
    return { entry, isKept: true };
  } catch {
    return { entry, isKept: false };
  }
}

/** Newest first. */
export function recent() {
  try {
    const keys = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    const all = keys.flatMap((key) => unpack(() => localStorage.getItem(key)) ?? []);
    return all.sort((one, other) => (other.entry?.time ?? 0) - (one.entry?.time ?? 0));
  } catch {
    return [];
  }
}

/** @param {Stored} stored */
export function forget({ entry }) {
  if (entry) {
    localStorage.removeItem(entry.key);
  }
}

/** This tab's work, or else the newest. */
export const resume = () => unpack(() => sessionStorage.getItem(PREFIX)) ?? recent()[0];
