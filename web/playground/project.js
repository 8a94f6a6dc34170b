// The spec and its files as they are now, kept in the browser after each change.

import { keep } from "./storage.js";
import { SpecText } from "./text.js";

/** @import { Stored } from "./storage.js" */
/** @import { Files, Work } from "./types.js" */

export const SPEC = "figures.yaml";

export class Project {
  /** It grows with each change. */
  revision = 0;
  /** @type {Files} All but the spec. */
  files = new Map();
  /** @type {Files} With the spec. */
  inputs = new Map();
  isKept = true;
  text = new SpecText(() => this.#changed(true));

  /** @type {Stored["entry"]} */
  #entry = null;

  /**
   * @param {() => void} onChange
   * @param {() => void} onReplace It is called before `onChange`, when other work takes the place of the open one.
   */
  constructor(onChange, onReplace) {
    this.onChange = onChange;
    this.onReplace = onReplace;
  }

  /** @returns {Work} */
  get work() {
    return { text: this.text.value, files: this.files };
  }

  /** @param {Stored} stored What was open before stays among the recent work, if it was ever changed. */
  open({ work, entry }) {
    [this.files, this.#entry] = [new Map(work.files), entry];
    this.text.reset(work.text);
    this.#changed(false, this.revision > 0);
  }

  /** @param {Files} files The spec among them becomes one step to undo. */
  write(files) {
    const spec = files.get(SPEC);
    this.files = new Map([...this.files, ...files].filter(([path]) => path !== SPEC));
    if (!spec || !this.text.replace(new TextDecoder().decode(spec))) {
      this.#changed(true);
    }
  }

  /** @param {string} path */
  remove(path) {
    this.files.delete(path);
    this.#changed(true);
  }

  /** For drawing the same text again. */
  touch() {
    this.#changed(false);
  }

  /** @param {boolean} isByAuthor */
  #changed(isByAuthor, isReplaced = false) {
    const { work } = this;
    this.revision++;
    this.inputs = new Map([...work.files, [SPEC, new TextEncoder().encode(work.text)]]);
    ({ entry: this.#entry, isKept: this.isKept } = keep({ work, entry: this.#entry }, isByAuthor));
    if (isReplaced) {
      this.onReplace();
    }
    this.onChange();
  }
}
