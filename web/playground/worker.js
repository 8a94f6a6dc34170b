// Runs the core off the page's thread, one order at a time. src/browser.rs is the other side.

import start, { Core, guardedCall } from "#core";

/** @import { File } from "#core" */
/** @import { Bytes, Order, Report } from "./types.js" */

/** @type {Core | undefined} */
let core;

/**
 * @param {Report} message
 * @param {Transferable[]} transfer
 */
const report = (message, transfer = []) => postMessage(message, { transfer });

/** @param {File[]} files */
const unpacked = (files) => new Map(files.map((file) => [file.name(), /** @type {Bytes} */ (file.intoBytes())]));

Object.assign(globalThis, {
  reportProgress: (/** @type {number} */ done, /** @type {number} */ steps) => report({ progress: [done, steps] }),
});

addEventListener("message", async (/** @type {MessageEvent<Order>} */ { data }) => {
  try {
    if (!core) {
      await start({ module_or_path: data.module });
      core = new Core(BigUint64Array.from(data.traps));
    }
    for (const [path, bytes] of data.changes) {
      core.set(path, bytes);
    }
    const json = JSON.parse(core.answer(JSON.stringify(data.request)));
    const reply = { json, files: unpacked(core.takeFiles()), written: unpacked(core.takeWritten()) };
    report(
      { reply },
      [...reply.files.values()].map((bytes) => bytes.buffer),
    );
  } catch (error) {
    report({ trap: String(error), guardedCall: core && guardedCall() });
  }
});
