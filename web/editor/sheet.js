// One figure on the page: the exporter's SVG on a stage that holds still while the figure changes.

import { fill, html, patch, picture, svg } from "./dom.js";
import { Header } from "./header.js";
import { Failure, messageElement, withCode } from "./messages.js";
import { overlayOf } from "./overlay.js";

/** @import { App } from "./app.js" */
/** @import { Box, Gesture, Message, Point, Showing, View } from "./types.js" */

/** In pixels: the room round a figure, and what its header and the tools take of the desk. */
const MARGIN = 44;
const BARS = 144;
/** In pixels for each true point: the most that a small figure gets, and the least that a high one does. */
const LARGEST = 2.2;
const SMALLEST_FOR_HEIGHT = 0.85;
/** A figure is fitted again once a side has grown or shrunk by this factor. */
const REFIT = 1.35;

/** @param {Box} box */
const sizeOf = ([left, top, right, bottom]) => /** @type {Point} */ ([right - left, bottom - top]);

/**
 * @param {Box} box
 * @param {Point} by
 * @returns {Box}
 */
const moved = ([left, top, right, bottom], [x, y]) => [left + x, top + y, right + x, bottom + y];

/**
 * How far the coordinates of an automaton have shifted from one view to the next.
 * @param {View} old
 * @param {View} view
 * @param {number} automaton
 * @returns {Point | null}
 */
function shiftBetween(old, view, automaton) {
  const [from, to] = [old.automata[automaton]?.origin, view.automata[automaton]?.origin];
  return from && to && old.scale === view.scale ? [to[0] - from[0], to[1] - from[1]] : null;
}

export class Sheet {
  /** @type {View | null} As the spec has it. */
  view = null;
  /** @type {View | null} The same, or a preview. */
  drawn = null;
  /** @type {Point} From the coordinates of `view` to those of `drawn`. */
  shift = [0, 0];
  /** @type {Box} The stage, in the coordinates of `view`. */
  frame = [0, 0, 1, 1];
  /** @type {Point} The figure's size when it was last fitted. */
  fitted = [1, 1];
  /** The size of a pixel, in the figure's units. */
  pixel = 1;
  /** @type {number | null} Which of its steps is shown; by default the last. */
  stepShown = null;
  /** @type {Message[]} */
  faults = [];
  /** The `stamp` that `view` was asked for with. */
  loaded = "";
  isDragged = false;

  /**
   * @param {App} app
   * @param {string} name
   */
  constructor(app, name) {
    this.app = app;
    this.name = name;
    this.header = new Header(this);
    this.picture = svg("svg");
    this.marks = svg("g");
    this.guides = svg("g");
    this.overlay = svg("svg", { class: "overlay", "aria-hidden": "true" }, this.marks, this.guides);
    this.paper = html("div", { class: "paper" });
    this.stage = html("div", { class: "stage" }, this.paper, this.picture, this.overlay);
    this.canvas = html("div", { class: "canvas", "data-figure": name, tabindex: -1 }, this.stage);
    this.notes = html("footer");
    this.element = html(
      "section",
      { class: "sheet card loading", "aria-label": name },
      this.header.element,
      this.canvas,
      this.notes,
    );
  }

  /** @returns {Showing} */
  get showing() {
    return { figure: this.name, theme: this.app.theme, frame: this.stepShown };
  }

  /** It changes whenever the view may. */
  get stamp() {
    return JSON.stringify([this.app.overview?.revision, this.showing]);
  }

  get isEditable() {
    return this.view !== null && this.view.automata.length > 0 && this.view.readOnly === null && this.app.isOnline;
  }

  /** @param {string} format */
  file(format) {
    return this.app.core.file(this.showing, format);
  }

  /** @param {Gesture} gesture */
  preview(gesture) {
    return this.app.core.ask({ ask: "preview", of: this.showing, gesture });
  }

  /** @param {number} by */
  step(by) {
    if (this.view) {
      const { frame, frames } = this.view;
      this.stepShown = ((this.stepShown ?? frame) + by + frames) % frames;
      this.app.refresh();
    }
  }

