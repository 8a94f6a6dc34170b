// Serves web/dist from a folder of a host that knows few media types, with its playground in Chromium.

import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { unzipSync } from "fflate";
import { Editor } from "./support.js";

export const SITE = fileURLToPath(new URL("../dist", import.meta.url));
const FOLDER = "/~someone/any/folder/";
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

/** In bytes: all files of the playground, as a host would compress them. */
export function gzippedSize() {
  const files = fs.readdirSync(path.join(SITE, "playground")).map((name) => path.join(SITE, "playground", name));
  return files.reduce((sum, file) => sum + gzipSync(fs.readFileSync(file)).length, 0);
}

export class Playground extends Editor {
  /** `alter` can change a file before it is served, and `script` runs in the page before all else. */
  static async open(browser, { alter = (name, bytes) => bytes, script = "", ...options } = {}) {
    assert(fs.existsSync(SITE), "run `bash web/build` first");
    const playground = new Playground();
    playground.folder = fs.mkdtempSync(path.join(os.tmpdir(), "substfig-"));
    playground.requests = [];
    playground.server = http.createServer(({ method, url }, response) => {
      playground.requests.push(`${method} ${url}`);
      const name = decodeURIComponent(new URL(url, "http://localhost").pathname).slice(FOLDER.length);
      if (url.startsWith(FOLDER) && fs.statSync(path.join(SITE, name), { throwIfNoEntry: false })?.isFile()) {
        response.writeHead(200, { "content-type": TYPES[path.extname(name)] ?? "application/octet-stream" });
        response.end(alter(name, fs.readFileSync(path.join(SITE, name))));
      } else {
        playground.problems.push(`no ${url}`);
        response.writeHead(404).end();
      }
    });
    await once(playground.server.listen(0, "127.0.0.1"), "listening");
    playground.site = `http://127.0.0.1:${playground.server.address().port}${FOLDER}`;
    playground.address = `${playground.site}playground/index.html`;
    await playground.connect(browser, options);
    await playground.context.addInitScript(script);
    playground.page = await playground.tab();
    return playground;
  }

  async stop() {
    this.server.closeAllConnections();
    await once(this.server.close(), "close");
  }

  get editor() {
    return this.page.locator("[data-spec] [contenteditable]");
  }

  /** Puts a text in place of the spec, as pasting would. */
  async paste(text) {
    await this.editor.click();
    await this.keys("Control+a");
    await this.page.keyboard.insertText(text);
  }

  /** Gives the bytes that an entry of "Download all" saves. */
  async download(entry) {
    await this.page.getByText("Download all").click();
    const saved = this.page.waitForEvent("download", { timeout: 300_000 });
    await this.page.getByRole("button", { name: entry }).click();
    return fs.readFileSync(await (await saved).path());
  }

  async text() {
    return String(await this.download("The spec"));
  }

  /** Unpacks a downloaded zip into the test's folder, and gives its files. */
  async unpack(entry) {
    const files = unzipSync(await this.download(entry));
    for (const [name, bytes] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(this.folder, name)), { recursive: true });
      this.save(bytes, name);
    }
    return files;
  }

  /** `files` are texts or bytes, by their names. */
  async drop(files) {
    const entries = Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]);
    const dataTransfer = await this.page.evaluateHandle((all) => {
      const transfer = new DataTransfer();
      all.forEach(([name, bytes]) => transfer.items.add(new File([new Uint8Array(bytes)], name)));
      return transfer;
    }, entries);
    await this.editor.dispatchEvent("drop", { dataTransfer });
  }

  /** Checks that the command makes the same files of the page's sources. Gives their number. */
  async checkFiles() {
    ["out", "source", "fresh"].forEach((name) =>
      fs.rmSync(path.join(this.folder, name), { recursive: true, force: true }),
    );
    await this.unpack("All formats");
    this.run("build", "source/figures.yaml", "-o", "fresh");
    const [own, fresh] = ["out/figures", "fresh"].map((name) => path.join(this.folder, name));
    const names = fs.readdirSync(fresh);
    assert.deepEqual(fs.readdirSync(own), names);
    const differs = (name) => !fs.readFileSync(path.join(own, name)).equals(fs.readFileSync(path.join(fresh, name)));
    assert.deepEqual(names.filter(differs), []);
    return names.length;
  }
}
