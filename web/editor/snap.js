// Snaps a dragged state to the rows, columns and even spacing of the others.

/** @import { Point } from "./types.js" */

/**
 * A line through the states of a row or column; or with `isGap`, through states that are evenly spaced.
 * @typedef {{points: Point[], isGap: boolean}} Guide
 * @typedef {{at: number, among: Point[]}} Stop A coordinate, and the states that make it one.
 * @typedef {0 | 1} Axis
 */

/** Pins have hundredths of a centimetre, so coordinates this near, in points, are the same. */
const SAME = 0.2;

/**
 * @param {Stop[]} stops
 * @param {number} coordinate
 * @param {number} reach
 */
function nearest(stops, coordinate, reach) {
  const distance = (/** @type {Stop} */ stop) => Math.abs(stop.at - coordinate);
  return stops.filter((stop) => distance(stop) <= reach).sort((one, other) => distance(one) - distance(other))[0];
}

/**
 * The places along a line of states that repeat one of its gaps, halve one, or keep the usual spacing.
 * @param {Point[]} line
 * @param {Axis} axis
 * @param {number} spacing
 * @returns {Stop[]}
 */
function evenStops(line, axis, spacing) {
  const sorted = [...line].sort((one, other) => one[axis] - other[axis]);
  const byGaps = sorted.slice(1).flatMap((second, index) => {
    const first = /** @type {Point} */ (sorted[index]);
    const [start, gap] = [first[axis], second[axis] - first[axis]];
    return [start - gap, start + gap / 2, start + 2 * gap].map((at) => ({ at, among: [first, second] }));
  });
  const usual = sorted.flatMap((point) =>
    [-spacing, spacing].map((gap) => ({ at: point[axis] + gap, among: [point] })),
  );
  return [...byGaps, ...usual];
}

/**
 * @param {Point} point Where the pointer would put the state.
 * @param {Point[]} others The states that stay.
 * @param {{reach: number, spacing: number}} distances
 * @returns {{point: Point, guides: Guide[]}}
 */
export function snap(point, others, { reach, spacing }) {
  /** @type {Axis[]} */
  const axes = [0, 1];
  const lines = axes.map((axis) => {
    const stop = nearest(
      others.map((other) => ({ at: other[axis], among: [] })),
      point[axis],
      reach,
    );
    return stop && { at: stop.at, among: others.filter((other) => Math.abs(other[axis] - stop.at) < SAME) };
  });
  const gaps = axes.map((axis) => {
    const across = lines[1 - axis];
    return across && !lines[axis] ? nearest(evenStops(across.among, axis, spacing), point[axis], reach) : undefined;
  });
  const snapped = /** @type {Point} */ (axes.map((axis) => (lines[axis] ?? gaps[axis])?.at ?? point[axis]));
  const guides = [lines, gaps].flatMap((stops) =>
    stops.flatMap((stop) =>
      stop
        ? [{ points: [...stop.among, snapped].sort((a, b) => a[0] + a[1] - b[0] - b[1]), isGap: stops === gaps }]
        : [],
    ),
  );
  return { point: snapped, guides };
}
