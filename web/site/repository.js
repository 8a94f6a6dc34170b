// The repository's files, and the specs among them.

import fs from "node:fs";
import { fileURLToPath } from "node:url";

/** @param {string} name From the repository's root. */
export const repository = (name) => fileURLToPath(new URL(`../../${name}`, import.meta.url));

/** @param {string} name */
export const read = (name) => fs.readFileSync(repository(name), "utf8");

export const YAML_BLOCK = /```yaml\n(.*?)```\n/gs;
export const GALLERY = "docs/gallery.md";

/**
 * A whole spec for an entry of the gallery, with those of the page's definitions that it names.
 * @param {string} entry
 */
export function gallerySpec(entry) {
  const [[, shared = ""] = []] = read(GALLERY).matchAll(YAML_BLOCK);
  const words = new Set(entry.slice(entry.indexOf(":")).match(/[\w-]+/g));
  const sections = shared.split(/^(?=\S)/m).map((section) => {
    const [title, ...lines] = section.split(/(?<=\n)/);
    const used = lines.filter((line) => words.has(line.trim().split(":")[0] ?? ""));
    return used.length > 0 ? `${title}${used.join("")}\n` : "";
  });
  return `${sections.join("")}figures:\n${entry.replace(/^(?=.)/gm, "  ")}`;
}

/** The gallery by its sections, and then the examples. */
export function shelves() {
  const [, ...sections] = read(GALLERY).split(/^## /m);
  const gallery = sections.map((section) => ({
    title: section.slice(0, section.indexOf("\n")),
    entries: [...section.matchAll(YAML_BLOCK)].map(([, entry = ""]) => {
      const name = entry.slice(0, entry.indexOf(":"));
      return { name, text: gallerySpec(entry), picture: `../docs/gallery/${name}.svg` };
    }),
  }));
  const names = fs.readdirSync(repository("examples")).filter((name) => name.endsWith(".yaml"));
  const examples = names.sort().map((name) => ({ name, text: read(`examples/${name}`) }));
  return [...gallery, { title: "Specs of many figures", entries: examples }];
}
