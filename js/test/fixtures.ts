import assert from "node:assert/strict";
import { gap, type Point } from "../src/geometry/isometry.ts";
import { Polygons } from "../src/geometry/polygons.ts";
import type { ProjectionName } from "../src/geometry/projection.ts";
import { Viewport, type Window } from "../src/geometry/viewport.ts";

const WINDOWS: Record<ProjectionName, Window> = {
  poincare: [-1, 1, -1, 1],
  klein: [-1, 1, -1, 1],
  "half-plane": [-2.5, 2.5, 0, 2.5],
  band: [-2.5, 2.5, -1, 1],
};

export const viewportOf = (name: ProjectionName, zoom = 1) =>
  new Viewport(name, WINDOWS[name], zoom, 300);

export function near<T extends Point | number>(found: T, expected: T): void {
  const point = (at: Point | number) => (typeof at === "number" ? { x: at, y: 0 } : at);
  assert.ok(gap(point(found), point(expected)) < 1e-9, JSON.stringify({ found, expected }));
}

/** One regular polygon round the origin, with its vertices at this Euclidean radius. */
export function regularCell(sides: number, radius: number): Polygons {
  const angles = Array.from({ length: sides }, (_, k) => (2 * Math.PI * k) / sides);
  const corners = angles.flatMap((angle) => [radius * Math.cos(angle), radius * Math.sin(angle)]);
  return new Polygons([0, 0, ...corners], sides);
}
