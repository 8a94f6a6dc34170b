// The manual of web/dist.

import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { brokenLinks } from "../site/links.js";
import { repository } from "../site/repository.js";
import { Playground, SITE, gzippedSize } from "./site.js";
import { launch } from "./support.js";

test("a link to no file, to no heading or out of the site is found", () => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "substfig-"));
  const [good, bad] = [
    ["a.html", "a.html#top", "#top", "https://example.org/x"],
    ["b.html", "a.html#bottom", "/a.html", ".."],
  ];
  const links = [...good, ...bad].map((link) => `<a class="x" href="${link}">x</a>`);
  fs.writeFileSync(path.join(folder, "a.html"), `<h1 id="top"></h1>${links.join("")}<img src="c.svg">`);
  assert.deepEqual(
    brokenLinks(folder),
    [...bad, "c.svg"].map((link) => `a.html: ${link}`),
  );
  fs.rmSync(folder, { recursive: true });
});

test("every page of the docs is in the site, and the playground is within its budget", () => {
  const pages = fs.readdirSync(repository("docs")).filter((name) => name.endsWith(".md"));
  assert.deepEqual(
    pages.filter((name) => !fs.existsSync(path.join(SITE, "docs", name.replace(".md", ".html")))),
    [],
  );
  assert(gzippedSize() <= 3_500_000, `${gzippedSize()} bytes`);
});

test("a search leads to a page, whose spec opens in the playground", async (context) => {
  const browser = await launch();
  context.after(() => browser.close());
  const playground = await Playground.open(browser);
  const { page } = playground;
  try {
    await page.goto(`${playground.site}index.html`);
    await page.getByRole("button", { name: "Toggle Searchbar" }).click();
    await page.getByRole("searchbox").pressSequentially("Ostrowski");
    await page.locator('ul a[href*="numerations.html?highlight"]').first().click();
    await page.getByRole("link", { name: "Open in the playground" }).first().click();
    await page.locator('[data-figure="rational"] .figure').waitFor();
  } finally {
    await playground.close();
  }
});
