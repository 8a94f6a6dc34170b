// The playground of web/dist, as a visitor uses it.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { after, afterEach, test } from "node:test";
import { toFragment } from "../playground/link.js";
import { read, repository, shelves } from "../site/repository.js";
import { Playground } from "./site.js";
import { eventually, launch } from "./support.js";

const SPEC = "substitutions:\n  s: a->ab, b->a\n\nfigures:\n  f:\n    automaton: s\n";
const THUE_MORSE = "msd_2\n0 0\n0 -> 0\n1 -> 1\n1 1\n0 -> 1\n1 -> 0\n";
/** It takes a browser minutes. */
const SLOW = `${SPEC}  slow: {fractal: '1->12,2->13,3->1', detail: 4, subdivide: 12, steps: true}\n`;

const browser = await launch();
let playground, page;

after(() => browser.close());
afterEach(() => playground.close());

async function open(text, options) {
  playground = await Playground.open(browser, options);
  page = playground.page;
  if (text) {
    await playground.paste(text);
  }
}

const shows = (selector, pattern) =>
  eventually(async () => assert.match((await page.locator(selector).allTextContents()).join("\n"), pattern));

async function follow(text, files = {}) {
  const entries = Object.entries(files).map(([path, own]) => [path, Buffer.from(own)]);
  await page.goto(playground.address + (await toFragment({ text, files: new Map(entries) })));
}

test("from an empty tab to a dragged figure to a zip that pdflatex compiles", async () => {
  await open();
  await playground.editor.click();
  await playground.keys("Control+a", "Delete");
  await shows("#banner", /nothing to draw yet/);
  await page.keyboard.type("a->ab, b->ac, c->ad, d->a");
  const state = playground.state("d", "figure");
  await state.waitFor();
  const { x, y, width, height } = await state.boundingBox();
  await playground.drag([x + width / 2, y + height / 2], [-30, 110]);
  await shows("[data-spec]", /pins:/);
  await playground.idle();
  assert(Math.abs((await state.boundingBox()).y - y - 110) < 12);

  await playground.unpack("For Overleaf");
  execFileSync("pdflatex", ["-interaction=nonstopmode", "-halt-on-error", "main.tex"], { cwd: playground.folder });
  const printed = execFileSync("pdftotext", ["main.pdf", "-"], { cwd: playground.folder, encoding: "utf8" });
  ["a", "b", "c", "d", "Figure 1"].forEach((word) => assert.match(printed, new RegExp(`\\b${word}\\b`)));
  playground.run("build", "source/figures.yaml", "-f", "svg,tikz", "-o", "fresh");
  assert.equal(playground.read("out/figures/figure.tex"), playground.read("fresh/figure.tex"));
  const file = playground.read("fresh/figure.svg");
  assert.deepEqual(await playground.drawn("figure"), await playground.drawn("figure", { file }));
  assert.deepEqual(
    playground.requests.filter((request) => !/^GET [^?]*$/.test(request)),
    [],
  );

  await playground.click("Undo");
  assert.equal(await playground.text(), "a->ab, b->ac, c->ad, d->a");
});

test("its files are the command's, byte for byte, for every example", async () => {
  await open();
  for (const name of fs.readdirSync(repository("examples")).filter((own) => own.endsWith(".yaml"))) {
    await playground.paste(read(`examples/${name}`));
    assert((await playground.checkFiles()) > 20, name);
  }
});

test("a layered layout is the command's, and a trap in layout-rs is retried without a word", async () => {
  const trap = `{
    let isDoomed = false;
    addEventListener("message", ({ data }) => (isDoomed = data.request.of?.figure === "f" && data.traps.length === 0));
    const post = postMessage;
    postMessage = (report) => post(isDoomed ? { trap: "unreachable", guardedCall: 1n } : report);
  }`;
  await open(null, { alter: (name, bytes) => (name.endsWith("worker.js") ? trap + bytes : bytes) });
  const restarted = page.waitForEvent("worker");
  await playground.paste("figures: {f: {automaton: 'a->bcd, b->e, c->ed, d->eb, e->a', layout: layered}}");
  await restarted;
  await playground.state("e").waitFor();
  await playground.checkFiles();
  assert.equal(await page.locator(".message").count(), 0);
});

