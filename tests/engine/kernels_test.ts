import * as fc from "fast-check";
import assert from "node:assert/strict";
import { startCpu } from "../../src/engine/cpu/start.ts";
import { ready } from "../../src/engine/device.ts";
import { leakyReluBack, sigmoidBack, tanhBack } from "../../src/engine/fused.ts";
import { dense } from "../../src/engine/layers.ts";
import { tf } from "../../src/engine/tf.ts";
import { assertAgrees, assertClose, normal, resultsOf } from "./support/compare.ts";

const size = fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 21 }));
const shape = fc.oneof(
  fc.array(size, { minLength: 1, maxLength: 3 }),
  fc.array(fc.integer({ min: 1, max: 3 }), { minLength: 4, maxLength: 5 }),
);
const withAxis = shape.chain((sizes) => fc.tuple(fc.constant(sizes), fc.nat(sizes.length - 1)));
/** A shape that broadcasts to the given one. */
const within = (sizes: number[]) =>
  fc.tuple(fc.nat(sizes.length), fc.tuple(...sizes.map((size) => fc.constantFrom(size, 1))))
    .map(([dropped, kept]) => kept.slice(dropped));

function forAll<T>(cases: fc.Arbitrary<T>, check: (value: T) => Promise<void>, numRuns = 40) {
  return fc.assert(fc.asyncProperty(cases, check), { seed: 1, numRuns });
}

const FUNCTIONS: [(x: tf.Tensor) => tf.Tensor, (x: number) => number][] = [
  [tf.exp, Math.exp],
  [tf.log, Math.log],
  [tf.log1p, Math.log1p],
  [tf.tanh, Math.tanh],
  [tf.sigmoid, (x) => 1 / (1 + Math.exp(-x))],
  [tf.softplus, (x) => x > 40 ? x : Math.log1p(Math.exp(x))],
  [tf.sqrt, Math.sqrt],
  [tf.rsqrt, (x) => 1 / Math.sqrt(x)],
  [tf.reciprocal, (x) => 1 / x],
  [tf.square, (x) => x * x],
  [tf.abs, Math.abs],
  [tf.neg, (x) => -x],
  [tf.sign, (x) => Math.sign(x) || 0],
  [tf.relu, (x) => Math.max(x, 0)],
  [(x) => tf.leakyRelu(x, 0.25), (x) => Math.max(x, x / 4)],
  [(x) => tf.clipByValue(x, -1, 2), (x) => Math.min(Math.max(x, -1), 2)],
];

for (const build of ["SIMD", "relaxed SIMD"] as const) {
  Deno.test(`with ${build}`, async (t) => {
    await ready();
    assert.equal(await startCpu([build]), `WebAssembly with ${build}`);

    await t.step("elementary functions are right to 6 digits over all of float32", () => {
      const sweep = Array.from({ length: 4001 }, (_, i) => [2 ** (i / 14.5 - 149), i / 44]).flat();
      const values = Float32Array.from([NaN, Infinity, ...sweep].flatMap((x) => [x, -x]));
      for (const [ours, exact] of FUNCTIONS) {
        const [actual] = resultsOf(ours, [{ shape: [values.length], values }]);
        const options = { tolerance: 1e-6, floor: 2e-32, label: String(exact) };
        assertClose(actual.values, values.map(exact), options);
      }
    });

    await t.step("products agree, in every transpose and with broadcast batches", () => {
      const batches = fc.array(fc.integer({ min: 1, max: 3 }), { maxLength: 2 })
        .chain((sizes) => fc.tuple(within(sizes), within(sizes)));
      const cases = fc.tuple(size, size, size, fc.boolean(), fc.boolean(), batches);
      return forAll(cases, ([m, n, k, ta, tb, [left, right]]) => {
        // The plain backend mistakes batches that are broadcast in part, so they are spelt out.
        const outer = tf.broadcast_util.assertAndGetBroadcastShape(left, right);
        const full = (x: tf.Tensor) =>
          tf.getBackend() === "wasm" ? x : tf.broadcastTo(x, [...outer, ...x.shape.slice(-2)]);
        const shapes = [[...left, ...ta ? [k, m] : [m, k]], [...right, ...tb ? [n, k] : [k, n]]];
        return assertAgrees((a, b) => tf.matMul(full(a), full(b), ta, tb), shapes);
      }, 150);
    });

    await t.step("dense layers agree, across the edges of the cache blocks", async () => {
      for (const activation of ["linear", "relu", "leakyRelu", "tanh"] as const) {
        for (
          const [rows, k, n] of [[[5], 515, 261], [[2, 3], 7, 9], [[1], 1, 1], [
            [4],
            256,
            8,
          ]] as const
        ) {
          await assertAgrees(
            (x, w, b) => dense(x, w, b, activation),
            [[...rows, k], [k, n], [n]],
            1e-4,
          );
        }
      }
    });

    await t.step(
      "softmax agrees",
      () => forAll(shape, (sizes) => assertAgrees((x) => tf.softmax(tf.mul(x, 30)), [sizes])),
    );
  });
}

