import assert from "node:assert/strict";
import { test } from "node:test";
import { apply, compose, IDENTITY, ORIGIN, translation } from "../src/geometry/isometry.ts";
import { Camera } from "../src/state/camera.ts";
import { Channel, type Message } from "../src/state/channel.ts";
import { storedModel } from "../src/state/stored.ts";
import { entryText, type Packed, readPaint, unpack } from "../src/state/wire.ts";
import { near } from "./fixtures.ts";

const bytes = (...values: number[]): Packed => ({ dtype: "u1", data: Uint8Array.from(values) });

test("buffers are read as ArrayBuffer, DataView or typed array, at any offset", () => {
  const numbers = Float64Array.of(1.5, -2, 1e300);
  const padded = new Uint8Array(3 + numbers.byteLength + 2);
  padded.set(new Uint8Array(numbers.buffer), 3);
  const forms = [numbers.buffer, new DataView(padded.buffer, 3, 24), padded.subarray(3, 27)];
  for (const data of forms) assert.deepEqual(unpack({ dtype: "f8", data }), numbers);
});

test("a retouch changes only its cells", () => {
  const value = { name: "v", entries: bytes(0, 0), labels: ["a", "b"] };
  const paint = { patch: 1, colors: bytes(1, 1, 1, 1, 2, 2, 2, 2), value };
  const read = readPaint(paint, { cells: bytes(1), colors: bytes(9, 9, 9, 9), entries: bytes(1) });
  assert.deepEqual([...(read.colors ?? [])], [1, 1, 1, 1, 9, 9, 9, 9]);
  assert.deepEqual(
    [0, 1].map((cell) => read.value && entryText(read.value, cell)),
    ["a", "b"],
  );
});

test("numbers are shown whole, or to six digits", () => {
  const column = {
    name: "",
    labels: null,
    entries: Float64Array.of(123456789, Math.PI, NaN, -Infinity),
  };
  const texts = [0, 1, 2, 3].map((cell) => entryText(column, cell));
  assert.deepEqual(texts, ["123456789", "3.14159", null, "-inf"]);
});

test("a stored page gets its bytes back", () => {
  const model = storedModel('{"part": {"dtype": "u1", "data": {"$bytes": "AP8H"}}}');
  assert.deepEqual([...unpack(model.get("part") as Packed)], [0, 255, 7]);
});

test("a request is done once Python has handled it for this client", () => {
  const sent: Message[] = [];
  const channel = new Channel({ ...storedModel("{}"), send: (each) => sent.push(each as Message) });
  const done: number[] = [];
  for (const n of [1, 2, 3]) channel.request({ type: "x" }, () => done.push(n));
  channel.acknowledge({ other: 9, [sent[0].client as string]: 2 });
  assert.deepEqual(done, [1, 2]);
});

test("a drag holds still when a new patch arrives, and sends one move at a time", (context) => {
  context.mock.timers.enable({ apis: ["setTimeout"] });
  const answers: (() => void)[] = [];
  const camera = new Camera(
    (_, done) => answers.push(done),
    () => {},
  );
  const [first, second] = [translation({ x: 0.4, y: 0 }), translation({ x: 0, y: 0.3 })];
  camera.move(first);
  context.mock.timers.tick(100);
  camera.move(second, 2);
  context.mock.timers.tick(100);
  assert.equal(answers.length, 1);
  near(camera.motion.shift, compose(second, first).shift);

  // The new patch is cut where the first move ended.
  answers[0]();
  camera.confirm(IDENTITY, 1);
  near(apply(camera.motion, ORIGIN), second.shift);
  assert.equal(camera.zoom, 2);
  context.mock.timers.tick(100);
  assert.equal(answers.length, 2);
});
