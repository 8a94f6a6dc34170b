// Keeps the page in step with the core: its figures, its errors, and the queue of changes.

import { installCommands } from "./commands.js";
import { button, byId, fill, html } from "./dom.js";
import { listenToKeyboard } from "./keyboard.js";
import { messageElement, messagesOf, toast } from "./messages.js";
import { describe, exists, gestureOf } from "./parts.js";
import { listenToPointer } from "./pointer.js";
import { Sheet } from "./sheet.js";

/** @import { Action, Core, Gesture, Overview, Part } from "./types.js" */

/** In milliseconds: how often the core is asked what has changed, and how often once it has stopped answering. */
const POLL = 150;
const SLOW_POLL = 2000;
const ZOOMS = { least: 0.25, most: 8 };
/** A wheel's notch is about 100, and zooms by a fifth. */
const ZOOM_PER_WHEEL = 0.002;
/** The actions after which a figure should stay exactly where it is, unless they are on all of it. */
const LOCAL_ACTIONS = ["move", "drag", "nudge", "tidy"];

export class App {
  /** @type {Overview | null} */
  overview = null;
  /** @type {Map<string, Sheet>} */
  sheets = new Map();
  /** @type {Sheet | null} The one that the tools work on. */
  active = null;
  /** @type {{automaton: number, parts: Part[]}} */
  selection = { automaton: 0, parts: [] };
  /** @type {string | null} In place of the spec's. */
  theme = null;
  zoom = 1;
  isOnline = true;
  /** Whether the page itself is moving the focus. */
  isFocusing = false;
  scroller = byId("sheets");

  /** @type {Promise<unknown>} Changes and loads go one at a time, so that each starts from what the last has left. */
  #queue = Promise.resolve();
  #changes = 0;
  #isRefreshing = false;
  #updateButtons = installCommands(this);

  /** @param {Core} core */
  constructor(core) {
    this.core = core;
  }

  start() {
    listenToKeyboard(this);
    const themes = /** @type {HTMLSelectElement} */ (byId("theme"));
    themes.addEventListener("change", () => {
      this.theme = themes.value || null;
      this.refresh();
    });
    new ResizeObserver(() => this.sheets.forEach((sheet) => sheet.fit())).observe(this.scroller);
    const zoomByWheel = (/** @type {WheelEvent} */ event) => {
      if (event.ctrlKey) {
        event.preventDefault();
        this.setZoom(this.zoom * Math.exp(-event.deltaY * ZOOM_PER_WHEEL));
      }
    };
    this.scroller.addEventListener("wheel", zoomByWheel, { passive: false });
    addEventListener(
      "pointerdown",
      ({ target }) => target instanceof Element && !target.closest("#dock, details") && this.closePopups(),
      true,
    );
    this.#poll();
  }

  get canUndo() {
    return this.isOnline && (this.#changes > 0 || (this.overview?.canUndo ?? false));
  }

  get canRedo() {
    return this.isOnline && (this.#changes > 0 || (this.overview?.canRedo ?? false));
  }

  async #poll() {
    await this.catchUp();
    setTimeout(() => this.#poll(), this.isOnline ? POLL : SLOW_POLL);
  }

  /** Asks the core what has changed, and shows it. */
  async catchUp() {
    const overview = await this.core.ask({ ask: "overview" }).catch(() => null);
    if (this.isOnline !== (overview !== null)) {
      this.isOnline = !this.isOnline;
      this.sheets.forEach((sheet) => sheet.decorate());
    }
    if (overview && this.#changes === 0) {
      this.#take(overview);
      this.refresh();
    }
    this.#render();
  }

  /** @param {Overview} overview */
  #take(overview) {
    const old = this.overview;
    if (old && overview.revision < old.revision) {
      return;
    }
    this.overview = overview;
    if (!old) {
      byId("theme").append(
        new Option("Spec’s theme", ""),
        ...overview.themes.map(
          (theme) =>
            new Option(
              theme.replace(/^./, (first) => first.toUpperCase()),
              theme,
            ),
        ),
      );
    }
    if (JSON.stringify(old?.figures) !== JSON.stringify(overview.figures)) {
      this.#list(overview.figures);
    }
  }

  /** @param {string[]} names */
  #list(names) {
    const make = (/** @type {string} */ name) => {
      const sheet = new Sheet(this, name);
      listenToPointer(sheet);
      return sheet;
    };
    this.sheets = new Map(names.map((name) => [name, this.sheets.get(name) ?? make(name)]));
    const [sheets, scrolled] = [[...this.sheets.values()], this.scroller.scrollTop];
    this.scroller.replaceChildren(...sheets.map((sheet) => sheet.element));
    this.scroller.scrollTop = scrolled;
    const visit = (/** @type {Sheet} */ sheet) => {
      sheet.element.scrollIntoView({ block: "start" });
      sheet.focus(0, -1);
      this.select(sheet, 0, []);
    };
    byId("contents").replaceChildren(
      ...sheets.map((sheet) => button({ title: sheet.name }, () => visit(sheet), sheet.name)),
    );
    byId("contents").hidden = sheets.length < 2;
    if (!this.active || !this.sheets.has(this.active.name)) {
      [this.active, this.selection] = [sheets[0] ?? null, { automaton: 0, parts: [] }];
    }
  }

