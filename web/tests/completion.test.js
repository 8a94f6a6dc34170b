// What is offered where, from the command's own schema.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { completions } from "../playground/completion.js";
import { BINARY } from "./support.js";

const schema = JSON.parse(execFileSync(BINARY, ["schema"], { maxBuffer: 1 << 24 }));
const HEAD = "substitutions:\n  fib: a->ab, b->a\nblocks:\n  carpet: {a: [aa, aa]}\nfigures:\n";

/** What would be inserted at the `|`. */
function offered(text, isAskedFor = true) {
  const found = completions(schema, text.replace("|", ""), text.indexOf("|"), isAskedFor);
  return found?.options.map(({ label, apply }) => apply ?? label) ?? [];
}

const CASES = [
  ["fig|", ["figures: ", "style: "], ["tree: "]],
  [`${HEAD}  f:\n    |`, ["tree: ", "automaton: ", "rows: "], ["depth: "]],
  [`${HEAD}  f:\n    tree: fib\n    de|`, ["depth: ", "caption: "], ["tree: ", "layout: ", "strip: "]],
  [`${HEAD}  f:\n    de|\n    tree: fib\n  g: fib`, ["depth: "], ["layout: "]],
  [`${HEAD}  f:\n    tree: fib\n    de|p: 3`, ["depth"], ["depth: "]],
  [`${HEAD}  f: {automaton: fib, la|}`, ["layout: "], ["depth: "]],
  [`${HEAD}  f: {automaton: fib, la|`, ["layout: "], ["depth: "]],
  [`${HEAD}  f: {automaton: fib, layout: |}`, ["circle", "line"], ["fib"]],
  [`${HEAD}  f:\n    automaton: f|`, ["fib"], ["carpet", "circle"]],
  [`${HEAD}  f:\n    automaton: {rev|}`, ["reverse: ", "product: "], ["project: "]],
  [`${HEAD}  f:\n    automaton: {product: [fib, |]}`, ["fib"], []],
  [`${HEAD}  f:\n    tiling: |`, ["carpet", "penrose-rhombs"], []],
  [`${HEAD}  f:\n    automaton: fib\n    show: [rules, ma|]`, ["matrix"], ["fib"]],
  [`${HEAD}  f:\n    automaton: fib\n    steps: |`, ["true", "false"], ["yes"]],
  [`${HEAD}  f:\n    automaton: fib\n    states:\n      a:\n        lo|`, ["loop: "], ["layout: "]],
  [`${HEAD}  f:\n    rows:\n      - - tr|`, ["tree: "], ["rows: "]],
  ["style:\n  theme: s|", ["slides"], []],
];

for (const [text, wanted, unwanted] of CASES) {
  test(`completes ${JSON.stringify(text.replace(HEAD, ""))}`, () => {
    const all = offered(text);
    assert.deepEqual(
      [...wanted, ...unwanted].filter((label) => all.includes(label)),
      wanted,
    );
  });
}

test("nothing is offered unasked in rules, texts and comments, or after a whole value", () => {
  const texts = ["a->ab, b->a|", "s|", "a->ab\nb|", "# fig|", "caption: 'fi|'", `${HEAD}  f: fib|`, `${HEAD}  tr|`];
  assert.deepEqual(
    texts.filter((text) => offered(text, false).length > 0),
    [],
  );
});
