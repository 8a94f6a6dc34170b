// What the page and its worker say to each other. src/session/playground.rs has the other side.

/** @import { Question, Showing } from "../editor/types.js" */

/**
 * The editor's questions, and the playground's own.
 * @typedef {Question
 *   | {ask: "file", of: Showing, format: string}
 *   | {ask: "schema"}
 *   | {ask: "decode", path: string}
 *   | {ask: "spec-of", paths: string[]}
 *   | {ask: "build", formats?: string[], theme: string | null}
 *   | {ask: "project", theme: string | null}} Request
 */

/**
 * @typedef {Uint8Array<ArrayBuffer>} Bytes
 * @typedef {Map<string, Bytes>} Files By their paths.
 * @typedef {{text: string, files: Files}} Work A spec, and the files that it can name.
 */

/**
 * @typedef {object} Order
 * @property {WebAssembly.Module} module
 * @property {bigint[]} traps The guarded calls that have ended a worker before.
 * @property {[string, Bytes | undefined][]} changes To the files that the worker has.
 * @property {Request} request
 */

/**
 * @typedef {{json: any, files: Files, written: Files}} Reply
 * @typedef {{reply: Reply} | {progress: [number, number]} | {trap: string, guardedCall?: bigint}} Report
 */

export {};
