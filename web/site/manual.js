// Makes a book of the README and the pages that its table lists. Files keep their places, so links need no rewriting.

import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { toFragment } from "../playground/link.js";
import { GALLERY, YAML_BLOCK, gallerySpec, read, repository } from "./repository.js";

/** In the docs it is a comment, since the playground has no address in the repository. */
const PLAYGROUND_MARK = "<!-- playground -->";

/**
 * Adds the links into the playground.
 * @param {string} name
 */
async function withLinks(name) {
  const [text, playground] = [read(name), path.posix.relative(path.posix.dirname(name), "playground/index.html")];
  // A page's example of a Walnut file is the one that its specs name.
  const [, walnut] = text.match(/```walnut\n(.*?)```/s) ?? [];
  const links = [...text.matchAll(YAML_BLOCK)].map(async ([, block = ""], index) => {
    if (name === GALLERY && index === 0) {
      return "";
    }
    const [, file] = block.match(/file: ([\w.]+)/) ?? [];
    const files = new Map(walnut && file ? [[file, new TextEncoder().encode(walnut)]] : []);
    const fragment = await toFragment({ text: name === GALLERY ? gallerySpec(block) : block, files });
    return `\n<a class="try" href="${playground}${fragment}">Open in the playground</a>\n`;
  });
  const ready = await Promise.all(links);
  return text
    .replace(YAML_BLOCK, (block) => block + ready.shift())
    .replaceAll(PLAYGROUND_MARK, `<a class="try large" href="${playground}">Try it in your browser</a>`);
}

/**
 * Gives the folder of the finished pages.
 * @param {string} mdbook
 * @param {string} draft An empty folder to work in.
 */
export async function buildManual(mdbook, draft) {
  const write = (/** @type {string} */ name, /** @type {string | Buffer} */ content) => {
    fs.mkdirSync(path.dirname(path.join(draft, name)), { recursive: true });
    fs.writeFileSync(path.join(draft, name), content);
  };
  const listed = [...read("README.md").matchAll(/^\| \[[^\]]+\]\(([^)]+\.md)\) \|/gm)].map(([, name = ""]) => name);
  const pages = ["README.md", ...listed];
  for (const name of pages) {
    const text = await withLinks(name);
    write(`src/${name}`, text.replaceAll("README.md", "index.md"));
    for (const [, target = ""] of read(name).matchAll(/(?:\]\(|src=")([^)"#:]+)[)"#]/g)) {
      const linked = path.posix.join(path.posix.dirname(name), target);
      // What is missing is left for the check of links to name.
      if (!linked.endsWith(".md") && fs.statSync(repository(linked), { throwIfNoEntry: false })?.isFile()) {
        write(`src/${linked}`, fs.readFileSync(repository(linked)));
      }
    }
  }
  const title = (/** @type {string} */ name) => read(name).match(/^# (.*)/)?.[1];
  write("src/SUMMARY.md", pages.map((name) => `- [${title(name)}](${name})\n`).join(""));
  ["book.toml", "manual.css", "menu.js"].forEach((name) => write(name, read(`web/site/${name}`)));
  write("theme/favicon.svg", read("web/editor/icon.svg"));
  execFileSync(mdbook, ["build", draft], { stdio: "inherit", env: { ...process.env, MDBOOK_LOG: "warn" } });
  return path.join(draft, "book");
}
