import assert from "node:assert/strict";
import type { OptimizerOptions } from "../../src/engine/adam.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { mlp } from "../../src/engine/layers.ts";
import { constant, cosine } from "../../src/engine/schedules.ts";
import { tf } from "../../src/engine/tf.ts";
import { type Checkpoint, train, type Training } from "../../src/engine/train.ts";
import type { Params } from "../../src/engine/weights.ts";
import { OddrowError } from "../../src/errors.ts";
import { mean } from "../../src/stats/summary.ts";
import { assertClose, onPlainBackend } from "./support/compare.ts";
import { fitToy, normalMatrix } from "./support/toy.ts";

function test(name: string, body: () => Promise<void>) {
  Deno.test(name, async () => {
    await body();
    assert.equal(tf.memory().numTensors, 0, "tensors leaked");
  });
}

/** Minimises the sum of `w⁴`, whose gradient shrinks fast enough to set AMSGrad apart. */
const quartic = (rest: Partial<Training> = {}): Training => ({
  weights: { w: { shape: [5], values: Float32Array.of(1, -2, 0.5, 3, -0.01) } },
  steps: 60,
  optimizer: { rate: constant(0.1) },
  loss: ({ w }) => tf.sum(tf.square(tf.square(w))),
  ...rest,
});

/** The same descent, by the textbook's formulas in double precision. */
function textbook({ weights, steps, optimizer }: Training): number[] {
  const { rate, weightDecay = 0, decoupled, amsgrad, clip = Infinity } = optimizer;
  const w = [...weights.w.values];
  const [m, v, peak] = [0, 0, 0].map(() => w.map(() => 0));
  for (let t = 1; t <= steps; t++) {
    const gradient = w.map((x) => 4 * x ** 3);
    const scale = Math.min(1, clip / Math.hypot(...gradient));
    const lr = rate((t - 1) / steps);
    gradient.forEach((slope, i) => {
      const g = scale * slope + (decoupled ? 0 : weightDecay * w[i]);
      if (decoupled) w[i] -= lr * weightDecay * w[i];
      m[i] = 0.9 * m[i] + 0.1 * g;
      v[i] = 0.999 * v[i] + 0.001 * g * g;
      peak[i] = amsgrad ? Math.max(peak[i], v[i]) : v[i];
      w[i] -= lr * m[i] / (1 - 0.9 ** t) / (Math.sqrt(peak[i] / (1 - 0.999 ** t)) + 1e-8);
    });
  }
  return w;
}

test("the optimiser follows the textbook, fused or composed", async () => {
  const variants: Partial<OptimizerOptions>[] = [
    {},
    { amsgrad: true },
    { clip: 2 },
    { weightDecay: 0.5 },
    { weightDecay: 0.5, decoupled: true, rate: cosine(0.1) },
  ];
  for (const variant of variants) {
    const training = quartic({ optimizer: { rate: constant(0.1), ...variant } });
    const options = { tolerance: 2e-5, label: Object.keys(variant).join() };
    assertClose((await train(training)).w.values, textbook(training), options);
    assertClose(
      (await onPlainBackend(() => train(training))).w.values,
      textbook(training),
      options,
    );
  }
});

test("a network learns, and the seed alone decides its weights", async () => {
  const weights = await fitToy({ steps: 150 });
  const [errors] = await evaluate(
    weights,
    [normalMatrix(200, 5, 1)],
    (params, [x]) => [tf.squaredDifference(mlp(params, "net", x, "relu"), x)],
  );
  assert.ok(mean(errors.values) < 0.01, `the error is ${mean(errors.values)}`);
  assert.deepEqual(await fitToy({ steps: 150 }), weights);
  assert.notDeepEqual(await fitToy({ steps: 150, seed: 1 }), weights);
});

test("progress runs from the first step to the last", async () => {
  const seen: { step: number; loss: number }[] = [];
  await train(quartic({ onProgress: (progress) => seen.push(progress) }));
  assert.deepEqual(seen[0], { step: 1, steps: 60, loss: 98.0625 });
  assert.equal(seen.at(-1)!.step, 60);
});

