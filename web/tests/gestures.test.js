// Each gesture in Chromium: what it writes, and that a fresh build draws what was on the screen.

import assert from "node:assert/strict";
import { after, afterEach, beforeEach, test } from "node:test";
import { Editor, eventually, launch } from "./support.js";

const HEAD = `# Mine.\r
substitutions:\r
  s: {a: ab,   b: ac, c: a}   # Tribonacci\r
figures:\r
  f:\r
    automaton: s\r
    layout: line`;
const TAIL = "\r\n\r\n  rules: {rules: s}  # the end\r\n";
const SPEC = HEAD + TAIL;

const browser = await launch();
let editor;
/** In pixels. */
let cm;

after(() => browser.close());
beforeEach(async () => {
  editor = await Editor.open(browser, { "figures.yaml": SPEC });
  cm = ((await editor.at("state", "b"))[0] - (await editor.at("state", "a"))[0]) / 2;
});
afterEach(() => editor.close());

/** Makes a gesture, checks that it only adds lines to the figure, and gives those. */
async function added(gesture) {
  const text = await editor.changes(gesture);
  assert(text.startsWith(HEAD) && text.endsWith(TAIL) && !/[^\r]\n/.test(text), text);
  return text.slice(HEAD.length, -TAIL.length).replaceAll("\r", "");
}

function pins(text) {
  return Object.fromEntries(
    [...text.matchAll(/^ +(\w): (\[.*\])$/gm)].map(([, name, place]) => [name, JSON.parse(place)]),
  );
}

function assertNear(found, wanted) {
  assert(Math.hypot(found[0] - wanted[0], found[1] - wanted[1]) < 1.5, `${found} is not ${wanted}`);
}

test("a dragged state snaps to a column, its edges follow before the drop, and nothing else moves", async () => {
  const [a, b, c] = [await editor.at("state", "a"), await editor.at("state", "b"), await editor.at("state", "c")];
  const tail = await editor.at("edge", "c -> a", 0);
  let previewed;
  const text = await added(() =>
    editor.drag(c, [-2 * cm + 3, 2 * cm - 3], async () => {
      assertNear(await editor.at("state", "c"), [b[0], b[1] + 2 * cm]);
      assert.equal(await editor.page.locator(".guide").count(), 2);
      await eventually(async () => {
        previewed = await editor.at("edge", "c -> a", 0);
        assert(
          Math.abs(Math.hypot(previewed[0] - b[0], previewed[1] - b[1] - 2 * cm) - cm / 2) < 1,
          `${tail} to ${previewed}`,
        );
      });
      assert.equal(editor.read(), SPEC);
    }),
  );
  assert.deepEqual(pins(text), { a: [0, 0], b: [2, 0], c: [2, -2] });
  assertNear(await editor.at("state", "a"), a);
  assertNear(await editor.at("edge", "c -> a", 0), previewed);
  await eventually(() => assert.equal(editor.read("out/figures/f.svg"), editor.read("fresh/f.svg")));
});

test("the others hold still on the screen when the start is dragged far up, without snapping", async () => {
  const [a, b] = [await editor.at("state", "a"), await editor.at("state", "b")];
  await editor.page.keyboard.down("Alt");
  const text = await added(() => editor.drag(a, [2, -0.9 * cm]));
  assert(pins(text).a[0] > 0 && Math.abs(pins(text).a[1] - 0.9) < 0.02, text);
  assertNear(await editor.at("state", "b"), b);
});

test("several states are chosen by a rectangle or with Shift, and move together", async () => {
  const [b, c] = [await editor.at("state", "b"), await editor.at("state", "c")];
  await editor.drag([c[0] + cm, c[1] + cm], [-3.3 * cm, -1.2 * cm]);
  assert.equal(await editor.page.locator("#scope").textContent(), "2 states");
  assert.deepEqual(pins(await added(() => editor.drag(b, [cm, 0]))), { a: [0, 0], b: [3, 0], c: [5, 0] });
  await editor.state("a").click();
  await editor.state("c").click({ modifiers: ["Shift"] });
  assert.deepEqual(pins(await added(() => editor.keys("Shift+ArrowUp"))), { a: [0, 0.5], b: [3, 0], c: [5, 0.5] });
});

