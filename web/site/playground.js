// Bundles the playground.

import fs from "node:fs";
import path from "node:path";
import * as esbuild from "esbuild";
import { read, repository, shelves } from "./repository.js";

/** The page can reach no other host. CodeMirror writes its styles into the page. */
const POLICY =
  "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; " +
  "connect-src 'self'; worker-src 'self'; base-uri 'none'; form-action 'none'";

function page() {
  const head = `<meta http-equiv="content-security-policy" content="${POLICY}" />
    <meta name="referrer" content="no-referrer" />
    <link rel="preload" href="core.wasm" as="fetch" crossorigin />
    <title>`;
  // The script removes this, and a browser does not run it from a disk.
  const advice = `<p id="unserved">If this stays, serve the site's folder over HTTP: a browser starts no worker from a file.</p>
    <noscript>`;
  return read("web/editor/index.html").replace("<title>", head).replace("<noscript>", advice);
}

/** @param {string[]} inputs The bundle's, relative to web/. */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((input) => input.match(/^node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const crates = read("web/generated/crates.txt").replace(/ \(\*\)| \(.*?\)(?=:)/g, "");
  const texts = [
    ["substfig, under this licence or Apache-2.0", read("LICENSE-MIT")],
    ["The fonts", `${read("fonts/NOTICE.txt")}\n${read("fonts/OFL.txt")}`],
    ["The crates in core.wasm", [...new Set(crates.trim().split("\n"))].sort().join("\n")],
    ...[...packages].sort().map((folder) => [folder.replace("node_modules/", ""), read(`web/${folder}/LICENSE`)]),
  ];
  return texts.map(([title, text]) => `# ${title}\n\n${text?.trim()}\n`).join("\n\n");
}

/** @param {string} folder */
export async function buildPlayground(folder) {
  const { metafile } = await esbuild.build({
    absWorkingDir: repository("web"),
    entryPoints: ["playground/main.js", "playground/worker.js", "playground/style.css"],
    outdir: folder,
    bundle: true,
    minify: true,
    format: "esm",
    metafile: true,
  });
  const files = {
    "index.html": page(),
    "icon.svg": read("web/editor/icon.svg"),
    "core.wasm": fs.readFileSync(repository("web/generated/core_bg.wasm")),
    "examples.json": JSON.stringify(shelves()),
    "LICENSES.txt": licences(Object.keys(metafile.inputs)),
  };
  Object.entries(files).forEach(([name, content]) => fs.writeFileSync(path.join(folder, name), content));
}
