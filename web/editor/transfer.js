// Hands a text to the clipboard, or a file to the browser's downloads.

import { html } from "./dom.js";
import { messagesOf, toast } from "./messages.js";

/** In milliseconds: until the browser has surely begun to save a file. */
const SAVING_TIME = 60_000;

/** @param {() => Promise<unknown>} action */
export function reporting(action) {
  return () => action().catch((error) => toast(messagesOf(error)));
}

/**
 * @param {string} text
 * @param {string} what
 */
export function copy(text, what) {
  const refusal = [
    { message: "the browser does not allow copying", hint: "download the file instead", place: null, isNote: false },
  ];
  return navigator.clipboard.writeText(text).then(
    () => toast(`Copied ${what}`),
    () => toast(refusal),
  );
}

/** @param {File} file */
export function save(file) {
  const href = URL.createObjectURL(file);
  html("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_TIME);
}
