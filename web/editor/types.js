// What the page and the core say to each other. src/session/editor has the other side.

/**
 * The page's only way to the core. Both reject with a `Failure` if the core refuses.
 * @typedef {object} Core
 * @property {<Q extends Question>(question: Q) => Promise<Answers[Q["ask"]]>} ask
 * @property {(of: Showing, format: string) => Promise<File>} file
 */

/**
 * @typedef {{ask: "overview" | "undo" | "redo" | "start"}
 *   | {ask: "view", of: Showing, known: string | null}
 *   | {ask: "preview", of: Showing, gesture: Gesture}
 *   | {ask: "apply", of: Showing, version: string, gesture: Gesture}} Question
 * @typedef {{overview: Overview, undo: Overview, redo: Overview, start: Overview, apply: Overview, view: View, preview: View}} Answers
 * @typedef {{figure: string, theme: string | null, frame: number | null}} Showing
 */

/**
 * Coordinates are those of the figure's SVG.
 * @typedef {[number, number]} Point
 * @typedef {[number, number, number, number]} Box Left, top, right and bottom.
 * @typedef {{fill: string, line: string}} Colors
 * @typedef {"edge" | "label" | "start" | "exit" | "note"} Handle
 */

/**
 * @typedef {{do: "tidy" | "mirror" | "flip" | "turn" | "automatic" | "highlight" | "dash"}
 *   | {do: "move", by: Point}
 *   | {do: "drag", handle: Handle, from: Point, to: Point}
 *   | {do: "nudge", handle: Handle, toward: Point}
 *   | {do: "layout", choice: number}
 *   | {do: "color", colors: Colors | null}} Action
 * @typedef {Action & {automaton: number, states: string[], edges: string[]}} Gesture
 */

/**
 * @typedef {object} Message
 * @property {string} message
 * @property {string} hint
 * @property {boolean} isNote
 * @property {{file: string, line: number, column: number, text: [string, string, string]} | null} place
 *   Its line comes in three parts, of which the second is meant.
 */

/**
 * @typedef {object} Overview
 * @property {number} revision It grows whenever an input changes.
 * @property {string} file
 * @property {string[]} figures
 * @property {Message[]} faults
 * @property {Message[]} remarks
 * @property {{path: string, isNew: boolean} | null} offer The spec that `start` would write.
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {string[]} themes
 * @property {boolean} [isUnsaved] Whether the spec would be lost with the page.
 */

/**
 * @typedef {{name: string, center: Point, bounds: Box, isRound: boolean, isShown: boolean, start: Box | null, exit: Box | null, note: Box | null}} State
 * @typedef {{name: string, ends: [string, string], path: string, label: Box | null, isShown: boolean}} Edge
 * @typedef {object} Automaton
 * @property {Point} origin It stays where it is among the states when one of them moves.
 * @property {number} spacing
 * @property {number} layouts The number of choices for the action `layout`.
 * @property {State[]} states
 * @property {Edge[]} edges
 * @property {Point[]} collisions
 */

/**
 * @typedef {object} View
 * @property {string | null} svg It is left out if its version was known.
 * @property {string} version
 * @property {string | null} caption
 * @property {string} latex
 * @property {Box} bounds
 * @property {number} scale True points for each unit of the SVG.
 * @property {Point} page Its width and height, in those units.
 * @property {number} fit The share of its size that it keeps on the page.
 * @property {number} typeSize That of its smallest labels there, in points.
 * @property {string} background
 * @property {boolean} isDark
 * @property {Colors[]} colors
 * @property {number} frame
 * @property {number} frames
 * @property {[string, string][]} formats The name and the extension of each.
 * @property {Automaton[]} automata
 * @property {Message[]} warnings
 * @property {Message[]} faults With any, the picture is the last good one.
 * @property {string | null} readOnly Why it cannot be changed.
 */

/**
 * Something that can be selected. A mark has the name of its state, and a label that of its edge.
 * @typedef {{kind: "state" | Handle, name: string}} Part
 */

export {};
