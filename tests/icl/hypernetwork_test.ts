import assert from "node:assert/strict";
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { toMatrix, toParams, type Weights } from "../../src/engine/weights.ts";
import {
  crossEntropy,
  jsDivergence,
  logProbabilities,
  type Task,
} from "../../src/icl/task_batch.ts";
import { expand, FEATURES, fitFeatureScaler } from "../../src/icl/network/features.ts";
import {
  CHILD_FORMS,
  type ChildForm,
  emitChildren,
  initHypernetwork,
} from "../../src/icl/network/hypernetwork.ts";
import { flatten } from "../../src/icl/network/child.ts";
import { solveRidge } from "../../src/icl/network/ridge.ts";
import type { Support } from "../../src/icl/network/support.ts";
import { pretrainedWeights } from "../../src/icl/pretrained.ts";
import { type Matrix, rowOf, sliceRows, zeros } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, mean } from "../../src/stats/summary.ts";
import { assertGradients } from "../support/gradients.ts";

await ready();
const pretrained = await pretrainedWeights();

/** A Gaussian blob for each class. Rows take the classes in turn. */
function blobs({ classes = 2, columns = 6, shown = 30, asked = 60, seed = 0, apart = 2.5 }): Task {
  const random = new Random(seed);
  const centres = Array.from({ length: classes * columns }, () => apart * random.normal());
  const labels = Uint8Array.from({ length: shown + asked }, (_, row) => row % classes);
  const inputs = zeros(labels.length, columns);
  inputs.values.forEach((_, at) =>
    inputs.values[at] = centres[at % centres.length] + random.normal()
  );
  const cells = expand(fitFeatureScaler(inputs), inputs);
  const part = (start: number, end: number) => ({
    cells: sliceRows(cells, start, end),
    labels: labels.slice(start, end),
  });
  return { support: part(0, shown), query: part(shown, labels.length) };
}

/** Query rows by classes: the probabilities that the first task's child gives. */
async function probabilities(
  classes: number,
  tasks: Task[],
  form: ChildForm = "both",
  weights: Weights = pretrained,
): Promise<Matrix> {
  const result = tf.tidy(() =>
    tf.exp(tf.unstack(logProbabilities(toParams(weights), { classes, tasks }, form))[0])
  );
  return await toMatrix(result).finally(() => result.dispose());
}

async function accuracy(classes: number, task: Task, form: ChildForm): Promise<number> {
  const found = await probabilities(classes, [task], form);
  return mean(
    Array.from(task.query.labels, (label, row) => +(argmax(rowOf(found, row)) === label)),
  );
}

function assertClose(actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 1e-3) {
  assert.equal(actual.length, expected.length);
  Array.from(actual).forEach((value, at) => {
    assert.ok(
      Math.abs(value - expected[at]) <= tolerance,
      `[${at}]: ${value} is not ${expected[at]}`,
    );
  });
}

Deno.test("without its weights a generated child knows nothing, and a fixed one needs none", async () => {
  const blank = Object.fromEntries(
    Object.entries(pretrained).map((
      [name, { shape, values }],
    ) => [name, { shape, values: values.map(() => 0) }]),
  );
  const tasks = [blobs({})];
  assertClose(
    (await probabilities(2, tasks, "generated", blank)).values,
    Array(120).fill(0.5),
    1e-6,
  );
  assert.deepEqual(
    await probabilities(2, tasks, "fixed", {}),
    await probabilities(2, tasks, "fixed"),
  );
});

/** By form of child: four query rows by three classes. Record them anew after pre-training. */
const SHIPPED_OUTPUT = {
  both: [
    0.0964,
    0.4994,
    0.4041,
    0.1208,
    0.4171,
    0.4621,
    0.1397,
    0.032,
    0.8283,
    0.4129,
    0.4652,
    0.122,
  ],
  generated: [
    0.1416,
    0.5189,
    0.3395,
    0.1191,
    0.2889,
    0.592,
    0.1472,
    0.0308,
    0.822,
    0.3238,
    0.5461,
    0.13,
  ],
  fixed: [
    0.1985,
    0.4585,
    0.3431,
    0.1283,
    0.5677,
    0.304,
    0.1242,
    0.0405,
    0.8352,
    0.3495,
    0.3895,
    0.261,
  ],
};

Deno.test("the shipped network gives the probabilities that it was released with", async () => {
  const task = blobs({ classes: 3, shown: 24, asked: 4, apart: 0.5 });
  for (const form of CHILD_FORMS) {
    assertClose((await probabilities(3, [task], form)).values, SHIPPED_OUTPUT[form], 2e-4);
  }
});

Deno.test("only a fixed part grows with the support set", () => {
  const size = (form: ChildForm, shown: number) =>
    tf.tidy(() => {
      const children = emitChildren(toParams(pretrained), [blobs({ shown }).support], 2, form);
      return Object.values(flatten(children)).reduce((total, { size }) => total + size, 0);
    });
  assert.equal(size("generated", 20), size("generated", 200));
  assert.ok(size("fixed", 200) > 5 * size("fixed", 20));
});

