import assert from "node:assert/strict";
import { determinant, inverse, Matrix } from "ml-matrix";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { tf } from "../../src/engine/tf.ts";
import { checkNotCollapsed } from "../../src/generative/gan/collapse.ts";
import { invgan } from "../../src/generative/gan/invgan/invgan.ts";
import { inferenceLoss, inversionLoss } from "../../src/generative/gan/invgan/losses.ts";
import { initNoiseModel } from "../../src/generative/gan/invgan/noise_model.ts";
import { initNetwork, initPair } from "../../src/generative/gan/pair.ts";
import {
  drawProposals,
  laplaceLogDensity,
  linearise,
  sampledLogDensity,
} from "../../src/generative/gan/roundtrip/density.ts";
import { discriminatorsLoss, pairLoss } from "../../src/generative/gan/roundtrip/losses.ts";
import { roundtrip } from "../../src/generative/gan/roundtrip/roundtrip.ts";
import { kMeans } from "../../src/stats/k_means.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean, sum } from "../../src/stats/summary.ts";
import { valueOf } from "../support/gradients.ts";
import { numberFrame } from "../support/two_oddities.ts";
import {
  assertNear,
  differences,
  fitWith,
  normalRows,
  perturbed,
  plainNetwork,
  type Rows,
} from "./support.ts";

const [X, Z] = [normalRows(6, 4, 1), normalRows(6, 2, 2)];
const random = new Random(0);
const { learnt, fixed } = initNoiseModel(2, 4, random);
const WEIGHTS = {
  ...initPair(4, 2, 5, random),
  ...initNetwork("rowDiscriminator", [4, 5, 1], random),
  ...initNetwork("codeDiscriminator", [2, 5, 1], random),
  ...perturbed(learnt),
  ...fixed,
};
const [G, H, Dx, Dz] = ["generator", "encoder", "rowDiscriminator", "codeDiscriminator"]
  .map((name) => (row: number[]) => plainNetwork(WEIGHTS, name, row));
const squared = (a: number[], b: number[]) => sum(a.map((value, i) => (value - b[i]) ** 2));
const matrixOf = (rows: Rows) => (
  { rows: rows.length, columns: rows[0].length, values: Float32Array.from(rows.flat()) }
);
const loss = (of: (params: never, x: tf.Tensor2D, z: tf.Tensor2D) => tf.Scalar) =>
  valueOf(WEIGHTS, (params) => of(params as never, tf.tensor2d(X), tf.tensor2d(Z)));

/** σ(z), from the paper's formula and our floor on its precision. */
function sigma(z: number[]) {
  const [weight, centres, lambdas] = ["weight", "centres", "lambdas"]
    .map((name) => [...WEIGHTS[`noise/${name}`].values]);
  const v = lambdas.map((lambda, k) => Math.exp(-lambda * squared(z, centres.slice(2 * k))));
  return X[0].map((_, i) => (0.01 + sum(v.map((vk, k) => vk * weight[4 * k + i] ** 2))) ** -0.5);
}

function misfit(x: number[]) {
  const z = H(x);
  return sum(sigma(z).map((s, i) => (G(z)[i] - x[i]) ** 2 / s ** 2 / 2 + Math.log(s)));
}

Deno.test("roundtrip's losses are the sums of their parts", async () => {
  const off = (rows: Rows, D: typeof Dx, target: number) =>
    mean(rows.map((row) => (D(row)[0] - target) ** 2));
  assertNear(
    await loss(discriminatorsLoss),
    off(X, Dx, 1) + off(Z.map(G), Dx, 0) + off(Z, Dz, 1) + off(X.map(H), Dz, 0),
  );
  const cycles = mean(X.map((x) => squared(x, G(H(x))))) + mean(Z.map((z) => squared(z, H(G(z)))));
  assertNear(
    await loss((params, x, z) => pairLoss(params, x, z, { adversarial: 2, cycle: 10 })),
    2 * (off(Z.map(G), Dx, 1) + off(X.map(H), Dz, 1)) + 10 * cycles,
  );
});