test("an abort rejects with its reason, before the start or from a timer", async () => {
  const reason = new Error("enough");
  const loss = () => assert.fail("it took a step");
  await assert.rejects(train(quartic({ loss, signal: AbortSignal.abort(reason) })), reason);
  const stop = new AbortController();
  setTimeout(() => stop.abort(reason), 5);
  await assert.rejects(train(quartic({ steps: 1e12, signal: stop.signal })), reason);
});

test("divergence is an error, in the loss or only in the weights", async () => {
  const losses: Training["loss"][] = [
    ({ w }, step) => tf.sum(tf.div(w, step < 7 ? 1 : 0)),
    // The last gradient is infinite, and no loss is computed after it.
    ({ w }, step) => tf.sum(step < 59 ? w : tf.sqrt(tf.sub(w, tf.tensor(w.dataSync())))),
  ];
  for (const loss of losses) {
    await assert.rejects(
      train(quartic({ loss })),
      (error) =>
        error instanceof OddrowError && /diverged.*lower learning rate/.test(error.message),
    );
  }
});

test("a loss that throws leaves the engine fit to train again", async () => {
  const loss = ({ w }: Params) => tf.sum<tf.Scalar>(tf.matMul(tf.exp(w), w));
  await assert.rejects(train(quartic({ loss })), /Cannot multiply/);
  assertClose((await train(quartic())).w.values, textbook(quartic()), { tolerance: 2e-5 });
});

test("frozen and unused weights stay as they are", async () => {
  const at = (value: number) => ({ shape: [1], values: Float32Array.of(value) });
  const weights = { w: at(0), unused: at(7) };
  const loss = ({ w, goal }: Params) => tf.sum<tf.Scalar>(tf.squaredDifference(w, goal));
  const learnt = await train(quartic({ weights, frozen: { goal: at(1) }, loss, steps: 200 }));
  assert.deepEqual([Object.keys(learnt), learnt.unused, weights.w], [
    ["w", "unused"],
    at(7),
    at(0),
  ]);
  assertClose(learnt.w.values, [1], { tolerance: 1e-3 });
});

test("validation keeps the best weights, and stops when patience runs out", async () => {
  let last = 0;
  // Each step lowers `w` by the rate, from 1 and on past the 0.5 that validation wants.
  const { w } = await train(quartic({
    weights: { w: { shape: [1], values: Float32Array.of(1) } },
    loss: ({ w }) => tf.sum(w),
    validate: { every: 1, patience: 3, loss: ({ w }) => tf.sum(tf.squaredDifference(w, 0.5)) },
    onProgress: ({ step }) => last = step,
  }));
  assertClose(w.values, [0.5]);
  assert.equal(last, 8);
});

test("a run that resumes from a checkpoint ends where the whole run does", async () => {
  const optimizer = { rate: cosine(0.1), amsgrad: true };
  const saved: Checkpoint[] = [];
  const onCheckpoint = (checkpoint: Checkpoint) => void saved.push(checkpoint);
  const whole = await train(quartic({ optimizer, checkpointEvery: 25, onCheckpoint }));
  assert.deepEqual(saved.map(({ step }) => step), [25, 50, 60]);
  for (const resume of saved) assert.deepEqual(await train(quartic({ optimizer, resume })), whole);
});

test("a row's result does not depend on its chunk, and no rows give no results", async () => {
  const weights = await fitToy();
  const run = (params: Params, [x]: tf.Tensor[]) => [tf.softmax(mlp(params, "net", x, "tanh"))];
  const score = (rows: number, chunkRows: number) =>
    evaluate(weights, [normalMatrix(rows, 5)], run, { chunkRows });
  const whole = await score(500, 500);
  for (const chunkRows of [1, 7]) assert.deepEqual(await score(500, chunkRows), whole);
  assert.deepEqual(await score(0, 7), [{ rows: 0, columns: 5, values: new Float32Array() }]);
});
