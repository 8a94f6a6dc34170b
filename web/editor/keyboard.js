// The keys that walk through an automaton and nudge its parts, and those of the commands.

import { COMMANDS } from "./commands.js";
import { allStates, exists, gestureOf, isSame, partsRound, toggled } from "./parts.js";

/** @import { App } from "./app.js" */
/** @import { Part, Point } from "./types.js" */

const MILLIMETRE = 72.27 / 25.4;
const LARGE_STEP = 5;

/** @type {Map<string, Point>} */
const ARROWS = new Map([
  ["ArrowLeft", [-1, 0]],
  ["ArrowRight", [1, 0]],
  ["ArrowUp", [0, -1]],
  ["ArrowDown", [0, 1]],
]);

class Keyboard {
  /** @type {Part[]} What Space has kept in the selection, while Tab goes on. */
  kept = [];
  /** @type {{parts: Part[], by: Point} | null} A move that is not yet sent. A key that repeats adds to it. */
  waiting = null;

  /** @param {App} app */
  constructor(app) {
    this.app = app;
  }

  /** @param {EventTarget | null} target */
  focused(target) {
    const { app } = this;
    const sheet = [...app.sheets.values()].find((own) => target instanceof Node && own.element.contains(target));
    const state = sheet?.stateOf(target);
    if (!sheet || app.isFocusing || (!state && app.active === sheet)) {
      return;
    }
    const selected = app.active === sheet && app.selection.automaton === state?.automaton ? app.selection.parts : [];
    this.kept = this.kept.filter((part) => selected.some((own) => isSame(own, part)));
    /** @type {Part[]} */
    const own = state ? [{ kind: "state", name: state.name }] : [];
    app.select(sheet, state?.automaton ?? 0, [
      ...this.kept,
      ...own.filter((part) => !this.kept.some((other) => isSame(other, part))),
    ]);
  }

  /**
   * @param {Point} toward
   * @param {number} steps
   */
  nudge(toward, steps) {
    const {
      active: sheet,
      selection: { automaton, parts },
    } = this.app;
    const [first, states] = [parts[0], parts.filter((part) => part.kind === "state")];
    if (!sheet?.isEditable || !first) {
      return;
    }
    if (first.kind !== "state" && states.length === 0) {
      const gesture = gestureOf({ do: "nudge", handle: first.kind, toward }, automaton, [first]);
      this.app.apply(sheet, () => gesture);
      return;
    }
    const isNew = this.waiting?.parts !== parts;
    const move = (this.waiting = !isNew && this.waiting ? this.waiting : { parts, by: [0, 0] });
    move.by = [move.by[0] + toward[0] * steps * MILLIMETRE, move.by[1] + toward[1] * steps * MILLIMETRE];
    if (isNew) {
      this.app.apply(sheet, () => {
        this.waiting = this.waiting === move ? null : this.waiting;
        return gestureOf({ do: "move", by: move.by }, automaton, states);
      });
    }
  }

  /**
   * The selection after a key that changes it, if this is one.
   * @param {string} key
   * @param {KeyboardEvent} event
   * @returns {Part[] | undefined}
   */
  selectionAfter(key, event) {
    const { active: sheet, selection } = this.app;
    const automaton = sheet?.view?.automata[selection.automaton];
    const [last, focused] = [selection.parts.at(-1), sheet?.stateOf(event.target)?.name];
    if (!automaton) {
      return undefined;
    }
    if (key === "Ctrl+A" || key === "Escape") {
      this.kept = [];
      return key === "Escape" ? [] : allStates(automaton);
    }
    if (!last) {
      return key === " " && focused !== undefined ? (this.kept = [{ kind: "state", name: focused }]) : undefined;
    }
    const withKept = (/** @type {Part | undefined} */ part) =>
      part && [...this.kept.filter((own) => !isSame(own, part)), part];
    if (key === " " && (focused !== undefined || event.target === sheet?.canvas)) {
      return (this.kept = toggled(this.kept, last));
    }
    if (key === "E" || key === "Shift+E") {
      const ring = partsRound(
        automaton,
        automaton.edges.find((edge) => last.kind !== "state" && edge.name === last.name)?.ends[0] ?? last.name,
      );
      const place = ring.findIndex((part) => isSame(part, last.kind === "label" ? { ...last, kind: "edge" } : last));
      return withKept(ring.at((place + (key === "E" ? 1 : -1)) % ring.length));
    }
    /** @type {Part} */
    const other = { kind: last.kind === "label" ? "edge" : "label", name: last.name };
    return key === "L" && exists(automaton, other) ? withKept(other) : undefined;
  }

  /**
   * Gives whether the key was one of the editor's.
   * @param {KeyboardEvent} event
   */
  pressed(event) {
    const { app } = this;
    const isLetter = /^[a-z]$/i.test(event.key);
    const modifiers = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.shiftKey && isLetter ? "Shift+" : ""}`;
    const key = modifiers + (isLetter ? event.key.toUpperCase() : event.key);
    if (key === "Escape" && app.closePopups()) {
      return true;
    }
    const [toward, parts] = [ARROWS.get(key), this.selectionAfter(key, event)];
    const command = COMMANDS.find((own) => own.keys.includes(key) && own.isEnabled(app));
    if (toward && app.selection.parts.length > 0) {
      this.nudge(toward, event.shiftKey ? LARGE_STEP : 1);
    } else if (parts && app.active) {
      app.select(app.active, app.selection.automaton, parts);
    } else if (command) {
      command.run(app);
    } else {
      return false;
    }
    return true;
  }
}

/** @param {App} app */
export function listenToKeyboard(app) {
  const keyboard = new Keyboard(app);
  // A window that comes back gives its state the focus again, which must not undo a larger selection.
  /** @type {Element | null} */
  let left = null;
  addEventListener("blur", () => (left = document.activeElement));
  document.addEventListener("focusin", (event) => {
    if (event.target !== left) {
      keyboard.focused(event.target);
    }
    left = null;
  });
  addEventListener("keydown", (event) => {
    const isTyping =
      event.target instanceof Element && event.target.closest("select, input, textarea, [contenteditable], dialog");
    if (!isTyping && !event.altKey && keyboard.pressed(event)) {
      event.preventDefault();
    }
  });
}
