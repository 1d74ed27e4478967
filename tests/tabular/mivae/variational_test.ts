import assert from "node:assert/strict";
import { evaluate } from "../../../src/engine/evaluate.ts";
import { initMlp, mlp } from "../../../src/engine/layers.ts";
import { fillNormal } from "../../../src/engine/random.ts";
import { tf } from "../../../src/engine/tf.ts";
import { toParams, toTensor } from "../../../src/engine/weights.ts";
import { type Matrix, rowOf } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { mean, sum } from "../../../src/stats/summary.ts";
import { squaredErrors, subEncode } from "../../../src/tabular/mivae/network.ts";
import { initSubEncoders } from "../../../src/tabular/mivae/sub_encoders.ts";
import {
  doseStatistics,
  drawCode,
  infer,
  klDivergence,
  lowerBound,
  meanErrors,
} from "../../../src/tabular/mivae/variational.ts";
import { assertGradients, gradientsOf } from "../../support/gradients.ts";

const random = new Random(1);
const encoders = initSubEncoders(Uint32Array.of(0, 1, 0, 1, 1), [7, 5], random);
const weights = {
  ...encoders.weights,
  ...initMlp("mean", [5, 2], random),
  ...initMlp("spread", [5, 2], random),
  ...initMlp("decoder", [2, 6, 5], random),
};

function gaussian(rows: number, columns: number, seed: number): Matrix {
  return { rows, columns, values: fillNormal(new Float32Array(rows * columns), new Random(seed)) };
}

function assertClose(found: number, wanted: number) {
  assert.ok(Math.abs(found - wanted) < 1e-4 * (1 + Math.abs(wanted)), `${found} is not ${wanted}`);
}

Deno.test("a sub-encoder reads only its own group", async () => {
  const values = Float32Array.of(1, 2, 3, 4, 5, /* the first group changes */ -1, 2, 0, 4, 5);
  const rows = { rows: 2, columns: 5, values };
  const [codes] = await evaluate(weights, [rows], (params, [x]) => [subEncode(params, x)]);
  const same = Array.from(rowOf(codes, 0), (code, unit) => code === rowOf(codes, 1)[unit]);
  assert.deepEqual(same, [false, false, true, true, true]);
});

Deno.test("the bound's gradient matches differences, and is zero between groups", async () => {
  const [x, noise] = [gaussian(4, 5, 2), gaussian(4, 2, 3)];
  const loss = (params: Parameters<typeof lowerBound>[0]) =>
    tf.mean(
      lowerBound({ ...params, ...toParams(encoders.masks) }, toTensor(x), toTensor(noise), 2),
    );
  await assertGradients(weights, loss);
  const gradients = await gradientsOf(weights, loss);
  for (const [name, mask] of Object.entries(encoders.masks)) {
    const moved = gradients[name.replace("mask", "weight")].values.map((g) => Number(g !== 0));
    assert.deepEqual(moved, mask.values);
  }
});

Deno.test("the KL divergence is 0 at the prior and positive away from it", async () => {
  const means = { rows: 2, columns: 2, values: Float32Array.of(0, 0, 1, -2) };
  const deviations = { rows: 2, columns: 2, values: Float32Array.of(1, 1, 0.5, 2) };
  const [found] = await evaluate({}, [means, deviations], (_, [mean, deviation]) => [
    klDivergence({ mean, deviation, logDeviation: tf.log(deviation) }),
  ]);
  assertClose(found.values[0], 0);
  assertClose(found.values[1], (1 + 4 + 0.25 + 4 - 2) / 2);
});

Deno.test("mean errors and DoSE's statistics follow their definitions", async () => {
  const kl = 0.5;
  const inputs = [gaussian(1, 5, 4), gaussian(1, 2, 5), gaussian(1, 2, 6)];
  const results = await evaluate(weights, inputs, (params, [x, ...noises]) => {
    const posterior = infer(params, x);
    return [
      doseStatistics(params, x, noises, kl),
      meanErrors(params, x, noises),
      posterior.mean,
      posterior.deviation,
      ...noises.map((noise) => squaredErrors(params, x, drawCode(posterior, noise))),
    ];
  });
  const [statistics, averaged, mu, sigma, ...errors] = results.map(({ values }) => values);
  averaged.forEach((error, i) => assertClose(error, (errors[0][i] + errors[1][i]) / 2));

  const logNormal = (z: number, centre: number, sd: number) =>
    -(((z - centre) / sd) ** 2) / 2 - Math.log(sd);
  const fits = errors.map((squares) => -sum(squares) / kl);
  const ratios = fits.map((fit, draw) => {
    const code = mu.map((centre, k) => centre + sigma[k] * inputs[1 + draw].values[k]);
    const logRatios = code.map((z, k) => logNormal(z, 0, 1) - logNormal(z, mu[k], sigma[k]));
    return Math.exp(fit + sum(logRatios));
  });
  const crossEntropy = sum(mu.map((centre, k) => (centre ** 2 + sigma[k] ** 2 - 1) / 2));
  const entropy = sum(sigma.map(Math.log));
  [crossEntropy, entropy, crossEntropy - entropy, mean(fits), Math.log(sum(ratios))]
    .forEach((wanted, i) => assertClose(statistics[i], wanted));
});

Deno.test("the bound is minus the squared error over the KL weight, less the divergence", async () => {
  const [x, noise] = [gaussian(1, 5, 7), gaussian(1, 2, 8)];
  const [bound, mu, sigma] = await evaluate(weights, [x, noise], (params, [x, noise]) => {
    const { mean, deviation } = infer(params, x);
    return [lowerBound(params, x, noise, 0.5), mean, deviation];
  });
  const code = { ...mu, values: mu.values.map((m, k) => m + sigma.values[k] * noise.values[k]) };
  const [rebuilt] = await evaluate(
    weights,
    [code],
    (params, [z]) => [mlp(params, "decoder", z, "tanh")],
  );
  const error = sum(x.values.map((value, i) => (value - rebuilt.values[i]) ** 2));
  const kl = sum(sigma.values.map((s, k) => (mu.values[k] ** 2 + s * s - 1) / 2 - Math.log(s)));
  assertClose(bound.values[0], -error / 0.5 - kl);
});
