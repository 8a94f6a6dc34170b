// Measures the playground of web/dist in Chromium, on loopback: its size, its first figure, and a keystroke.
// Usage: node bench-playground.js, with SUBSTFIG set to the full path of a release build, which is its peer.

import { execFileSync } from "node:child_process";
import { Playground, gzippedSize } from "./tests/site.js";
import { BINARY, launch, median } from "./tests/support.js";

const VISITS = 5;
const RULES = "a->ab, b->ac, c->ad, d->a";
/** Each gives an automaton that the worker has not laid out before. */
const KEYS = [..."bcdabdc"];

/** Runs in the page. Gives the time of the frame after the first change to a figure. */
function nextFigure() {
  return new Promise((resolve) => {
    const observer = new MutationObserver((changes) => {
      if (changes.some(({ target }) => target.closest?.(".figure"))) {
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now())));
      }
    });
    observer.observe(document, { childList: true, subtree: true });
  });
}

function timeCommand(rules) {
  const start = performance.now();
  execFileSync(BINARY, ["draw", rules, "-f", "svg", "-o", "-"]);
  return performance.now() - start;
}

const [firsts, keystrokes, commands] = [[], [], []];
for (let visit = 0; visit < VISITS; visit++) {
  // A new browser has nothing cached, and has compiled nothing.
  const browser = await launch();
  const playground = await Playground.open(browser, { script: `window.first = (${nextFigure})()` });
  const { page } = playground;
  firsts.push(await page.evaluate(() => window.first));
  await playground.paste(RULES);
  await playground.state("d", "figure").waitFor();
  for (const [index, key] of KEYS.entries()) {
    await page.evaluate(`window.drawn = (${nextFigure})(); 0`);
    await page.evaluate(() => addEventListener("keydown", ({ timeStamp }) => (window.pressed = timeStamp)));
    await playground.keys(key);
    keystrokes.push(await page.evaluate(async () => (await window.drawn) - window.pressed));
    commands.push(timeCommand(RULES + KEYS.slice(0, index + 1).join("")));
  }
  await playground.close();
  await browser.close();
}

const row = (title, times) => {
  const cells = [median(times), Math.max(...times), median(commands)].map((time) => `${time.toFixed(0)} ms`);
  return `| ${title} | ${cells.join(" | ")} | ${(median(times) / median(commands)).toFixed(1)} |`;
};
console.log(`All its files are ${(gzippedSize() / 1e6).toFixed(2)} MB gzipped.\n`);
console.log("| Until | Median | At worst | `substfig draw` | Ratio |\n|---|---|---|---|---|");
console.log(`${row("The first figure, from opening", firsts)}\n${row("Four states, from a keystroke", keystrokes)}`);
