// Usage: node main.js MDBOOK. The last step of web/build: from the compiled core and the docs to web/dist/.

import fs from "node:fs";
import path from "node:path";
import { brokenLinks } from "./links.js";
import { buildManual } from "./manual.js";
import { buildPlayground } from "./playground.js";
import { repository } from "./repository.js";

const [site, draft] = [repository("web/dist"), repository("target/site")];

fs.rmSync(draft, { recursive: true, force: true });
const pages = await buildManual(path.resolve(process.argv[2] ?? "mdbook"), draft);
await buildPlayground(path.join(pages, "playground"));

const broken = brokenLinks(pages);
if (broken.length > 0) {
  console.error(`These links lead nowhere, so web/dist is as it was:\n${broken.join("\n")}`);
  process.exit(1);
}
fs.rmSync(site, { recursive: true, force: true });
fs.cpSync(pages, site, { recursive: true });
console.log("The site is in web/dist. To try it: python3 -m http.server --bind 127.0.0.1 --directory web/dist");
