// Runs `substfig edit` in a folder of its own, with its page in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import readline from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const BINARY = process.env.SUBSTFIG ?? fileURLToPath(new URL("../../target/debug/substfig", import.meta.url));
const PATIENCE = 20_000;

export function launch() {
  const candidates = process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? candidates.find((candidate) => fs.existsSync(candidate));
  assert(executablePath, "put chromium on PATH, or set CHROMIUM");
  return chromium.launch({ executablePath });
}

export const median = (times) => times.toSorted((one, other) => one - other)[times.length >> 1];

/** Tries a check until it passes. */
export async function eventually(check) {
  for (const start = Date.now(); ; await sleep(25)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() - start > PATIENCE) {
        throw error;
      }
    }
  }
}

export class Editor {
  /** `files` are written first, by their names. */
  static async open(browser, files, { source = [], ...options } = {}) {
    const editor = new Editor();
    editor.folder = fs.mkdtempSync(path.join(os.tmpdir(), "substfig-"));
    Object.entries(files).forEach(([name, text]) => editor.save(text, name));
    editor.server = spawn(BINARY, ["edit", ...source, "--no-open", "-f", "svg,tikz"], {
      cwd: editor.folder,
      stdio: ["ignore", "pipe", "ignore"],
    });
    [editor.address] = await once(readline.createInterface(editor.server.stdout), "line");
    await editor.connect(browser, options);
    editor.page = await editor.tab();
    return editor;
  }

  /** Makes a browser's profile in which every error, and every request to another host, is noted as a problem. */
  async connect(browser, options) {
    this.context = await browser.newContext({
      viewport: { width: 1280, height: 800 },
      permissions: ["clipboard-read", "clipboard-write"],
      ...options,
    });
    this.context.setDefaultTimeout(PATIENCE);
    this.problems = [];
    this.context.on("weberror", (error) => this.problems.push(error.error().stack));
    const isOwn = (url) => url.replace("blob:", "").startsWith(new URL(this.address).origin);
    this.context.on("request", (request) => isOwn(request.url()) || this.problems.push(request.url()));
  }

  async tab(address = this.address) {
    const page = await this.context.newPage();
    await page.goto(address);
    await page.locator(".figure, #notices .message").first().waitFor();
    return page;
  }

  async close() {
    await this.context.close();
    await this.stop();
    fs.rmSync(this.folder, { recursive: true });
    assert.deepEqual(this.problems, []);
  }

  async stop() {
    if (this.server.kill("SIGKILL")) {
      await once(this.server, "exit");
    }
  }

  read(name = "figures.yaml") {
    return fs.readFileSync(path.join(this.folder, name), "utf8");
  }

  save(text, name = "figures.yaml") {
    fs.writeFileSync(path.join(this.folder, name), text);
  }

  run(...words) {
    return execFileSync(BINARY, ["-q", ...words], { cwd: this.folder, encoding: "utf8" });
  }

  state(name, figure = "f") {
    return this.page.locator(`[data-figure="${figure}"] [data-state="${name}"]`);
  }

  /** The middle of a state, a label or a mark; or the point at this share of an edge. */
  async at(kind, name, share = 0.22) {
    const part =
      kind === "state"
        ? this.state(name)
        : this.page.locator(`[data-figure="f"] [data-part="${kind}"][data-name="${name}"]`);
    if (kind === "edge") {
      return part.evaluate((line, along) => {
        const { x, y } = line.getPointAtLength(along * line.getTotalLength()).matrixTransform(line.getScreenCTM());
        return [x, y];
      }, share);
    }
    const { x, y, width, height } = await part.boundingBox();
    return [x + width / 2, y + height / 2];
  }

  /** `meanwhile` runs before the button is let go. */
  async drag([x, y], [right, down], meanwhile) {
    await this.page.mouse.move(x, y);
    await this.page.mouse.down();
    await this.page.mouse.move(x + right, y + down, { steps: 6 });
    await meanwhile?.();
    await this.page.mouse.up();
  }

  async keys(...keys) {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  click(name) {
    return this.page.getByRole("button", { name, exact: true }).click();
  }

  idle() {
    return this.page.locator("#status", { hasText: "Saved" }).waitFor({ state: "attached" });
  }

  /** All that the page draws of a figure, or that an SVG file would. */
  drawn(figure = "f", { page = this.page, file = null } = {}) {
    return page.locator(`[data-figure="${figure}"] .figure`).evaluate((shown, text) => {
      const root = text ? new DOMParser().parseFromString(text, "image/svg+xml").documentElement : shown;
      const attributes = (element) => [...element.attributes].map(({ name, value }) => `${name}=${value}`).join(" ");
      return [
        root.getAttribute("viewBox"),
        ...[...root.querySelectorAll("path, use, text, [data-state][transform]")].map(attributes),
      ];
    }, file);
  }

  /** Checks that a fresh build draws what is on the screen. */
  async checkBuild(figure = "f") {
    this.run("build", "-f", "svg", "-o", "fresh");
    assert.deepEqual(await this.drawn(figure), await this.drawn(figure, { file: this.read(`fresh/${figure}.svg`) }));
  }

  /** Makes a gesture that must change the spec, and gives the new text. */
  async changes(gesture) {
    const before = this.read();
    await gesture();
    await eventually(() => assert.notEqual(this.read(), before));
    await this.idle();
    await this.checkBuild();
    return this.read();
  }
}