  /** Drops all pictures, which must not stand in for those of another spec. */
  clear() {
    this.overview &&= { ...this.overview, figures: [] };
    this.#list([]);
  }

  /** Loads the figures that may have changed, those in sight first. */
  async refresh() {
    const distance = (/** @type {Sheet} */ sheet) => {
      const { top, bottom } = sheet.element.getBoundingClientRect();
      return Math.max(0, -bottom, top - innerHeight);
    };
    const next = () =>
      [...this.sheets.values()]
        .filter((sheet) => sheet.loaded !== sheet.stamp && !sheet.isDragged)
        .sort((one, other) => distance(one) - distance(other))[0];
    if (this.#isRefreshing) {
      return;
    }
    this.#isRefreshing = true;
    // If the core is gone, the next poll says so.
    for (let sheet = next(), isAnswering = true; sheet && isAnswering && this.#changes === 0; sheet = next()) {
      const loading = sheet.load().then(
        () => true,
        () => false,
      );
      // A change waits for the figure that it may be about, but not for a fractal elsewhere.
      this.#queue = sheet === this.active ? this.#queue.then(() => loading) : this.#queue;
      isAnswering = await loading;
      this.#render();
    }
    this.#isRefreshing = false;
  }

  /** @param {() => Promise<unknown>} change */
  #enqueue(change) {
    this.#changes++;
    this.#queue = this.#queue
      .then(change)
      .catch((error) => toast(messagesOf(error)))
      .then(() => {
        this.#changes--;
        this.#render();
        this.refresh();
      });
    this.#render();
  }

  /** @param {() => void} action It runs at once, or else after the changes that are under way. */
  whenIdle(action) {
    if (this.#changes === 0) {
      action();
    } else {
      this.#queue.then(() => this.whenIdle(action));
    }
  }

  /**
   * Writes a gesture into the spec.
   * @param {Sheet} sheet
   * @param {() => Gesture} plan It is called once the changes before it are done.
   */
  apply(sheet, plan) {
    this.#enqueue(async () => {
      const gesture = plan();
      const isLocal = LOCAL_ACTIONS.includes(gesture.do) || gesture.states.length + gesture.edges.length > 0;
      const still = [...this.sheets.values()].filter(
        (other) => other.view?.automata.length === 0 && other.loaded === other.stamp,
      );
      const revision = this.overview?.revision ?? 0;
      try {
        this.#take(
          await this.core.ask({ ask: "apply", of: sheet.showing, version: sheet.view?.version ?? "", gesture }),
        );
        // A gesture changes only automata. But if the revision has grown by more, something else was saved too.
        still.filter(() => this.overview?.revision === revision + 1).forEach((other) => (other.loaded = other.stamp));
        await sheet.load(isLocal ? gesture.automaton : null);
      } finally {
        sheet.settle();
      }
    });
  }

  /** @param {Action} action For the selection; or if there is none, for the whole automaton. */
  act(action) {
    const gesture = gestureOf(action, this.selection.automaton, this.selection.parts);
    if (this.active) {
      this.apply(this.active, () => gesture);
    }
  }

  /** @param {"undo" | "redo" | "start"} ask */
  change(ask) {
    this.#enqueue(async () => {
      this.#take(await this.core.ask({ ask }));
      await this.active?.load();
    });
  }

  /**
   * @param {Sheet} sheet
   * @param {number} automaton
   * @param {Part[]} parts
   */
  select(sheet, automaton, parts) {
    const old = this.active;
    [this.active, this.selection] = [sheet, { automaton, parts }];
    new Set([old, sheet]).forEach((own) => own?.decorate());
    this.#render();
  }

  /** @param {number} zoom */
  setZoom(zoom) {
    const middle = () => {
      const { top = 0, bottom = 0 } = this.active?.canvas.getBoundingClientRect() ?? {};
      return (top + bottom) / 2;
    };
    const before = middle();
    this.zoom = Math.min(Math.max(zoom, ZOOMS.least), ZOOMS.most);
    for (const sheet of this.sheets.values()) {
      sheet.fit();
      sheet.canvas.scrollLeft = (sheet.canvas.scrollWidth - sheet.canvas.clientWidth) / 2;
    }
    this.scroller.scrollBy(0, middle() - before);
    this.#render();
  }

  /** Gives whether anything was open. */
  closePopups() {
    const [tray, menus] = [byId("tray"), [...document.querySelectorAll("details[open]")]];
    const wasOpen = !tray.hidden || menus.length > 0;
    if (tray.contains(document.activeElement)) {
      this.active?.focus(0, -1);
    }
    tray.hidden = true;
    tray.replaceChildren();
    menus.forEach((menu) => menu.removeAttribute("open"));
    return wasOpen;
  }

  #render() {
    const automata = this.active?.view?.automata ?? [];
    const automaton = automata[this.selection.automaton];
    const parts = this.selection.parts.filter((part) => automaton && exists(automaton, part));
    if (parts.length < this.selection.parts.length || (!automaton && this.selection.automaton > 0)) {
      this.selection = { automaton: automaton ? this.selection.automaton : 0, parts };
    }
    const whole =
      automata.length > 1
        ? `Automaton ${this.selection.automaton + 1} of ${automata.length}`
        : automata.length === 1
          ? "Whole figure"
          : "No automaton";
    const isWritten = !this.overview?.offer?.isNew && !this.overview?.isUnsaved;
    const status = !this.isOnline ? "Stopped" : this.#changes > 0 ? "Saving…" : isWritten ? "Saved" : "";
    for (const [id, text] of Object.entries({
      scope: describe(parts) || whole,
      status,
      file: this.overview?.file ?? "",
    })) {
      if (byId(id).textContent !== text) {
        byId(id).textContent = text;
      }
    }
    document.title = this.overview ? `${this.overview.file} · substfig` : "substfig";
    [...this.sheets.values()].forEach((sheet, index) =>
      byId("contents").children[index]?.setAttribute("aria-current", String(sheet === this.active)),
    );
    fill(byId("notices"), this.#errors());
    fill(byId("banner"), this.#remarks());
    this.#updateButtons();
  }

  #errors() {
    if (!this.isOnline) {
      const stopped = {
        message: "the editor has stopped, and all that you did is in the spec",
        hint: "run `substfig edit` again, which opens a new page",
        place: null,
        isNote: false,
      };
      return [messageElement(stopped, "error")];
    }
    const all = [this.overview?.faults ?? [], ...[...this.sheets.values()].map((sheet) => sheet.faults)].flat();
    const distinct = new Map(all.map((fault) => [JSON.stringify([fault.message, fault.place]), fault]));
    return [...distinct.values()].map((fault) => messageElement(fault, "error"));
  }

  #remarks() {
    const { remarks = [], offer = null } = this.overview ?? {};
    const elements = remarks.map((remark) => messageElement(remark, "warning"));
    if (offer && this.isOnline) {
      const why = offer.isNew
        ? "What you rearrange is kept in a spec, and there is none yet."
        : "What you rearrange is kept under a figure, and this spec lists none.";
      const start = button(
        { class: "primary" },
        () => this.change("start"),
        offer.isNew ? `Start ${offer.path}` : `List its figures in ${offer.path}`,
      );
      elements.unshift(html("div", { class: "message offer" }, html("p", {}, why), start));
    }
    return elements;
  }
}
