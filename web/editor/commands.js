// One table of commands, from which the buttons, the keys and the help are made.

import { button, byId, html, icon } from "./dom.js";
import { offerColors, offerLayouts } from "./tray.js";

/** @import { App } from "./app.js" */

/**
 * @typedef {object} Command
 * @property {string} name
 * @property {string} help
 * @property {string[]} keys
 * @property {string} [group] The id of the element that has its button.
 * @property {string} [icon] Without one, the button has a text.
 * @property {(app: App) => boolean} isEnabled
 * @property {(app: App) => unknown} run
 */

const ZOOM_STEP = 1.25;

const always = () => true;
const canArrange = (/** @type {App} */ app) => app.active?.isEditable ?? false;
const canMark = (/** @type {App} */ app) => canArrange(app) && app.selection.parts.length > 0;
const hasFrames = (/** @type {App} */ app) => (app.active?.view?.frames ?? 1) > 1;

/** @type {Command[]} */
export const COMMANDS = [
  {
    name: "Undo",
    help: "Undo",
    keys: ["Ctrl+Z"],
    group: "history",
    icon: "M7 4L3 8l4 4M3 8h9a4 4 0 0 1 0 8H8",
    isEnabled: (app) => app.canUndo,
    run: (app) => app.change("undo"),
  },
  {
    name: "Redo",
    help: "Redo",
    keys: ["Ctrl+Shift+Z", "Ctrl+Y"],
    group: "history",
    icon: "M13 4l4 4-4 4M17 8H8a4 4 0 0 0 0 8h4",
    isEnabled: (app) => app.canRedo,
    run: (app) => app.change("redo"),
  },
  {
    name: "Tidy",
    help: "Line up what is nearly in line",
    keys: ["T"],
    group: "arrange",
    icon: "M7 3v14M13 3v14M3 7h14M3 13h14",
    isEnabled: canArrange,
    run: (app) => app.act({ do: "tidy" }),
  },
  {
    name: "Mirror",
    help: "Swap left and right",
    keys: ["M"],
    group: "arrange",
    icon: "M10 3v14M7 6l-4 8h4zM13 6l4 8h-4z",
    isEnabled: canArrange,
    run: (app) => app.act({ do: "mirror" }),
  },
  {
    name: "Flip",
    help: "Swap top and bottom",
    keys: ["F"],
    group: "arrange",
    icon: "M3 10h14M6 7l8-4v4zM6 13l8 4v-4z",
    isEnabled: canArrange,
    run: (app) => app.act({ do: "flip" }),
  },
  {
    name: "Turn",
    help: "Turn a quarter, clockwise",
    keys: ["R"],
    group: "arrange",
    icon: "M16 11a6 6 0 1 1-2-5.5L16.5 8M16.5 3.5V8H12",
    isEnabled: canArrange,
    run: (app) => app.act({ do: "turn" }),
  },
  {
    name: "Automatic",
    help: "Back to automatic layout",
    keys: ["A"],
    group: "arrange",
    icon: "M4 16l8-8M14 2v3M14 8v3M9.5 6.5h1M15.5 6.5h3M11 3.5l1 1M17 3.5l-1 1M17 9.5l-1-1",
    isEnabled: canArrange,
    run: (app) => app.act({ do: "automatic" }),
  },
  {
    name: "Layouts",
    help: "Pick another layout",
    keys: ["O"],
    group: "arrange",
    icon: "M3 3h6v6H3zM11 3h6v6h-6zM3 11h6v6H3zM11 11h6v6h-6z",
    isEnabled: canArrange,
    run: offerLayouts,
  },
  {
    name: "Highlight",
    help: "Highlight the selection, or stop",
    keys: ["H"],
    group: "mark",
    icon: "M10 6.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7M10 2v2M10 16v2M2 10h2M16 10h2M4.3 4.3l1.4 1.4M14.3 14.3l1.4 1.4M4.3 15.7l1.4-1.4M14.3 5.7l1.4-1.4",
    isEnabled: canMark,
    run: (app) => app.act({ do: "highlight" }),
  },
  {
    name: "Dash",
    help: "Dash the selection, or stop",
    keys: ["D"],
    group: "mark",
    icon: "M2 10h3M8.5 10h3M15 10h3",
    isEnabled: canMark,
    run: (app) => app.act({ do: "dash" }),
  },
  {
    name: "Colour",
    help: "Colour the selection",
    keys: ["C"],
    group: "mark",
    icon: "M10 3c3 4 5 6 5 9a5 5 0 0 1-10 0c0-3 2-5 5-9z",
    isEnabled: canMark,
    run: offerColors,
  },
  {
    name: "Zoom out",
    help: "Zoom out",
    keys: ["-"],
    group: "zoom",
    icon: "M5 10h10",
    isEnabled: always,
    run: (app) => app.setZoom(app.zoom / ZOOM_STEP),
  },
  {
    name: "Fit",
    help: "Fit the figures to the window",
    keys: ["0"],
    group: "zoom",
    isEnabled: always,
    run: (app) => app.setZoom(1),
  },
  {
    name: "Zoom in",
    help: "Zoom in",
    keys: ["+", "="],
    group: "zoom",
    icon: "M5 10h10M10 5v10",
    isEnabled: always,
    run: (app) => app.setZoom(app.zoom * ZOOM_STEP),
  },
  {
    name: "Previous frame",
    help: "Previous frame",
    keys: [","],
    isEnabled: hasFrames,
    run: (app) => app.active?.step(-1),
  },
  { name: "Next frame", help: "Next frame", keys: ["."], isEnabled: hasFrames, run: (app) => app.active?.step(1) },
  {
    name: "Help",
    help: "Mouse and keys",
    keys: ["?"],
    group: "more",
    icon: "M7 7.5a3 3 0 1 1 4.5 2.6c-1 .6-1.5 1-1.5 2.2M10 15.5v.1",
    isEnabled: always,
    run: () => /** @type {HTMLDialogElement} */ (byId("help")).showModal(),
  },
];