Deno.test("the order of the columns does not matter, nor that of the classes or the batch", async () => {
  const task = blobs({ classes: 3, apart: 0.7 });
  const expected = await probabilities(3, [task]);
  const rotate = ({ cells, labels }: Support): Support => {
    const values = cells.values.map((_, at) =>
      rowOf(cells, Math.floor(at / cells.columns))[(at + FEATURES) % cells.columns]
    );
    return { cells: { ...cells, values }, labels };
  };
  assertClose(
    (await probabilities(3, [{ support: rotate(task.support), query: rotate(task.query) }])).values,
    expected.values,
  );

  const support = { ...task.support, labels: task.support.labels.map((label) => 2 - label) };
  const mirrored = await probabilities(3, [{ ...task, support }]);
  for (let row = 0; row < mirrored.rows; row++) {
    assertClose(rowOf(mirrored, row).reverse(), rowOf(expected, row));
  }

  assertClose(
    (await probabilities(3, [task, blobs({ classes: 3, seed: 9 })])).values,
    expected.values,
  );
});

Deno.test("it tells apart 2 to 10 classes", async () => {
  for (let classes = 2; classes <= 10; classes++) {
    for (const form of CHILD_FORMS) {
      const found = await accuracy(
        classes,
        blobs({ classes, columns: 8, shown: 5 * classes }),
        form,
      );
      assert.ok(found > 0.9, `${form}, ${classes} classes: accuracy ${found}`);
    }
  }
});

Deno.test("it learns from one label a class or hundreds, and one column or 1,500", async () => {
  for (
    const shape of [{ shown: 2, columns: 12 }, { shown: 600 }, { columns: 1, apart: 20 }, {
      columns: 1500,
      apart: 0.5,
    }]
  ) {
    for (const form of CHILD_FORMS) {
      const found = await accuracy(2, blobs(shape), form);
      assert.ok(found > 0.9, `${form}, ${JSON.stringify(shape)}: accuracy ${found}`);
    }
  }
});

Deno.test("a class with no example is never predicted", async () => {
  const found = await probabilities(3, [blobs({ classes: 2 })]);
  for (let row = 0; row < found.rows; row++) assert.ok(rowOf(found, row)[2] < 1e-9);
});

Deno.test("both losses have the gradients that finite differences give", async () => {
  const tasks = [0, 1].map((seed) =>
    blobs({ classes: 3, columns: 3, shown: 9, asked: 6, seed, apart: 0.5 })
  );
  const batch = { classes: 3, tasks };
  await assertGradients(initHypernetwork(new Random(0)), (params) => {
    const logPs = logProbabilities(params, batch, "both");
    return tf.add(crossEntropy(logPs, batch), tf.mul(jsDivergence(logPs), 5));
  }, { probes: 2, step: 0.004 });
});

Deno.test("the losses match values worked by hand", async () => {
  const logPs = tf.log(tf.tensor([[[0.9, 0.1]], [[0.5, 0.5]]]));
  const row = (label: number) => ({ cells: zeros(1, 4), labels: Uint8Array.of(label) });
  const tasks = [1, 0].map((label) => ({ support: row(0), query: row(label) }));
  // −(ln 0.1 + ln 0.5) / 2, and H(0.7) − (H(0.9) + H(0.5)) / 2.
  assertClose(await crossEntropy(logPs, { classes: 2, tasks }).data(), [1.497866], 1e-5);
  assertClose(await jsDivergence(logPs).data(), [0.101749], 1e-5);
});

Deno.test("ridge regression solves a system worked by hand", () => {
  // The covariance is [[1, 0.5], [0.5, 0.5]], and [[2, 0.5], [0.5, 1.5]] · [2, −1] = [3.5, −0.5].
  const centred = { rows: 4, columns: 2, values: Float32Array.of(1, 1, -1, -1, 1, 0, -1, 0) };
  assertClose(solveRidge(centred, Float64Array.of(3.5, -0.5), 1, 8), [2, -1], 1e-9);
  assertClose(solveRidge(centred, new Float64Array(2), 1, 8), [0, 0], 0);
});

Deno.test("a cell's features do not depend on its unit, and keep extreme values in order", () => {
  const column = (values: number[]) => ({
    rows: values.length,
    columns: 1,
    values: new Float32Array(values),
  });
  const features = (training: number[], asked: number[]) =>
    expand(fitFeatureScaler(column(training)), column(asked)).values;
  // 1 to 5 have mean 3 and spread √2, and 4 lies three quarters of the way up.
  const expected = [Math.SQRT1_2, Math.sqrt(3) / 2, Math.sqrt(6) - 2, 0.5625];
  assertClose(features([1, 2, 3, 4, 5], [4]), expected);
  assertClose(features([110, 120, 130, 140, 150], [140]), expected);
  assertClose(features([7, 7, 7], [7]), [0, 0, 0, 0]);
  assert.ok(features([1, 2, 3], [1e30])[0] > features([1, 2, 3], [1e29])[0]);
});
