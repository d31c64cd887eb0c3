import assert from "node:assert/strict";
import { test } from "node:test";
import { distance, gap, length, sideOf } from "../src/geometry/isometry.ts";
import type { Message } from "../src/state/channel.ts";
import { type DesignerState, Draft } from "../src/views/designer/draft.ts";
import * as shapes from "../src/views/designer/shapes.ts";
import * as terms from "../src/views/designer/terms.ts";
import { near } from "./fixtures.ts";

const { bordersOf, circumcircle, gripsOf, newShape, polar, USUAL } = shapes;
const KINDS = ["wedge", "ring", "disk", "half-plane", "horoball", "polygon"] as const;

function grip(shape: terms.Shape, name: string): shapes.Grip {
  const found = gripsOf(shape).find((each) => each.name === name);
  assert.ok(found, name);
  return found;
}

const ring = (inner: number, join: "and" | "or" = "and", negated = false): terms.Term => ({
  kind: "ring",
  inner,
  outer: null,
  join,
  negated,
});

test("a grip that is put back leaves its shape as it was", () => {
  for (const shape of KINDS.map((kind, count) => newShape(kind, count))) {
    for (const { name, role, at, moved } of gripsOf(shape)) {
      if (role !== "insert") assert.deepEqual(moved(at, USUAL), shape, `${shape.kind} ${name}`);
    }
  }
});

test("a round border passes through the point that its grip was taken to", () => {
  const z = { x: -0.35, y: 0.6 };
  const cases = { disk: "radius", horoball: "distance", ring: "inner radius" } as const;
  for (const [kind, name] of Object.entries(cases)) {
    const [border] = bordersOf(grip(newShape(kind as "disk", 0), name).moved(z, USUAL));
    const circle = circumcircle(border.through);
    assert.ok(circle && Math.abs(gap(circle.center, z) - circle.radius) < 1e-3, kind);
    if (kind === "horoball") near(length(circle.center) + circle.radius, 1);
  }
});

test("a wedge stays within one turn, and snaps to exact angles", () => {
  for (const name of ["start", "stop", "turn"]) {
    for (let angle = -7; angle < 7; angle += 0.0137) {
      for (const snap of [0, Math.PI / 7]) {
        const wedge = grip({ kind: "wedge", start: 5, stop: 0.3 }, name).moved(polar(2, angle), {
          ...USUAL,
          snap,
        });
        assert.ok(wedge.kind === "wedge" && wedge.stop >= wedge.start);
        assert.ok(wedge.stop - wedge.start <= 2 * Math.PI + 1e-13);
      }
    }
  }
  const snapped = grip({ kind: "wedge", start: 0, stop: 1 }, "stop").moved(polar(1, 1.4), {
    ...USUAL,
    snap: Math.PI / 7,
  });
  assert.deepEqual(snapped, { kind: "wedge", start: 0, stop: 3 * (Math.PI / 7) });
});

test("beyond the rim a ring is unbounded, a vertex ideal, and a disk still inside", () => {
  const far = { x: 3, y: 4 };
  const unbounded = grip(newShape("ring", 0), "outer radius").moved(far, USUAL);
  assert.equal(unbounded.kind === "ring" && unbounded.outer, null);
  near(
    grip(grip(newShape("polygon", 0), "vertex 1").moved(far, USUAL), "vertex 1").at,
    polar(1, Math.atan2(4, 3)),
  );
  assert.ok(length(grip(grip(newShape("disk", 0), "centre").moved(far, USUAL), "centre").at) < 1);
});

test("a polygon slides as a rigid body, and a half-plane's border runs rim to rim", () => {
  const [before, z] = [newShape("polygon", 0), { x: 0.4, y: -0.2 }];
  const after = grip(before, "position").moved(z, USUAL);
  const side = (shape: terms.Shape) =>
    distance(grip(shape, "vertex 1").at, grip(shape, "vertex 2").at);
  assert.ok(Math.abs(side(after) - side(before)) < 0.02);
  assert.ok(gap(grip(after, "position").at, z) < 0.01);
  const [{ through }] = bordersOf({ kind: "half-plane", start: z, end: polar(1, 2) });
  near(through[1], polar(1, 2));
  near(length(through[0]), 1);
  near(sideOf(through[0], through[1], z), 0);
});

test("terms are grouped, taken apart, raised and removed, and the old list stays", () => {
  const flat = [ring(1), ring(2, "or"), ring(3)];
  const bracketed = terms.grouped(flat, [2]);
  const names = terms.rowsOf(bracketed).map(({ name }) => name);
  assert.deepEqual(names, ["ring 1", "group 2", "ring 2.1", "ring 2.2"]);
  assert.deepEqual(terms.ungrouped(bracketed, [1]), flat);
  const negated = terms.ungrouped(terms.changed(bracketed, [1], { negated: true }), [1]);
  assert.deepEqual(negated, [ring(1), ring(2, "or", true), ring(3, "or", true)]);
  assert.deepEqual(terms.removed(terms.removed(bracketed, [1, 0]), [1, 0]), [ring(1)]);
  assert.deepEqual(terms.raised(flat, [1]), [ring(2, "or"), ring(1, "or"), ring(3)]);
  assert.deepEqual(flat, [ring(1), ring(2, "or"), ring(3)]);
});

/** A draft, and a Python that answers only when told to. */
function connected() {
  const python = {
    state: { epoch: 1, terms: [ring(0)], plan: { p: 7 } } as DesignerState,
    inbox: [] as [Message, () => void][],
    answer(accept = true) {
      const [message, done] = python.inbox.shift() ?? assert.fail("nothing was sent");
      if (accept) python.state = { ...python.state, terms: message.terms as terms.Term[] };
      done();
      draft.receive();
    },
  };
  const draft = new Draft(
    (message, done) => python.inbox.push([message, done]),
    () => python.state,
  );
  return { python, draft };
}

test("a drag shows at once, has one message in flight, and always sends its end", () => {
  const { python, draft } = connected();
  const drag = draft.drag();
  for (const inner of [1, 2, 3]) drag.move(() => [ring(inner)]);
  assert.equal(python.inbox.length, 1);
  python.answer();
  assert.deepEqual(draft.terms, [ring(3)]);
  drag.move(() => [ring(4)]);
  drag.end();
  assert.deepEqual(
    python.inbox.map(([message]) => message.terms),
    [[ring(3)], [ring(4)]],
  );
  draft.undo();
  assert.deepEqual([draft.terms, draft.canUndo], [[ring(0)], false]);
});

test("what Python refuses goes back", () => {
  const { python, draft } = connected();
  draft.edit([ring(-1)]);
  draft.setPlan("p", 6);
  assert.deepEqual([draft.terms, draft.plan.p], [[ring(-1)], 6]);
  python.answer(false);
  python.answer(false);
  assert.deepEqual([draft.terms, draft.plan.p], [[ring(0)], 7]);
});

test("a filter set from Python ends the drag and the history", () => {
  const { python, draft } = connected();
  draft.edit([ring(1)]);
  python.answer();
  const drag = draft.drag();
  python.state = { ...python.state, epoch: 2, terms: [ring(9)] };
  draft.receive();
  drag.move(() => [ring(2)]);
  drag.end();
  assert.deepEqual([draft.terms, draft.canUndo, python.inbox], [[ring(9)], false, []]);
});