test("every entry of the gallery opens, and shows the gallery's picture", async () => {
  await open();
  const entries = shelves().flatMap((shelf) => shelf.entries.filter(({ picture }) => picture));
  assert.equal(entries.length, fs.readdirSync(repository("docs/gallery")).length);
  for (const { name } of entries) {
    await playground.click("Open");
    await page.locator(".shelf").getByRole("button", { name, exact: true }).click();
    const file = read(`docs/gallery/${name}.svg`);
    await eventually(async () =>
      assert.deepEqual(await playground.drawn(name), await playground.drawn(name, { file })),
    );
  }
});

test("an error is marked in its place, and keys and names are completed", async () => {
  await open(SPEC);
  await playground.state("b").waitFor();
  await page.keyboard.insertText("    layot: line");
  await shows(".cm-lintRange-error", /^layot$/);
  await page.locator(".cm-lintRange-error").hover();
  await shows(".cm-tooltip-lint", /Did you mean layout/);
  assert(await playground.state("b").isVisible());

  await playground.paste(`${SPEC.replaceAll(" s", " fibonacci")}  t:\n    `);
  for (const [typed, label] of [
    ["tre", "tree"],
    ["fi", "fibonacci"],
  ]) {
    await page.keyboard.type(typed);
    await shows(".cm-tooltip-autocomplete [aria-selected] .cm-completionLabel", new RegExp(`^${label}$`));
    await page.locator(".cm-tooltip-autocomplete [aria-selected]").click();
  }
  await page.locator('[data-figure="t"] .figure').waitFor();
  assert.match(await playground.text(), /\n {2}t:\n {4}tree: fibonacci$/);
});

test("dropped files of other tools get a spec, and a spec finds its files in its folders", async () => {
  await open();
  const jflap = `<structure><type>fa</type><state id="0" name="p"><initial/><final/></state>
    <transition><from>0</from><to>0</to><read>a</read></transition></structure>`;
  await playground.drop({
    "T.txt": Buffer.from(`\ufeff${THUE_MORSE.replaceAll("\n", "\r\n")}`, "utf16le"),
    "my graph.dot": "digraph { u -> v [label=0] }",
    "j.jff": jflap,
  });
  for (const [state, figure] of [
    ["1", "T"],
    ["v", "my graph"],
    ["p", "j"],
  ]) {
    await playground.state(state, figure).waitFor();
  }
  await playground.checkFiles();

  await playground.drop({ "thesis.yaml": "figures:\r\n  f: {automaton: {file: data/T.txt}}\r\n" });
  await shows("#notices", /data\/T.txt: no such file has been dropped/);
  assert.equal(await page.locator(".figure").count(), 0);
  await playground.drop({ "T.txt": THUE_MORSE });
  await playground.state("1").waitFor();
  await playground.checkFiles();

  const zip = await playground.download("For Overleaf");
  await playground.drop({ "broken.txt": "msd_2\n0 0\n0 -> 7\n" });
  await shows("#toast", /broken.txt:3:6/);
  await playground.drop({ "other.yaml": SPEC });
  await playground.state("b").waitFor();
  await playground.drop({ "overleaf.zip": zip });
  await playground.state("1").waitFor();
});

