// Selecting and dragging with a mouse, a pen or a finger.

import { guideElement, marqueeElement } from "./overlay.js";
import { allStates, gestureOf, isSame, namesOf, toggled } from "./parts.js";
import { snap } from "./snap.js";

/** @import { Sheet } from "./sheet.js" */
/** @import { Box, Gesture, Handle, Part, Point } from "./types.js" */

/** In pixels: a press that moves less is a click; and a state snaps from this near. */
const SLOP = 3;
const SNAP_REACH = 6;

/**
 * What a press does while it moves, and when it ends.
 * @typedef {object} Follower
 * @property {(at: Point, isFree: boolean) => void} move
 * @property {(outcome: "click" | "drop" | "cancel") => void} end
 */

/**
 * @param {Sheet} sheet
 * @param {Point} client
 * @returns {{automaton: number, index: number, part: Part} | undefined}
 */
function partAt(sheet, client) {
  const elements = document.elementsFromPoint(...client);
  const state = elements.map((element) => sheet.stateOf(element)).find(Boolean);
  if (state) {
    return { ...state, part: { kind: "state", name: state.name } };
  }
  const handle = elements.find((element) => element.hasAttribute("data-part"));
  const { part, name = "", of } = handle instanceof SVGElement ? handle.dataset : {};
  return part ? { automaton: Number(of), index: -1, part: { kind: /** @type {Handle} */ (part), name } } : undefined;
}

/** @implements {Follower} */
class Drag {
  isFree = false;
  isOver = false;
  isAsking = false;
  /** The last gesture that a preview was asked for, as JSON. */
  asked = "";
  /** @type {Point} How far the states have moved in the preview that is shown. */
  shownMove = [0, 0];

  /**
   * @param {Sheet} sheet
   * @param {number} automaton
   * @param {Part} part
   * @param {Point} from On the screen.
   */
  constructor(sheet, automaton, part, from) {
    this.sheet = sheet;
    this.automaton = automaton;
    this.part = part;
    this.parts = part.kind === "state" ? sheet.app.selection.parts.filter((own) => own.kind === "state") : [part];
    this.from = this.to = from;
    /** @type {Point | null} It is found late, since the gesture before may still be changing the coordinates. */
    this.start = null;
  }

  /** @returns {{gesture: Gesture, guides: import("./snap.js").Guide[]}} */
  plan() {
    const { sheet, part, automaton, parts } = this;
    const [from, to] = [(this.start ??= sheet.pointAt(this.from)), sheet.pointAt(this.to)];
    if (part.kind !== "state") {
      return { gesture: gestureOf({ do: "drag", handle: part.kind, from, to }, automaton, parts), guides: [] };
    }
    const { states = [], spacing = 0 } = sheet.view?.automata[automaton] ?? {};
    const [names, [x, y] = from] = [namesOf(parts, "state"), states.find(({ name }) => name === part.name)?.center];
    const others = this.isFree
      ? []
      : states.filter((state) => state.isShown && !names.includes(state.name)).map((state) => state.center);
    const { point, guides } = snap([x + to[0] - from[0], y + to[1] - from[1]], others, {
      reach: SNAP_REACH * sheet.pixel,
      spacing,
    });
    return { gesture: gestureOf({ do: "move", by: [point[0] - x, point[1] - y] }, automaton, parts), guides };
  }

  /**
   * @param {Point} at
   * @param {boolean} isFree
   */
  move(at, isFree) {
    [this.to, this.isFree, this.sheet.isDragged] = [at, isFree, true];
    this.sheet.app.whenIdle(() => this.follow());
  }

  /** The states follow at once. Their edges follow with the next preview, of which one is asked for at a time. */
  follow() {
    if (this.isOver) {
      return;
    }
    const { sheet, automaton } = this;
    const { gesture, guides } = this.plan();
    if (gesture.do === "move") {
      sheet.offset(automaton, gesture.states, [gesture.by[0] - this.shownMove[0], gesture.by[1] - this.shownMove[1]]);
      sheet.guides.replaceChildren(...guides.map((guide) => guideElement(guide, sheet.pixel)));
    }
    if (!this.isAsking && this.asked !== JSON.stringify(gesture)) {
      [this.isAsking, this.asked] = [true, JSON.stringify(gesture)];
      this.preview(gesture);
    }
  }

  /** @param {Gesture} gesture */
  async preview(gesture) {
    // If it fails, so will the drop, which says why.
    const view = await this.sheet.preview(gesture).catch(() => null);
    if (view && !this.isOver) {
      this.sheet.draw(view, this.automaton);
      this.shownMove = gesture.do === "move" ? gesture.by : [0, 0];
    }
    this.isAsking = false;
    this.follow();
  }

