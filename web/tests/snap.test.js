import assert from "node:assert/strict";
import { test } from "node:test";
import { snap } from "../editor/snap.js";

const OTHERS = [
  [0, 0],
  [70, 0],
  [200, 90],
];
const snapped = (point) => snap(point, OTHERS, { reach: 4, spacing: 50 });

test("a state snaps to a row and a column at once", () => {
  assert.deepEqual(snapped([68, 93]).point, [70, 90]);
  assert.equal(snapped([68, 93]).guides.length, 2);
});

test("along a row it repeats a gap, halves one, or keeps the usual spacing", () => {
  assert.deepEqual(
    [142, 33, 118].map((x) => snapped([x, 2]).point),
    [
      [140, 0],
      [35, 0],
      [120, 0],
    ],
  );
  assert.deepEqual(snapped([142, 2]).guides[1], {
    points: [
      [0, 0],
      [70, 0],
      [140, 0],
    ],
    isGap: true,
  });
});

test("elsewhere it stays where it is", () => {
  assert.deepEqual(snapped([141, 30]), { point: [141, 30], guides: [] });
});
