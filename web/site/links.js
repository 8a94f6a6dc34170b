// Finds the links of a site that lead to no file of it, or to no place in that file.

import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { holdsWork } from "../playground/link.js";

/** @param {string} site */
export function brokenLinks(site) {
  const pages = fs.readdirSync(site, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".html"));
  const texts = new Map(pages.sort().map((name) => [name, fs.readFileSync(path.join(site, name), "utf8")]));
  /** @type {(page: string, link: string) => boolean} */
  const leadsSomewhere = (page, link) => {
    const address = new URL(link, pathToFileURL(path.join(site, page)));
    if (address.protocol !== "file:") {
      return true;
    }
    const name = path.relative(site, fileURLToPath(address));
    const isFile = !name.startsWith("..") && fs.statSync(address, { throwIfNoEntry: false })?.isFile() === true;
    const anchor = holdsWork(address.hash) ? "" : decodeURIComponent(address.hash.slice(1));
    return isFile && (anchor === "" || (texts.get(name)?.includes(` id="${anchor}"`) ?? false));
  };
  return [...texts].flatMap(([page, text]) =>
    [...text.matchAll(/<\w+ (?:[^<>]* )?(?:href|src)="([^"]*)"/g)]
      .filter(([, link = ""]) => !leadsSomewhere(page, link))
      .map(([, link]) => `${page}: ${link}`),
  );
}
