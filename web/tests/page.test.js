// The page beside a text editor, other tabs and its server.

import assert from "node:assert/strict";
import fs from "node:fs";
import { after, afterEach, test } from "node:test";
import { Editor, eventually, launch } from "./support.js";

const SPEC = "substitutions:\n  s: a->ab, b->a\n\nfigures:\n  f:\n    automaton: s\n";

const browser = await launch();
let editor;

after(() => browser.close());
afterEach(() => editor.close());

async function open(text, options) {
  editor = await Editor.open(browser, typeof text === "string" ? { "figures.yaml": text } : text, options);
}

const moveB = async (meanwhile) => editor.drag(await editor.at("state", "b"), [40, 90], meanwhile);

test("a save redraws the page and rebuilds the files, and an error lies over the last good picture", async () => {
  await open(SPEC);
  editor.save(SPEC.replace("b->a", "b->c, c->a"));
  await editor.state("c").waitFor();
  await editor.checkBuild();
  await eventually(() => assert.equal(editor.read("out/figures/f.svg"), editor.read("fresh/f.svg")));
  const good = await editor.drawn();
  editor.save(`${SPEC}    layot: line\n`);
  await eventually(async () =>
    assert.match(await editor.page.locator("#notices").textContent(), /layot.*figures.yaml:7:5.*Did you mean layout/),
  );
  assert.deepEqual([await editor.drawn(), await editor.drawn("f", { page: await editor.tab() })], [good, good]);
  editor.save(SPEC);
  await editor.page.locator("#notices .message").waitFor({ state: "detached" });
});

test("what is typed during a drag or before an undo is never overwritten", async () => {
  await open(SPEC);
  const other = SPEC.replace("b->a", "b->aa");
  await moveB(() => editor.save(other));
  assert.match(await editor.page.locator("#toast .what").textContent(), /changed meanwhile/);
  assert.equal(editor.read(), other);
  await eventually(() => editor.checkBuild());
  await moveB(() => editor.save(`# typed\n${other}`));
  await eventually(() => assert.match(editor.read(), /^# typed\n.*pins:/s));
  await editor.idle();
  editor.save(editor.read().replace("# typed", "# typed again"));
  assert.equal(await editor.changes(() => editor.keys("Control+z")), `# typed again\n${other}`);
});

test("two tabs agree, and a killed server loses nothing", async () => {
  await open(SPEC);
  const second = await editor.tab();
  const moved = await editor.changes(moveB);
  await eventually(async () => assert.deepEqual(await editor.drawn("f", { page: second }), await editor.drawn()));
  await second.getByRole("button", { name: "Undo" }).click();
  await eventually(() => assert.equal(editor.read(), SPEC));
  await second.close();
  await editor.changes(() => editor.click("Redo"));
  await editor.stop();
  await editor.page.getByText("the editor has stopped").waitFor();
  assert.equal(editor.read(), moved);
});

test("a spec that pins cannot be written into is read-only, with the reason", async () => {
  const json = JSON.stringify({ figures: { f: { automaton: "a->ab, b->a" } } });
  await open(json);
  const drawn = await editor.drawn();
  assert.match(await editor.page.locator(".read-only").textContent(), /JSON/);
  await moveB();
  assert(await editor.page.getByRole("button", { name: "Mirror" }).isDisabled());
  assert.deepEqual([await editor.drawn(), editor.read()], [drawn, json]);
});

test("another tool's file gets a spec, and no file before that", async () => {
  const dot = "digraph { a -> b [label=0]; b -> a [label=1] }";
  await open({ "f.dot": dot }, { source: ["f.dot"] });
  assert.deepEqual(fs.readdirSync(editor.folder), ["f.dot"]);
  await editor.click("Start figures.yaml");
  await editor.page.locator(".editable").waitFor();
  assert.match(await editor.changes(moveB), /f: \{file: 'f.dot'\}.*pins:/s);
  await eventually(() => assert.equal(editor.read("out/figures/f.svg"), editor.read("fresh/f.svg")));
  assert.equal(editor.read("f.dot"), dot);
});

test("themes, frames, zoom, copies and downloads are the exporter's, and write nothing", async () => {
  const spec = `${SPEC}    steps: true\n`;
  await open(spec);
  const { page } = editor;
  editor.run("build", "-f", "svg,tikz,pdf", "-o", "fresh");
  assert.match(await page.locator(".facts").textContent(), /^\d+ of 345 pt widetype 10 pt$/);
  const copied = async (name, text) => {
    await editor.click(name);
    await eventually(async () => assert.equal(await page.evaluate(() => navigator.clipboard.readText()), text));
  };
  await copied("Copy TikZ", editor.read("fresh/f.tex"));
  await copied("Copy \\substfigure", "\\substfigure{f}");
  await page.getByText("Download").click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: "PDF" }).click(),
  ]);
  assert.deepEqual(
    [download.suggestedFilename(), fs.readFileSync(await download.path(), "utf8")],
    ["f.pdf", editor.read("fresh/f.pdf")],
  );
  const shows = (file) =>
    eventually(async () =>
      assert.deepEqual(await editor.drawn(), await editor.drawn("f", { file: editor.read(file) })),
    );
  await editor.click("Previous frame");
  await shows("fresh/f-01.svg");
  const { width } = await editor.state("a").boundingBox();
  await editor.click("Zoom in");
  assert(Math.abs((await editor.state("a").boundingBox()).width / width - 1.25) < 0.02);
  editor.run("build", "-f", "svg", "--theme", "dark", "-o", "dark");
  await page.getByLabel("Theme").selectOption("dark");
  await shows("dark/f-01.svg");
  assert.equal(editor.read(), spec);
});

test("names, captions and errors stay text", async () => {
  const name = '"><img src=x>';
  const spec = `figures:\n  f:\n    automaton: {transitions: [['${name}', 0, b]]}\n    caption: '<img src=x>'\n  '<img src=x>': a->aa\n`;
  await open(spec);
  assert.equal(await editor.page.locator("[data-state]").first().getAttribute("data-state"), name);
  await editor.page.locator("[data-state]").first().click();
  assert.equal(await editor.page.locator("#scope").textContent(), `State ${name}`);
  await editor.changes(() => editor.keys("ArrowUp"));
  editor.save(`${spec}'<img src=x>': 1\n`);
  await editor.page.locator("#notices .message").waitFor();
  assert.equal(await editor.page.locator("img").count(), 1);
});

test("a finger drags a state in a narrow window, where nothing sticks out", async () => {
  await open(SPEC, { viewport: { width: 390, height: 720 }, hasTouch: true });
  const [[x, y], touch] = [await editor.at("state", "b"), await editor.context.newCDPSession(editor.page)];
  const send = (type, ...touchPoints) => touch.send("Input.dispatchTouchEvent", { type, touchPoints });
  const text = await editor.changes(async () => {
    await send("touchStart", { x, y });
    await send("touchMove", { x, y: y + 30 });
    await send("touchMove", { x, y: y + 60 });
    await send("touchEnd");
  });
  assert.match(text, /b: \[2, -\d/);
  for (const button of await editor.page.locator("button:visible").all()) {
    const box = await button.boundingBox();
    assert(box.x >= 0 && box.x + box.width <= 390, await button.textContent());
  }
});