test("work survives a reload, a link holds it, and following a link loses none", async () => {
  await open(`# σ\n${SPEC}  g: {file: T.txt}\n`);
  await playground.drop({ "T.txt": THUE_MORSE });
  await playground.state("1", "g").waitFor();
  await page.reload();
  await playground.state("1", "g").waitFor();
  const text = await playground.text();
  await playground.click("Copy link");
  await shows("#toast", /Copied/);
  const link = await page.evaluate(() => navigator.clipboard.readText());
  const stranger = await browser.newPage();
  await stranger.goto(link);
  await stranger.locator('[data-figure="g"] [data-state="1"]').waitFor();
  await stranger.close();

  await follow("x->xy, y->x");
  await playground.state("y", "figure").waitFor();
  await playground.paste("x->xz, z->x");
  await page.reload();
  await playground.state("z", "figure").waitFor();
  await playground.click("Open");
  await page.getByRole("button", { name: /^f, g/ }).click();
  assert.equal(await playground.text(), text);
});

test("work that the browser cannot keep is said to be unsaved", async () => {
  await open(SPEC);
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await page.keyboard.type("#");
  await shows("#banner", /does not keep your work/);
  assert.equal(await page.locator("#status").textContent(), "");
});

test("a spec from a link stays text, keeps the limits, and cannot reach out of its zip", async () => {
  await open(SPEC);
  await page.goto(`${playground.address}#spec=eJyLVk`);
  await shows("#toast", /damaged/);
  await page.reload();
  await follow("#".repeat(17 << 20));
  await shows("#toast", /too large/);
  assert.equal(await playground.text(), SPEC);

  await follow("figures: {f: {tree: a->aaaa, depth: 40}}");
  await shows("#notices", /exceeds the limit.*installed command/);

  const markup = "<img src=x onerror=alert(1)>";
  const figure = { automaton: { transitions: [[markup, markup, "b"]] }, caption: markup };
  await follow(JSON.stringify({ figures: { [markup]: figure } }), { [markup]: "", "../up": "", latexmkrc: "" });
  await shows(".caption", /<img/);
  await playground.editor.pressSequentially(" ");
  await playground.click("Open");
  await shows("#library li", /<img/);
  assert.equal(await page.locator('img[src="x"]').count(), 0);
  await playground.keys("Escape");
  const names = Object.keys(await playground.unpack("For Overleaf")).filter((name) => !name.startsWith("out/"));
  assert.deepEqual(names, ["main.tex", `source/${markup}`, "source/latexmkrc", "source/figures.yaml"]);
  await shows("#toast", /but not \.\.\/up/);
});

test("a long job shows its progress, can be stopped, and gives way to a change", async () => {
  await open(SLOW);
  await shows("#progress:not([hidden])", /Drawing slow, 1 of 2 done/);
  await playground.click("Stop");
  await shows("#notices", /was stopped/);
  await playground.click("Draw again");
  await shows("#progress:not([hidden])", /Drawing slow/);
  await playground.paste(SPEC.replace("b->a", "b->c, c->a"));
  await playground.state("c").waitFor();
  await page.locator("#progress").waitFor({ state: "hidden" });
  assert.equal(await page.locator("#notices .message").count(), 0);
});

test("a trap restarts the worker, with the text and the other figures kept", async () => {
  const trap = `{
    const stringify = JSON.stringify;
    JSON.stringify = (request) => {
      if (request.of?.figure === "doomed") throw new WebAssembly.RuntimeError("unreachable");
      return stringify(request);
    };
  }`;
  const text = `${SPEC}  doomed: s\n  g: s\n`;
  await open(text, { alter: (name, bytes) => (name.endsWith("worker.js") ? trap + bytes : bytes) });
  await shows("#notices", /crashed on doomed/);
  await playground.state("b", "g").waitFor();
  assert.equal(await playground.text(), text);
  await playground.drag(await playground.at("state", "b"), [40, 90]);
  await shows("[data-spec]", /pins:/);
});

test("a module that does not load is reported", async () => {
  await open(null, { alter: (name, bytes) => (name.endsWith(".wasm") ? bytes.subarray(0, 1000) : bytes) });
  await shows("#notices", /could not be loaded/);
});
