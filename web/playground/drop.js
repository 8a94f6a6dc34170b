// Takes in the files that an author drops or picks.

import { counted } from "../editor/dom.js";
import { MOST_BYTES, isSpec, unzip } from "./archive.js";
import { SPEC } from "./project.js";
import { failure } from "./runner.js";
import { Yaml } from "./yaml.js";

/** @import { WorkerCore } from "./core.js" */
/** @import { Files } from "./types.js" */

/** @param {File[]} picked */
async function read(picked) {
  if (picked.reduce((sum, file) => sum + file.size, 0) > MOST_BYTES) {
    throw failure(`those files have over ${MOST_BYTES >> 20} MiB`, "drop only a spec and the files that it names");
  }
  /** @type {Files} */
  const files = new Map();
  for (const file of picked) {
    const content = await file.arrayBuffer().catch(() => {
      throw failure(`\`${file.name}\` cannot be read`, "if it is a folder, drop its files, or a zip of it");
    });
    const bytes = new Uint8Array(content);
    (/\.zip$/i.test(file.name) ? unzip(bytes) : new Map([[file.name, bytes]])).forEach((own, path) =>
      files.set(path, own),
    );
  }
  return files;
}

/**
 * A browser does not tell a file's folder, so each goes to the paths at which the spec names it.
 * @param {Files} files
 * @param {string} text
 */
function placed(files, text) {
  // A file of Fractint has the name of a system after a colon.
  const named = new Set(new Yaml(text).scalars().flatMap((scalar) => [scalar, scalar.replace(/:[^:/]*$/, "")]));
  const entries = [...files].map(([name, bytes]) => {
    const paths = [...named].filter((path) => path === name || path.endsWith(`/${name}`));
    if (paths.length > 1) {
      const hint = "drop a zip of the spec with its folders";
      throw failure(`the spec names several files called \`${name}\`: ${paths.join(", ")}`, hint);
    }
    return { path: paths[0] ?? name, bytes, isNamed: paths.length > 0 };
  });
  return {
    files: new Map(entries.map(({ path, bytes }) => [path, bytes])),
    isAnyNamed: entries.some(({ isNamed }) => isNamed),
  };
}

/**
 * Adds files to the project, and leaves its spec alone.
 * @param {WorkerCore} core
 * @param {File[]} picked
 */
export async function addFiles({ project }, picked) {
  const { files } = placed(await read(picked), project.text.value);
  if (files.has(SPEC)) {
    throw failure(`\`${SPEC}\` is the name of the spec itself`, "drop it on the page to open it, or rename it");
  }
  project.write(files);
  return `Added ${counted(files.size, "file")}`;
}

/**
 * Opens the spec among some files. Without one, it adds them if the spec names any, and else starts a spec from them.
 * @param {WorkerCore} core
 * @param {File[]} picked
 */
export async function openFiles(core, picked) {
  const [dropped, { project }] = [await read(picked), core];
  const current = placed(dropped, project.text.value);
  if (current.isAnyNamed && !dropped.has(SPEC)) {
    return addFiles(core, picked);
  }
  const specs = [...dropped.keys()].filter(isSpec);
  const textOf = async (/** @type {string} */ path) => String((await core.run({ ask: "decode", path }, dropped)).json);
  // A spec can name files of rules that are YAML too.
  const texts = await Promise.all(specs.map(textOf));
  const isNamed = (/** @type {string} */ path) =>
    texts.some((text) => new Yaml(text).scalars().some((own) => own === path || own.endsWith(`/${path}`)));
  const [spec, ...others] = specs.filter((path) => !isNamed(path));
  if (others.length > 0) {
    throw failure(`there are several specs: ${[spec, ...others].join(", ")}`, "drop one at a time, with its files");
  }
  const text =
    texts[specs.indexOf(spec ?? "")] ??
    String((await core.run({ ask: "spec-of", paths: [...dropped.keys()] }, dropped)).json);
  dropped.delete(spec ?? "");
  const files = [...dropped.keys()].some((path) => path.includes("/")) ? dropped : placed(dropped, text).files;
  project.open({ work: { text, files }, entry: null });
  return `Opened ${spec ?? counted(files.size, "file")}`;
}