test("an edge bends, a label slides, and a loop and a start mark go round their state", async () => {
  const dragTo = async (from, to) => editor.drag(from, [to[0] - from[0], to[1] - from[1]]);
  const [a, b] = [await editor.at("state", "a"), await editor.at("state", "b")];
  assert.match(
    await added(async () => dragTo(await editor.at("edge", "b -> c", 0.12), [b[0] + cm, b[1] + 0.6 * cm])),
    /b -> c: \{bend: -[3-6][05],/,
  );
  const label = await editor.at("label", "c -> a");
  assert.match(
    await added(async () => dragTo(label, await editor.at("edge", "c -> a", 0.25))),
    /c -> a: \{bend: \S+ label: gap, at: 0\.2\d?\}/,
  );
  assert.match(
    await added(async () => dragTo(await editor.at("start", "a"), [a[0] - cm, a[1] + cm])),
    /a: \{loop: .*, start: below left\}/,
  );
  const loop = await editor.at("edge", "a -> a");
  const [x, y] = [loop[0] - a[0], loop[1] - a[1]];
  const side = (text) =>
    ({ left: 180, "above left": 135, above: 90 })[text.match(/loop: ([^,]+)/)[1]] ??
    Number(text.match(/loop: ([^,]+)/)[1]);
  const before = side(editor.read());
  assert.equal(
    side(await added(() => dragTo(loop, [a[0] + (x - y) / Math.SQRT2, a[1] + (x + y) / Math.SQRT2]))),
    before - 45,
  );
});

test("the keyboard alone selects and nudges states, edges, labels and marks", async () => {
  await eventually(async () => {
    await editor.keys("Tab");
    assert.equal(await editor.page.locator("#scope").textContent(), "State b");
  });
  assert.deepEqual(pins(await added(() => editor.keys("ArrowRight", "ArrowRight", "ArrowRight"))).b, [2.3, 0]);
  assert.match(await added(() => editor.keys("e", "e", "ArrowUp", "ArrowUp")), /b -> c: \{bend: 10,/);
  assert.match(await added(() => editor.keys("l", "ArrowDown", "ArrowDown")), /b -> c: \{bend: 10, label: right/);
  assert.match(await added(() => editor.keys("Shift+Tab", "Shift+E", "ArrowLeft")), /start: 255/);
  const both = pins(await added(() => editor.keys("e", " ", "Tab", "Tab", "Shift+ArrowDown")));
  assert.deepEqual(both, { a: [0, -0.5], b: [2.3, 0], c: [4, -0.5] });
});

test("undo and redo restore the bytes, and Escape gives up a drag", async () => {
  const drawn = await editor.drawn();
  await editor.drag(await editor.at("state", "c"), [cm, cm], () => editor.keys("Escape"));
  assert.deepEqual([await editor.drawn(), editor.read()], [drawn, SPEC]);
  const moved = await editor.changes(async () => editor.drag(await editor.at("state", "c"), [cm, cm]));
  assert.equal(await editor.changes(() => editor.keys("Control+z")), SPEC);
  assert.equal(await editor.changes(() => editor.click("Redo")), moved);
});

test("the whole is mirrored, turned, flipped, tidied and given back to layout", async () => {
  assert.deepEqual(pins(await added(() => editor.click("Mirror"))), { a: [4, 0], b: [2, 0], c: [0, 0] });
  assert.deepEqual(pins(await added(() => editor.click("Turn"))), { a: [2, -2], b: [2, 0], c: [2, 2] });
  assert.deepEqual(pins(await added(() => editor.keys("f"))), { a: [2, 2], b: [2, 0], c: [2, -2] });
  await editor.state("b").click();
  assert.deepEqual(pins(await added(() => editor.keys("ArrowLeft", "ArrowUp", "Escape"))).b, [1.9, 0.1]);
  assert.deepEqual(pins(await added(() => editor.click("Tidy"))).b, [2, 0]);
  assert.equal(await editor.changes(() => editor.click("Automatic")), SPEC);
});

test("a selection alone is mirrored, and placed anew", async () => {
  await editor.state("b").click();
  await editor.state("c").click({ modifiers: ["Shift"] });
  assert.deepEqual(pins(await added(() => editor.click("Mirror"))), { a: [0, 0], b: [4, 0], c: [2, 0] });
  await editor.state("c").click();
  const { a, b, c } = pins(await added(() => editor.click("Automatic")));
  assert.deepEqual([a, b, c[1] !== 0], [[0, 0], [4, 0], true]);
});

test("another layout is picked from its thumbnail", async () => {
  await editor.click("Layouts");
  await editor.page.locator(".waiting").waitFor({ state: "detached" });
  const thumbnails = editor.page.locator(".thumbnail");
  assert((await thumbnails.count()) >= 2);
  const proportion = (box) => box.split(" ")[2] / box.split(" ")[3];
  const offered = await thumbnails.last().locator("svg").getAttribute("viewBox");
  await added(() => thumbnails.last().click());
  assert(Math.abs(proportion((await editor.drawn())[0]) / proportion(offered) - 1) < 0.01);
});

test("a selection is highlighted, dashed and coloured among the automaton's own keys", async () => {
  await editor.state("b").click();
  await editor.page.keyboard.down("Shift");
  await editor.page.mouse.click(...(await editor.at("edge", "c -> a")));
  await editor.page.keyboard.up("Shift");
  assert.equal(await added(() => editor.click("Highlight")), "\n    highlight: [b, c -> a]");
  await added(() => editor.keys("d"));
  await editor.click("Colour");
  const text = await added(() => editor.click("Colour 2"));
  assert.match(
    text,
    /states: \{b: \{dashed: true, fill: '#\w{6}'\}\}\n {4}edges: \{c -> a: \{dashed: true, color: '#\w{6}'\}\}$/,
  );
  await editor.click("Colour");
  await added(() => editor.click("None"));
  await added(() => editor.keys("d"));
  assert.equal(await editor.changes(() => editor.keys("h")), SPEC);
});

test("a state that is put on another is marked as a collision", async () => {
  await added(async () => editor.drag(await editor.at("state", "c"), [-1.4 * cm, 0]));
  const [b, ring] = [await editor.at("state", "b"), await editor.page.locator(".collision").first().boundingBox()];
  assert(Math.abs(ring.x + ring.width / 2 - b[0] - 0.3 * cm) < 0.4 * cm);
  assert.match(await editor.page.locator(".facts").first().textContent(), /\d collisions?/);
});

test("a note is dragged round its state", async () => {
  editor.save(SPEC.replace("layout: line", "layout: line\r\n    states: {c: {note: last}}"));
  await editor.page.locator('[data-part="note"]').waitFor({ state: "attached" });
  const [note, c] = [await editor.at("note", "c"), await editor.at("state", "c")];
  const text = await editor.changes(() => editor.drag(note, [c[0] + cm - note[0], c[1] - note[1]]));
  assert.match(text, /c: \{note-at: right\}/);
});
