// What lies over a figure and is no part of it: what sticks out of the page, handles, the selection, guides and collisions.

import { svg } from "./dom.js";
import { isSame } from "./parts.js";

/** @import { Automaton, Box, Part, Point, View } from "./types.js" */
/** @import { Guide } from "./snap.js" */

/** In pixels: the space round a selected part, the radius of a collision's ring, and half a tick on a guide. */
const HALO = 4;
const RING = 13;
const TICK = 5;
/** In the figure's units: how far a guide goes on, and more than any figure measures. */
const OVERSHOOT = 26;
const FAR = 1e5;

/**
 * @param {Box} box
 * @param {number} margin
 */
function rectangle([left, top, right, bottom], margin) {
  return { x: left - margin, y: top - margin, width: right - left + 2 * margin, height: bottom - top + 2 * margin };
}

/**
 * @param {Automaton} automaton
 * @param {number} number
 * @param {Part[]} selected
 * @param {number} pixel
 */
function handles({ states, edges }, number, selected, pixel) {
  const attributes = (/** @type {Part} */ part) => ({
    class: selected.some((own) => isSame(own, part)) ? "handle selected" : "handle",
    "data-part": part.kind,
    "data-name": part.name,
    "data-of": number,
  });
  const box = (/** @type {Part} */ part, /** @type {Box | null} */ bounds, isRound = false) =>
    bounds
      ? [
          svg("rect", {
            ...attributes(part),
            ...rectangle(bounds, (part.kind === "label" ? HALO / 2 : HALO) * pixel),
            rx: isRound ? FAR : HALO * pixel,
          }),
        ]
      : [];
  const shown = edges.filter((edge) => edge.isShown);
  return [
    ...shown.map(({ name, path }) => svg("path", { ...attributes({ kind: "edge", name }), d: path })),
    ...shown.flatMap(({ name, label }) => box({ kind: "label", name }, label)),
    ...states
      .filter((state) => state.isShown)
      .flatMap(({ name, start, exit, note, bounds, isRound }) => [
        ...box({ kind: "start", name }, start),
        ...box({ kind: "exit", name }, exit),
        ...box({ kind: "note", name }, note),
        ...box({ kind: "state", name }, bounds, isRound),
      ]),
  ];
}

/**
 * @param {View} view
 * @param {{automaton: number, parts: Part[]} | null} selection
 * @param {number} pixel The size of one, in the figure's units.
 */
export function overlayOf(view, selection, pixel) {
  const [middle, half] = [(view.bounds[0] + view.bounds[2]) / 2, view.page[0] / 2];
  const [[left, , right], top, bottom] = [view.bounds, -FAR, FAR];
  /** @type {Box[]} */
  const sides = [
    [left, top, middle - half, bottom],
    [middle + half, top, right, bottom],
  ];
  const margins = sides
    .filter((box) => box[0] < box[2])
    .map((box) => svg("rect", { class: "off-page", ...rectangle(box, 0) }));
  const collisions = view.automata
    .flatMap((automaton) => automaton.collisions)
    .map(([cx, cy]) => svg("circle", { class: "collision", cx, cy, r: RING * pixel }));
  const parts = view.automata.flatMap((automaton, number) =>
    handles(automaton, number, selection?.automaton === number ? selection.parts : [], pixel),
  );
  return [...margins, ...parts, ...collisions];
}

/**
 * @param {Guide} guide
 * @param {number} pixel
 */
export function guideElement({ points, isGap }, pixel) {
  const [[x0, y0], [x1, y1]] = /** @type {[Point, Point]} */ ([points[0], points.at(-1)]);
  const isLevel = Math.abs(x1 - x0) > Math.abs(y1 - y0);
  if (!isGap) {
    const d = isLevel ? `M${x0 - OVERSHOOT} ${y0}H${x1 + OVERSHOOT}` : `M${x0} ${y0 - OVERSHOOT}V${y1 + OVERSHOOT}`;
    return svg("path", { class: "guide", d });
  }
  // A ruler beside the states, with a tick for each.
  const tick = TICK * pixel;
  const ticks = points.map(([x, y]) =>
    isLevel ? `M${x} ${y0 + OVERSHOOT - tick}v${2 * tick}` : `M${x0 + OVERSHOOT - tick} ${y}h${2 * tick}`,
  );
  const ruler = isLevel ? `M${x0} ${y0 + OVERSHOOT}H${x1}` : `M${x0 + OVERSHOOT} ${y0}V${y1}`;
  return svg("path", { class: "guide gap", d: ruler + ticks.join("") });
}

/** @param {Box} box */
export function marqueeElement(box) {
  return svg("rect", { class: "marquee", ...rectangle(box, 0) });
}