/** @type {[string, string][]} */
const OTHER_HELP = [
  ["Drag", "Move a state, bend an edge, slide a label, turn a loop or a mark"],
  ["Alt+Drag", "Move without snapping"],
  ["Shift+Click", "Add to the selection; or drag a rectangle"],
  ["Tab", "Select the next state"],
  ["E", "Select the next edge or mark of that state"],
  ["L", "Go from an edge to its label, and back"],
  ["Space", "Keep it selected while you go on"],
  ["Arrows", "Nudge; with Shift, a state goes 5 mm for 1"],
  ["Ctrl+A", "Select all states"],
  ["Escape", "Select nothing, or give up a drag"],
];

const isApple = /Mac|iPhone|iPad/.test(navigator.userAgent);
const spelled = (/** @type {string} */ key) => (isApple ? key.replace("Ctrl", "⌘") : key);

/**
 * Makes the buttons and the help, and gives a function that brings the buttons up to date.
 * @param {App} app
 */
export function installCommands(app) {
  const lines = [...OTHER_HELP, ...COMMANDS.map(({ keys: [key = ""], help }) => [key, help])];
  byId("help")
    .querySelector("dl")
    ?.append(
      ...lines.map(([key = "", help = ""]) =>
        html("div", {}, html("dt", {}, html("kbd", {}, spelled(key))), html("dd", {}, help)),
      ),
    );
  const buttons = COMMANDS.flatMap((command) => {
    const {
      name,
      help,
      keys: [key = ""],
      group,
    } = command;
    const content = command.icon ? [icon(command.icon), html("span", { class: "name" }, name)] : [];
    const element = button(
      { "aria-label": name, title: `${help} (${spelled(key)})` },
      () => command.run(app),
      ...content,
    );
    if (group) {
      byId(group).append(element);
    }
    return group ? [{ command, element }] : [];
  });
  return () => {
    for (const { command, element } of buttons) {
      element.disabled = !command.isEnabled(app);
      if (!command.icon) {
        element.textContent = `${Math.round(100 * app.zoom)}%`;
      }
    }
  };
}
