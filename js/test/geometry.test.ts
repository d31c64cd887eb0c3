import assert from "node:assert/strict";
import { test } from "node:test";
import * as disk from "../src/geometry/isometry.ts";
import { encloses } from "../src/geometry/polygons.ts";
import { PROJECTIONS } from "../src/geometry/projection.ts";
import { near, regularCell, viewportOf } from "./fixtures.ts";

const a = disk.compose(disk.translation({ x: 0.3, y: -0.6 }), disk.rotation(1));
const b = disk.compose(disk.rotation(-2.2), disk.translation({ x: -0.8, y: 0.1 }));
const [z, w] = [
  { x: 0.2, y: 0.7 },
  { x: -0.5, y: 0.1 },
];

test("isometries compose, invert and keep distances", () => {
  near(disk.apply(disk.compose(a, b), z), disk.apply(a, disk.apply(b, z)));
  near(disk.apply(disk.inverse(a), disk.apply(a, z)), z);
  near(disk.distance(disk.apply(a, z), disk.apply(a, w)), disk.distance(z, w));
  near(disk.distance(disk.ORIGIN, { x: 0.5, y: 0 }), Math.log(3));
});

test("a drag carries the point held to the pointer", () => {
  near(disk.apply(disk.dragging(z, w), z), w);
});

test("part of a move goes that share of the way", () => {
  const whole = disk.distance(disk.ORIGIN, a.shift);
  near(disk.distance(disk.ORIGIN, disk.partOf(a, 0.25).shift), whole / 4);
  near(disk.apply(disk.partOf(a, 1), z), disk.apply(a, z));
});

for (const [name, projection] of Object.entries(PROJECTIONS)) {
  test(`${name}: unproject undoes project, and a lift lies over its point`, () => {
    const shown = projection.project(z);
    near(projection.unproject(shown), z);
    const row = projection.row(shown.y);
    const [t, x, y] = projection.column(shown.x).map((part, i) => part + row[i]);
    near({ x: x / t, y: y / t }, PROJECTIONS.klein.project(z));
  });
}

test("a traced geodesic is no longer than the distance", () => {
  const viewport = viewportOf("band");
  let [last, total, steps] = [z, 0, 0];
  viewport.trace(z, w, (pixel) => {
    const point = viewport.toDisk(pixel) as disk.Point;
    [last, total, steps] = [point, total + disk.distance(last, point), steps + 1];
  });
  assert.ok(steps > 3);
  near(total, disk.distance(z, w));
});

test("a polygon is bounded by arcs, not chords", () => {
  const square = regularCell(4, 0.9);
  assert.equal(square.find({ x: 0.2, y: 0.2 }), 0);
  assert.equal(square.find({ x: 0.4, y: 0.4 }), -1);
  assert.ok(encloses(square.vertices(0), { x: 0.4, y: 0.4 }));
  assert.ok(!encloses(square.vertices(0), { x: 0.5, y: 0.5 }));
});