  /** @param {number | null} held The automaton that must hold still, whatever has become of it. */
  async load(held = null) {
    const stamp = this.stamp;
    try {
      const view = await this.app.core.ask({ ask: "view", of: this.showing, known: this.view?.version ?? null });
      view.svg ??= this.view?.svg ?? null;
      this.faults = view.faults;
      this.#show(view, held);
    } catch (error) {
      if (!(error instanceof Failure)) {
        throw error;
      }
      this.faults = error.messages;
    }
    this.loaded = stamp;
    this.element.classList.remove("loading");
  }

  /**
   * @param {View} view
   * @param {number | null} held
   */
  #show(view, held) {
    const [old, shift] = [this.view, this.view && shiftBetween(this.view, view, held ?? 0)];
    this.view = view;
    this.frame = moved(this.frame, shift ?? [0, 0]);
    const [[left, top, right, bottom], { bounds }] = [this.frame, view];
    const isOnStage = bounds[0] >= left && bounds[1] >= top && bounds[2] <= right && bounds[3] <= bottom;
    const isAsLarge = sizeOf(bounds).every(
      (side, axis) => Math.abs(Math.log(side / (this.fitted[axis] ?? 1))) < Math.log(REFIT),
    );
    if (old?.version !== view.version && !(shift && (held !== null || (isOnStage && isAsLarge)))) {
      this.#measure(view);
    }
    this.draw(view, 0);
    const reason =
      view.readOnly &&
      html("p", { class: "read-only" }, html("b", {}, "Read-only: "), ...withCode(`${view.readOnly}.`));
    const caption = view.caption && html("p", { class: "caption" }, view.caption);
    fill(
      this.notes,
      [caption, reason, ...view.warnings.map((warning) => messageElement(warning, "warning"))].flatMap(
        (note) => note || [],
      ),
    );
  }

  /** Centres the figure, as large as the window and the zoom allow. */
  fit() {
    if (this.view) {
      this.#measure(this.view);
      this.draw(this.view, 0);
    }
  }

  /** @param {View} view */
  #measure({ bounds, page, scale }) {
    const [width, height] = (this.fitted = sizeOf(bounds));
    const [across, down] = [this.canvas.clientWidth, this.app.scroller.clientHeight - BARS];
    const margin = Math.min(MARGIN, across / 20);
    const byHeight = Math.max((down - 2 * MARGIN) / height, SMALLEST_FOR_HEIGHT * scale);
    this.pixel =
      1 / (this.app.zoom * Math.min(LARGEST * scale, (across - 2 * margin) / Math.max(width, page[0]), byHeight));
    const least = this.app.sheets.size === 1 ? down - 2 * MARGIN : 0;
    const x = Math.max(margin * this.pixel, (across * this.pixel - width) / 2);
    const y = Math.max(MARGIN * this.pixel, (least * this.pixel - height) / 2);
    this.frame = [bounds[0] - x, bounds[1] - y, bounds[2] + x, bounds[3] + y];
  }

  /**
   * Shows the view or a preview of it, with one of its automata where it was.
   * @param {View} drawn
   * @param {number} automaton
   */
  draw(drawn, automaton) {
    this.shift = (this.view && shiftBetween(this.view, drawn, automaton)) ?? [0, 0];
    if (drawn.svg && drawn.version !== this.drawn?.version) {
      this.#updatePicture(drawn.svg, drawn);
    }
    this.drawn = drawn;
    const bounds = moved(drawn.bounds, [-this.shift[0], -this.shift[1]]);
    this.#makeRoomFor(bounds);
    const pixels = (/** @type {number} */ length) => `${length / this.pixel}px`;
    const [width, height] = sizeOf(bounds).map(pixels);
    Object.assign(this.picture.style, {
      left: pixels(bounds[0] - this.frame[0]),
      top: pixels(bounds[1] - this.frame[1]),
      width,
      height,
    });
    const paper = Math.max(drawn.page[0], bounds[2] - bounds[0]);
    const paperLeft = (bounds[0] + bounds[2] - paper) / 2 - this.frame[0];
    Object.assign(this.paper.style, { left: pixels(paperLeft), width: pixels(paper), background: drawn.background });
    this.canvas.classList.toggle("dark", drawn.isDark);
    this.header.show(drawn);
    this.decorate();
  }

  /**
   * @param {string} text
   * @param {View} view
   */
  #updatePicture(text, view) {
    const fresh = picture(text);
    [...fresh.attributes].forEach((attribute) =>
      this.picture.setAttributeNode(/** @type {Attr} */ (attribute.cloneNode())),
    );
    this.picture.classList.add("figure");
    patch(this.picture, [...fresh.children]);
    view.automata.forEach(({ states }, automaton) => {
      this.#groups(automaton, "data-state").forEach((group, index) => {
        const state = states[index];
        if (state?.isShown) {
          Object.assign(group, { tabIndex: 0, role: "button", ariaLabel: `State ${state.name}` });
        } else {
          ["tabindex", "role", "aria-label"].forEach((name) => group.removeAttribute(name));
        }
      });
    });
  }

  /**
   * The stage only grows, and the page scrolls by as much, so that the figure stays under the pointer.
   * @param {Box} bounds
   */
  #makeRoomFor(bounds) {
    const [old, margin] = [this.frame, (MARGIN / 4) * this.pixel];
    const [left, top] = [Math.min(old[0], bounds[0] - margin), Math.min(old[1], bounds[1] - margin)];
    this.frame = [left, top, Math.max(old[2], bounds[2] + margin), Math.max(old[3], bounds[3] + margin)];
    const [width, height] = sizeOf(this.frame);
    Object.assign(this.stage.style, { width: `${width / this.pixel}px`, height: `${height / this.pixel}px` });
    this.overlay.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
    this.canvas.scrollLeft += (old[0] - left) / this.pixel;
    this.element.parentElement?.scrollBy(0, (old[1] - top) / this.pixel);
  }

  /** Draws what lies over the picture. */
  decorate() {
    this.element.classList.toggle("active", this.app.active === this);
    this.canvas.classList.toggle("editable", this.isEditable);
    if (this.drawn) {
      this.marks.setAttribute("transform", `translate(${-this.shift[0]} ${-this.shift[1]})`);
      patch(this.marks, overlayOf(this.drawn, this.app.active === this ? this.app.selection : null, this.pixel));
    }
  }

  /**
   * Moves some states on the screen alone, ahead of their edges.
   * @param {number} automaton
   * @param {string[]} names
   * @param {Point} by From where they are drawn.
   */
  offset(automaton, names, [x, y]) {
    const groups = ["data-state", "data-marks"].map((attribute) => this.#groups(automaton, attribute));
    const own = groups.flatMap((all) =>
      all.filter((_, index) => names.includes(this.drawn?.automata[automaton]?.states[index]?.name ?? "")),
    );
    for (const element of [...own, ...this.marks.querySelectorAll('.selected[data-part="state"]')]) {
      element.setAttribute("transform", `translate(${x} ${y})`);
    }
  }

  /** Takes previews and offsets away. */
  settle() {
    this.picture.querySelectorAll("[data-state], [data-marks]").forEach((group) => group.removeAttribute("transform"));
    if (this.view) {
      this.draw(this.view, 0);
    }
  }

  /**
   * @param {number} automaton
   * @param {string} attribute
   */
  #groups(automaton, attribute) {
    return /** @type {SVGGElement[]} */ ([
      ...this.picture.querySelectorAll(`[data-automaton="${automaton}"] > [${attribute}]`),
    ]);
  }

  /** @param {EventTarget | null} target */
  stateOf(target) {
    const group = target instanceof Element && this.picture.contains(target) ? target.closest("[data-state]") : null;
    const automaton = Number(group?.parentElement?.getAttribute("data-automaton"));
    const index = group ? this.#groups(automaton, "data-state").indexOf(/** @type {SVGGElement} */ (group)) : -1;
    const state = this.drawn?.automata[automaton]?.states[index];
    return state && { automaton, index, name: state.name };
  }

  /**
   * Gives a state the focus, or else the canvas, and leaves the selection alone.
   * @param {number} automaton
   * @param {number} index
   */
  focus(automaton, index) {
    this.app.isFocusing = true;
    (this.#groups(automaton, "data-state")[index] ?? this.canvas).focus({ preventScroll: true });
    this.app.isFocusing = false;
  }

  /**
   * @param {Point} client
   * @returns {Point}
   */
  pointAt([x, y]) {
    const { left, top } = this.stage.getBoundingClientRect();
    return [this.frame[0] + (x - left) * this.pixel, this.frame[1] + (y - top) * this.pixel];
  }
}