  /** @param {"click" | "drop" | "cancel"} outcome */
  end(outcome) {
    const { sheet, automaton, part } = this;
    [this.isOver, sheet.isDragged] = [true, false];
    if (outcome === "drop") {
      const planned = this.start && this.plan().gesture;
      sheet.app.apply(sheet, () => planned ?? this.plan().gesture);
    } else if (outcome === "click") {
      sheet.app.select(sheet, automaton, [part]);
    } else {
      sheet.settle();
    }
  }
}

/**
 * Selects the states in a rectangle, of the automaton that has the most there.
 * @param {Sheet} sheet
 * @param {Point} from
 * @param {boolean} adds
 * @returns {Follower}
 */
function marquee(sheet, from, adds) {
  const { app } = sheet;
  const [[x0, y0], before] = [sheet.pointAt(from), app.active === sheet ? app.selection : { automaton: 0, parts: [] }];
  const kept = adds ? before.parts : [];
  app.select(sheet, before.automaton, kept);
  return {
    move(at) {
      const [x1, y1] = sheet.pointAt(at);
      /** @type {Box} */
      const box = [Math.min(x0, x1), Math.min(y0, y1), Math.max(x0, x1), Math.max(y0, y1)];
      const isInside = (/** @type {Point} */ [x, y]) => box[0] <= x && x <= box[2] && box[1] <= y && y <= box[3];
      const found = (sheet.view?.automata ?? []).map((own) =>
        allStates({ ...own, states: own.states.filter((state) => isInside(state.center)) }),
      );
      const counts = found.map((parts) => parts.length);
      const automaton = kept.length > 0 ? before.automaton : Math.max(0, counts.indexOf(Math.max(...counts)));
      app.select(sheet, automaton, [
        ...kept,
        ...(found[automaton] ?? []).filter((part) => !kept.some((own) => isSame(own, part))),
      ]);
      sheet.guides.replaceChildren(marqueeElement(box));
    },
    end: (outcome) => outcome === "cancel" && app.select(sheet, before.automaton, before.parts),
  };
}

/**
 * @param {Sheet} sheet
 * @param {PointerEvent} event
 * @returns {Follower | null}
 */
function press(sheet, event) {
  const { app } = sheet;
  /** @type {Point} */
  const from = [event.clientX, event.clientY];
  const [found, adds] = [partAt(sheet, from), event.shiftKey || event.ctrlKey || event.metaKey];
  sheet.focus(found?.automaton ?? 0, found?.index ?? -1);
  if (!found) {
    return marquee(sheet, from, adds);
  }
  const { automaton, part } = found;
  const selected = app.active === sheet && app.selection.automaton === automaton ? app.selection.parts : [];
  if (adds) {
    app.select(sheet, automaton, toggled(selected, part));
    return null;
  }
  app.select(sheet, automaton, selected.some((own) => isSame(own, part)) ? selected : [part]);
  return sheet.isEditable ? new Drag(sheet, automaton, part, from) : null;
}

/** @param {Sheet} sheet */
export function listenToPointer(sheet) {
  const { stage } = sheet;
  // A finger on a part drags it, and anywhere else scrolls.
  const holdsPage = (/** @type {TouchEvent} */ event) =>
    sheet.isEditable && [...event.touches].some((touch) => partAt(sheet, [touch.clientX, touch.clientY]));
  stage.addEventListener("touchstart", (event) => holdsPage(event) && event.preventDefault(), { passive: false });
  stage.addEventListener("pointerdown", (down) => {
    if (down.button !== 0 || !down.isPrimary) {
      return;
    }
    down.preventDefault();
    stage.setPointerCapture(down.pointerId);
    const follower = press(sheet, down);
    if (!follower) {
      return;
    }
    const listeners = new AbortController();
    let hasMoved = false;
    const end = (/** @type {"click" | "drop" | "cancel"} */ outcome) => {
      listeners.abort();
      stage.classList.remove("dragging");
      sheet.guides.replaceChildren();
      follower.end(outcome);
    };
    const move = (/** @type {PointerEvent} */ event) => {
      hasMoved ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > SLOP;
      if (hasMoved && event.isPrimary) {
        stage.classList.toggle("dragging", follower instanceof Drag);
        follower.move([event.clientX, event.clientY], event.altKey);
      }
    };
    const escape = (/** @type {KeyboardEvent} */ event) => {
      event.stopPropagation();
      if (event.key === "Escape") {
        end("cancel");
      }
    };
    const options = { signal: listeners.signal, capture: true };
    addEventListener("pointermove", move, options);
    addEventListener("pointerup", () => end(hasMoved ? "drop" : "click"), options);
    addEventListener("pointercancel", () => end("cancel"), options);
    addEventListener("keydown", escape, options);
  });
}
