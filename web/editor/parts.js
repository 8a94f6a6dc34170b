// The selection: some parts of one automaton.

import { counted } from "./dom.js";

/** @import { Action, Automaton, Gesture, Part } from "./types.js" */

/**
 * @param {Part} one
 * @param {Part} other
 */
export function isSame(one, other) {
  return one.kind === other.kind && one.name === other.name;
}

/**
 * @param {Part[]} parts
 * @param {Part} part
 */
export function toggled(parts, part) {
  return parts.some((own) => isSame(own, part)) ? parts.filter((own) => !isSame(own, part)) : [...parts, part];
}

/**
 * @param {Part[]} parts
 * @param {Part["kind"][]} kinds
 */
export function namesOf(parts, ...kinds) {
  return [...new Set(parts.filter((part) => kinds.includes(part.kind)).map((part) => part.name))];
}

/**
 * @param {Automaton} automaton
 * @returns {Part[]}
 */
export function allStates(automaton) {
  return automaton.states.filter((state) => state.isShown).map(({ name }) => ({ kind: "state", name }));
}

/**
 * @param {Automaton} automaton
 * @param {Part} part
 */
export function exists(automaton, { kind, name }) {
  if (kind === "edge" || kind === "label") {
    return automaton.edges.some((edge) => edge.name === name && edge.isShown && (kind === "edge" || edge.label));
  }
  return automaton.states.some((state) => state.name === name && state.isShown && (kind === "state" || state[kind]));
}

/**
 * The edges that leave a state, then its marks, and then the state itself.
 * @param {Automaton} automaton
 * @param {string} name
 */
export function partsRound(automaton, name) {
  /** @type {Part[]} */
  const edges = automaton.edges
    .filter((edge) => edge.ends[0] === name)
    .map((edge) => ({ kind: "edge", name: edge.name }));
  /** @type {Part[]} */
  const own = [
    { kind: "start", name },
    { kind: "exit", name },
    { kind: "note", name },
    { kind: "state", name },
  ];
  return [...edges, ...own].filter((part) => exists(automaton, part));
}

/**
 * @param {Action} action
 * @param {number} automaton
 * @param {Part[]} parts
 * @returns {Gesture}
 */
export function gestureOf(action, automaton, parts) {
  return {
    ...action,
    automaton,
    states: namesOf(parts, "state", "start", "exit", "note"),
    edges: namesOf(parts, "edge", "label"),
  };
}

const TITLES = {
  state: "State",
  edge: "Edge",
  label: "Label of",
  start: "Start mark of",
  exit: "Arrow out of",
  note: "Note of",
};

/** @param {Part[]} parts */
export function describe(parts) {
  const [only] = parts;
  if (only && parts.length === 1) {
    return `${TITLES[only.kind]} ${only.name.replace("->", "→")}`;
  }
  const { states, edges } = gestureOf({ do: "tidy" }, 0, parts);
  return [states.length > 0 && counted(states.length, "state"), edges.length > 0 && counted(edges.length, "edge")]
    .filter(Boolean)
    .join(", ");
}
