// Times a drag in Chromium, from the pointer's event to the next frame that shows it, beside dot on the same automaton.
// Usage: node bench.js [FILE...], with SUBSTFIG set to the full path of a release build.
// The files are any that `substfig draw` reads.

import { execFileSync } from "node:child_process";
import path from "node:path";
import { Editor, launch, median } from "./tests/support.js";

/** In pixels: about 12 mm of the figure. */
const PULL = 45;

function remainders(base) {
  const transitions = Array.from({ length: 20 * base }, (_, n) => [Math.floor(n / base), n % base, n % 20]);
  return [`Remainders modulo 20 in base ${base}`, JSON.stringify({ transitions })];
}

/** Runs in the page. Gives the milliseconds until the state has moved, and until its edges have. */
function timeNextMove() {
  return new Promise((resolve) => {
    const onMove = ({ timeStamp }) => {
      const nextFrame = () =>
        new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now() - timeStamp))));
      const state = nextFrame();
      const observer = new MutationObserver(async () => {
        observer.disconnect();
        resolve(await Promise.all([state, nextFrame()]));
      });
      observer.observe(document.querySelector(".figure"), { childList: true, subtree: true });
    };
    addEventListener("pointermove", onMove, { once: true });
  });
}

const files = process.argv.slice(2).map((file) => [path.basename(file), JSON.stringify({ file: path.resolve(file) })]);
const browser = await launch();
console.log(
  "| Automaton | States | The state follows | Its edges follow | At worst | dot | Ratio |\n|---|---|---|---|---|---|---|",
);
for (const [title, automaton] of files.length > 0 ? files : [2, 3].map(remainders)) {
  const editor = await Editor.open(browser, { "figures.yaml": `figures:\n  f:\n    automaton: ${automaton}\n` });
  const { page } = editor;
  const [dot, times, dotTimes] = [editor.run("draw", "figures.yaml:f", "-f", "dot", "-o", "-"), [], []];
  for (const [index, state] of (await page.locator("[data-state]").all()).entries()) {
    await state.hover();
    const { x, y, width, height } = await state.boundingBox();
    await page.mouse.down();
    const timed = page.evaluate(timeNextMove);
    await page.evaluate(() => {});
    await page.mouse.move(x + width / 2 + PULL * Math.cos(index), y + height / 2 + PULL * Math.sin(index));
    times.push(await timed);
    await editor.keys("Escape");
    await page.mouse.up();
    const start = performance.now();
    execFileSync("dot", ["-Tsvg"], { input: dot, stdio: ["pipe", "ignore", "ignore"] });
    dotTimes.push(performance.now() - start);
  }
  const [states, edges] = [0, 1].map((column) => times.map((pair) => pair[column]));
  const cells = [median(states), median(edges), Math.max(...edges), median(dotTimes)].map(
    (time) => `${time.toFixed(0)} ms`,
  );
  console.log(
    `| ${title} | ${times.length} | ${cells.join(" | ")} | ${(median(edges) / median(dotTimes)).toFixed(2)} |`,
  );
  await editor.close();
}
await browser.close();