Deno.test("arithmetic and comparisons agree under any broadcast", () =>
  forAll(
    shape.chain((sizes) => fc.tuple(within(sizes), within(sizes))),
    (shapes) =>
      assertAgrees((a, b) => [
        ...[tf.add, tf.sub, tf.mul, tf.div, tf.maximum, tf.minimum, tf.squaredDifference].map((
          op,
        ) => op(a, b)),
        ...[tf.equal, tf.notEqual, tf.less, tf.lessEqual, tf.greater, tf.greaterEqual].map((op) =>
          op(tf.floor(a), tf.floor(b))
        ),
        tf.where(tf.less(a, 0), a, b),
        tf.cast(tf.less(a, b), "float32"),
      ], shapes),
    100,
  ));

Deno.test("fused gradients agree with their plain compositions", () =>
  assertAgrees(
    (
      dy,
      y,
    ) => [tanhBack({ dy, y }), sigmoidBack({ dy, y }), leakyReluBack({ dy, y }, { slope: 0.2 })],
    [[7, 3], [7, 3]],
  ));

Deno.test("reductions agree over any set of axes", () => {
  const cases = shape.chain((sizes) =>
    fc.tuple(fc.constant(sizes), fc.subarray([...sizes.keys()]), fc.boolean())
  );
  return forAll(
    cases,
    ([sizes, axes, keep]) =>
      assertAgrees(
        (x) => [tf.sum, tf.mean, tf.max, tf.min].map((op) => op(x, axes, keep)),
        [sizes],
        1e-4,
      ),
    100,
  );
});

Deno.test("running sums agree in each direction", () =>
  forAll(
    fc.tuple(withAxis, fc.boolean(), fc.boolean()),
    ([[sizes, axis], exclusive, reverse]) =>
      assertAgrees((x) => tf.cumsum(x, axis, exclusive, reverse), [sizes]),
  ));

Deno.test("the largest elements agree, and ties go to the first", () =>
  forAll(
    fc.tuple(shape, fc.nat(), fc.constantFrom(1, 1000)),
    ([sizes, pick, grain]) =>
      assertAgrees(
        (x) => Object.values(tf.topk(tf.floor(tf.mul(x, grain)), 1 + pick % sizes.at(-1)!)),
        [sizes],
      ),
    100,
  ));

Deno.test("rearrangements agree along any axis", () =>
  forAll(withAxis, ([sizes, axis]) => {
    const half = sizes[axis] >> 1;
    const order = sizes.map((_, i) => (i + axis) % sizes.length);
    return assertAgrees(
      (x, y) => [
        tf.slice(x, sizes.map((size) => size >> 1), sizes.map(() => -1).with(axis, 1)),
        ...tf.split(x, [half, sizes[axis] - half], axis),
        tf.concat([x, y, x], axis),
        tf.stack([x, x], axis),
        tf.pad(x, sizes.map((_, i) => [i % 2, i === axis ? 2 : 0]), 7),
        tf.tile(x, sizes.map((_, i) => i === axis ? 3 : 1 + i % 2)),
        tf.transpose(x, order),
        tf.transpose(tf.cast(x, "int32")),
        tf.transpose(tf.less(x, 0)),
        tf.gather(x, [half, 0, half], axis),
        tf.unsortedSegmentSum(x, Array.from({ length: sizes[0] }, (_, i) => i * i % 3), 4),
      ],
      [sizes, sizes.with(axis, 2)],
      1e-5,
    );
  }, 60));

Deno.test("a batched gather agrees, and a bad index or shape is refused", async () => {
  const indices = () => tf.tensor([[0, 3], [2, 2]], [2, 2], "int32");
  await assertAgrees((x) => [1, 2].map((axis) => tf.gather(x, indices(), axis, 1)), [[2, 4, 5]]);
  assert.throws(() => resultsOf((x) => tf.gather(x, [2]), [normal([2])]), /outside 0 to 1/);
  assert.throws(() => resultsOf((x) => tf.matMul(x, x), [normal([2, 3])]), /Cannot multiply/);
});

Deno.test("empty axes give empty results, or the sum of no terms", async () => {
  await ready();
  const results = resultsOf(
    (x, w, b) => [dense(x, w, b, "relu"), tf.sum(x, 1), tf.matMul(x, w), tf.exp(x), tf.add(w, b)],
    [normal([2, 0]), normal([0, 1]), { shape: [1], values: Float32Array.of(3) }],
  );
  assert.deepEqual(results.map(({ values }) => Array.from(values)), [
    [3, 3],
    [0, 0],
    [0, 0],
    [],
    [],
  ]);
});
