// Reads keys and scalars from YAML that is still being typed. Only the core says what a spec means.

import { yamlLanguage } from "@codemirror/lang-yaml";

/** @import { SyntaxNode } from "@lezer/common" */

/**
 * One step from the root: into a list, or to the value of a key that has these `siblings`.
 * @typedef {{key: string, siblings: string[]} | null} Step
 */

const MAPPINGS = ["BlockMapping", "FlowMapping"];
const LISTS = ["BlockSequence", "FlowSequence"];

export class Yaml {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
    this.tree = yamlLanguage.parser.parse(text);
  }

  /** @param {{from: number, to: number} | null} node */
  #scalar(node) {
    return node ? this.text.slice(node.from, node.to).replace(/^(["'])(.*)\1$/, "$2") : "";
  }

  /** @param {SyntaxNode} pair */
  #key(pair) {
    return this.#scalar(pair.getChild("Key"));
  }

  /** @param {string} section The keys under this key of the root. */
  namesUnder(section) {
    const pairs = (/** @type {SyntaxNode | null | undefined} */ holder) =>
      MAPPINGS.flatMap((name) => holder?.getChild(name)?.getChildren("Pair") ?? []);
    const found = pairs(this.tree.topNode.getChild("Document")).find((pair) => this.#key(pair) === section);
    return pairs(found).map((pair) => this.#key(pair));
  }

  scalars() {
    /** @type {string[]} */
    const found = [];
    this.tree.iterate({ enter: (node) => void (node.name.endsWith("Literal") && found.push(this.#scalar(node))) });
    return found;
  }

  /**
   * The way to the plain scalar that starts at an offset. If that is a key, the last step is to its value.
   * @param {number} offset
   */
  locate(offset) {
    const scalar = this.tree.resolveInner(offset, 1);
    if (scalar.name !== "Literal" || scalar.from !== offset) {
      return null;
    }
    /** @type {Step[]} */
    const steps = [];
    for (let node = scalar; node.parent; node = node.parent) {
      const { from, parent } = node;
      if (MAPPINGS.includes(parent.name)) {
        const others = parent.getChildren("Pair").filter((pair) => pair.from !== from);
        steps.unshift({ key: this.#key(node), siblings: others.map((pair) => this.#key(pair)) });
      } else if (LISTS.includes(parent.name)) {
        steps.unshift(null);
      }
    }
    return { steps, isKey: scalar.parent?.name === "Key" };
  }
}