Deno.test("for a linear generator, both densities are those of probabilistic PCA", async () => {
  const [loadings, spread] = [new Matrix(normalRows(2, 4, 3)), 0.5];
  const layer = (name: string, weight: Matrix) => ({
    [`${name}/0/weight`]: {
      shape: [weight.rows, weight.columns],
      values: Float32Array.from(weight.to1DArray()),
    },
    [`${name}/0/bias`]: { shape: [weight.columns], values: new Float32Array(weight.columns) },
  });
  const covariance = loadings.transpose().mmul(loadings).add(Matrix.eye(4).mul(spread ** 2));
  // The encoder misses the posterior's mean by a tenth, which both estimates must make up for.
  const encoder = inverse(covariance).mmul(loadings.transpose()).mul(0.9);
  const weights = { ...layer("generator", loadings), ...layer("encoder", encoder) };
  const exact = X.map((x) => {
    const distance = Matrix.rowVector(x).mmul(inverse(covariance)).dot(Matrix.rowVector(x));
    return -(4 * Math.log(2 * Math.PI) + Math.log(determinant(covariance)) + distance) / 2;
  });
  const near = await linearise(weights, matrixOf(X));
  assertNear([...laplaceLogDensity(near, spread)], exact);
  const proposals = drawProposals(4000, 2, new Random(1));
  assertNear([...await sampledLogDensity(weights, near, spread, proposals)], exact, 4e-3);
});

Deno.test("roundtrip picks σ by held-out likelihood, so it follows the table's noise", async () => {
  const sigmas = [];
  for (const noise of [0, 0.5]) {
    const draws = normalRows(300, 5, 1);
    const frame = numberFrame(300, 4, (row, column) => draws[row][4] + noise * draws[row][column]);
    const given = { width: 8, steps: 150, rate: 0.02, samples: 8 };
    sigmas.push((await fitWith(roundtrip, encode(fitEncoder(frame), frame), given)).sigma);
  }
  assert.ok(sigmas[0] <= 0.05 && sigmas[1] >= 0.2, `σ is ${sigmas}`);
});

Deno.test("invgan's losses are the sums of their parts", async () => {
  const divergence = sum([0, 1].map((i) => {
    const codes = X.map((x) => H(x)[i]);
    return (deviation(codes) ** 2 + mean(codes) ** 2 - 1) / 2 - Math.log(deviation(codes));
  }));
  assertNear(await loss(inferenceLoss), mean(X.map(misfit)) + divergence);
  assertNear(
    await loss((params, _, z) => inversionLoss(params, z)),
    mean(Z.map((z) => squared(z, H(G(z))))),
  );
});

Deno.test("invgan's score is eq. 4, with both Jacobians as finite differences give them", async () => {
  const scaling = { centres: new Float32Array(4), units: new Float32Array(4).fill(1) };
  const data = { rows: X.length, fields: [], inputs: matrixOf(X), cells: matrixOf(X) };
  for (const residual of [false, true]) {
    const wanted = X.map((x) => {
      const z = H(x);
      const [a, b] = [G, sigma].map((f) => new Matrix(differences(f, z)));
      const metric = a.mmul(a.transpose()).add(b.mmul(b.transpose())).add(Matrix.eye(2).mul(1e-4));
      return (squared(z, [0, 0]) + Math.log(determinant(metric))) / 2 + (residual ? misfit(x) : 0);
    });
    const state = { scaling, weights: WEIGHTS, residual, jacobian: true };
    assertNear([...(await invgan.score(state, data)).scores], wanted);
  }
});

Deno.test("a collapsed generator or encoder gets a message that says so", async () => {
  await checkNotCollapsed("invgan", WEIGHTS, matrixOf(X));
  for (const name of ["generator/2/weight", "encoder/2/weight"]) {
    const { shape, values } = WEIGHTS[name];
    const weights = { ...WEIGHTS, [name]: { shape, values: values.map((value) => value / 1e4) } };
    await assert.rejects(
      checkNotCollapsed("invgan", weights, matrixOf(X)),
      /collapsed.*invgan\.rate/,
    );
  }
});

Deno.test("k-means puts each centre at the mean of its group", () => {
  const points = matrixOf([[0], [1], [2], [10], [12]]);
  const { centres, distances } = kMeans(points, 2, new Random(0));
  assert.deepEqual([...centres.values.toSorted()], [1, 11]);
  assert.deepEqual([...distances], [1, 0, 1, 1, 1]);
});
