import assert from "node:assert/strict";
import { constant } from "../../src/engine/schedules.ts";
import { tf } from "../../src/engine/tf.ts";
import { type AlternatingTraining, type Checkpoint, train } from "../../src/engine/train.ts";
import { assertClose, onPlainBackend } from "./support/compare.ts";

const scalar = (value: number) => ({ shape: [1], values: Float32Array.of(value) });

/** Two players with opposite aims, and a third update that moves both. `ab` belongs to neither. */
const GAME: AlternatingTraining = {
  weights: { "a/w": scalar(1), b: scalar(-2), ab: scalar(3) },
  steps: 25,
  updates: [
    {
      networks: ["a"],
      optimizer: { rate: constant(0.1), momentum: 0.5 },
      loss: (params) => tf.sum(tf.mul(tf.mul(params["a/w"], params.b), params.ab)),
    },
    {
      networks: ["b"],
      optimizer: { rate: constant(0.05) },
      loss: (params) => tf.neg(tf.sum(tf.mul(params["a/w"], params.b))),
    },
    {
      networks: ["a", "b"],
      optimizer: { rate: constant(0.02) },
      loss: (params) => tf.sum(tf.squaredDifference(params["a/w"], params.b)),
    },
  ],
};

/** Adam on one number, by the textbook. The result takes a gradient, and gives the move. */
function textbookAdam(rate: number, momentum = 0.9) {
  let [mean, square, step] = [0, 0, 0];
  return (gradient: number) => {
    step++;
    mean = momentum * mean + (1 - momentum) * gradient;
    square = 0.999 * square + 0.001 * gradient ** 2;
    return -rate * mean / (1 - momentum ** step) / (Math.sqrt(square / (1 - 0.999 ** step)) + 1e-8);
  };
}

Deno.test("updates take turns, and each moves its own networks with its own moments", async () => {
  let [a, b] = [1, -2];
  const [first, second] = [textbookAdam(0.1, 0.5), textbookAdam(0.05)];
  const [thirdA, thirdB] = [textbookAdam(0.02), textbookAdam(0.02)];
  for (let step = 0; step < GAME.steps; step++) {
    a += first(3 * b);
    b += second(-a);
    [a, b] = [a + thirdA(2 * (a - b)), b + thirdB(2 * (b - a))];
  }
  for (const learnt of [await train(GAME), await onPlainBackend(() => train(GAME))]) {
    const found = Object.values(learnt).map(({ values }) => values[0]);
    assertClose(found, [a, b, 3], { tolerance: 1e-4 });
  }
  assert.equal(tf.memory().numTensors, 0, "tensors leaked");
});

Deno.test("alternating training resumes exactly from a checkpoint", async () => {
  const saved: Checkpoint[] = [];
  const onCheckpoint = (checkpoint: Checkpoint) => void saved.push(checkpoint);
  const whole = await train({ ...GAME, checkpointEvery: 10, onCheckpoint });
  assert.deepEqual(await train({ ...GAME, resume: saved[0] }), whole);
});
