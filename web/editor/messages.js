// Errors, warnings and short reports.

import { byId, html } from "./dom.js";

/** @import { Message } from "./types.js" */

/** In milliseconds: long enough to read two words, and two sentences. */
const BRIEF = 1800;
const LONG = 8000;

/** The core has refused a request. */
export class Failure extends Error {
  /** @param {Message[]} messages */
  constructor(messages) {
    super(messages[0]?.message);
    this.messages = messages;
  }
}

/** @param {unknown} error */
export function messagesOf(error) {
  return error instanceof Failure
    ? error.messages
    : [
        {
          message: `the editor does not answer: ${error instanceof Error ? error.message : error}`,
          hint: "run `substfig edit` again",
          place: null,
          isNote: false,
        },
      ];
}

/** @param {string} text With code between backticks. It gets a capital, unless it starts with a name. */
export function withCode(text) {
  const sentence = text.replace(/^[a-z]+ /, (word) => word.charAt(0).toUpperCase() + word.slice(1));
  return sentence.split(/`([^`]+)`/).map((part, index) => (index % 2 === 1 ? html("code", {}, part) : part));
}

/**
 * @param {Message} message
 * @param {"error" | "warning"} level
 */
export function messageElement({ message, hint, place, isNote }, level) {
  const element = html(
    "div",
    { class: `message ${isNote ? "note" : level}` },
    html("p", { class: "what" }, ...withCode(message)),
  );
  if (place && level === "error") {
    const [before, meant, after] = place.text;
    const where = html("span", { class: "place" }, `${place.file}:${place.line}:${place.column}`);
    element.append(html("pre", {}, where, before.trimStart(), html("mark", {}, meant || " "), after));
  }
  element.append(html("p", { class: "hint" }, ...withCode(hint)));
  return element;
}

let timer = 0;

/** @param {string | Message[]} report That something is done, or why it is not. */
export function toast(report) {
  const element = byId("toast");
  const isDone = typeof report === "string";
  element.replaceChildren(
    ...(isDone
      ? [html("p", { class: "done" }, report)]
      : report.slice(0, 1).map((message) => messageElement(message, "error"))),
  );
  element.hidden = false;
  clearTimeout(timer);
  timer = setTimeout(() => (element.hidden = true), isDone ? BRIEF : LONG);
}
