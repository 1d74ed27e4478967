import assert from "node:assert/strict";
import { determinant, Matrix as Table } from "ml-matrix";
import { evaluate } from "../../src/engine/evaluate.ts";
import { tf } from "../../src/engine/tf.ts";
import { toParams, toTensor, type Weights } from "../../src/engine/weights.ts";
import { fitWhitening } from "../../src/flows/fit_whitening.ts";
import { compose, type Layer } from "../../src/flows/layer.ts";
import { autoregressive } from "../../src/flows/layers/autoregressive.ts";
import { coupling } from "../../src/flows/layers/coupling.ts";
import { permutation } from "../../src/flows/layers/permutation.ts";
import { surjection } from "../../src/flows/layers/surjection.ts";
import { whitening } from "../../src/flows/layers/whitening.ts";
import { affine } from "../../src/flows/maps/affine.ts";
import { spline } from "../../src/flows/maps/spline.ts";
import { initNetworks, masksOf } from "../../src/flows/network.ts";
import { columnOf, type Matrix, rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean } from "../../src/stats/summary.ts";
import { assertGradients } from "../support/gradients.ts";
import { assertClose, drawRows, gaussian, scrambled } from "./support.ts";

const WIDTH = 4;
const SPLINE = spline({ bins: 4, bound: 3 });
const parts = (name: string, map = affine) => ({ name, width: WIDTH, hidden: [8, 8], map });

const BIJECTIONS: Record<string, Layer> = {
  "an affine coupling": coupling(parts("a")),
  "a spline coupling": coupling(parts("a", SPLINE), 3),
  "an affine autoregressive layer": autoregressive(parts("a")),
  "a spline autoregressive layer": autoregressive(parts("a", SPLINE)),
  "the whitening": whitening(WIDTH),
  "a composition": compose([
    autoregressive(parts("a")),
    permutation([2, 0, 3, 1]),
    coupling(parts("b", SPLINE)),
  ]),
};

/** Columns that share a factor, at different scales. */
function correlated(rows: number, columns: number, random: Random): Matrix {
  return drawRows(rows, () => {
    const factor = random.normal();
    return Array.from({ length: columns }, (_, i) => (1 + i % 3) * (factor + random.normal()) + i);
  });
}

async function weightsOf({ networks }: Layer, random: Random): Promise<Weights> {
  return {
    ...scrambled(initNetworks(networks, random), random),
    ...masksOf(networks),
    ...await fitWhitening(correlated(50, WIDTH, random), new Float32Array(WIDTH), random),
  };
}

/** The latent rows, and the sum of each row's terms. */
function forward(layer: Layer, weights: Weights, rows: Matrix): Promise<Matrix[]> {
  return evaluate(weights, [rows], (params, [x]) => {
    const { z, terms } = layer.forward({ params }, x);
    return [z, tf.addN(terms.map(({ values }) => tf.sum(values, 1)))];
  });
}

for (const [name, layer] of Object.entries(BIJECTIONS)) {
  Deno.test(`the inverse of ${name} inverts it`, async () => {
    const random = new Random(1);
    const weights = await weightsOf(layer, random);
    const x = gaussian(40, WIDTH, random, 2);
    const [z] = await forward(layer, weights, x);
    const [back] = await evaluate(weights, [z], (params, [z]) => [
      layer.inverse({ params }, z, random),
    ]);
    assert.notDeepEqual(z.values, x.values);
    assertClose(back.values, x.values, 1e-3);
  });

  Deno.test(`the log-determinant of ${name} is that of its numerical Jacobian`, async () => {
    const random = new Random(2);
    const weights = await weightsOf(layer, random);
    const step = 1e-3;
    for (let trial = 0; trial < 4; trial++) {
      const x = [...gaussian(1, WIDTH, random).values];
      const moved = (by: number) =>
        forward(layer, weights, drawRows(WIDTH, (i) => x.with(i, x[i] + by)));
      const [[up], [down], [, logDet]] = [await moved(step), await moved(-step), await moved(0)];
      const slopes = up.values.map((value, at) => (value - down.values[at]) / (2 * step));
      const jacobian = Table.from1DArray(WIDTH, WIDTH, slopes);
      assertClose([logDet.values[0]], [Math.log(Math.abs(determinant(jacobian)))], 5e-3);
    }
  });
}

Deno.test("a surjection undoes its inverse, which draws the dropped columns afresh", async () => {
  const random = new Random(3);
  const layer = surjection(parts("a", SPLINE), 3);
  const weights = await weightsOf(layer, random);
  const z = drawRows(30, () => [0.3, -1, 2]);
  const [x] = await evaluate(weights, [z], (params, [z]) => [layer.inverse({ params }, z, random)]);
  assert.ok(deviation(columnOf(x, 3)) > 0.1);
  assertClose((await forward(layer, weights, x))[0].values, z.values, 1e-3);
});

Deno.test("every weight of a mixed flow gets the gradient that differences give", async () => {
  const random = new Random(4);
  const layer = compose([BIJECTIONS["a composition"], surjection(parts("c"), 2)]);
  const rows = gaussian(6, WIDTH, random);
  await assertGradients(scrambled(initNetworks(layer.networks, random), random), (learnt) => {
    const params = { ...learnt, ...toParams(masksOf(layer.networks)) };
    const { z, terms } = layer.forward({ params }, toTensor(rows));
    return tf.addN([tf.square(z), ...terms.map(({ values }) => values)].map((t) => tf.mean(t)));
  }, { probes: 2, step: 4e-3 });
});

Deno.test("terms are traced back to their inputs through permutations and drops", async () => {
  const layer = compose([permutation([2, 0, 3, 1]), surjection(parts("a"), 3, 1)]);
  const random = new Random(5);
  await evaluate(await weightsOf(layer, random), [gaussian(1, WIDTH, random)], (params, [x]) => {
    const { z, sources, terms } = layer.forward({ params }, x);
    assert.deepEqual(sources, [2, 0, 3]);
    assert.deepEqual(terms.map(({ kind, inputs }) => [kind, inputs]), [
      ["volume", [2]],
      ["density", [1]],
    ]);
    return [z];
  });
});

for (const width of [5, 130]) {
  Deno.test(`whitening ${width} columns leaves them standard and uncorrelated`, async () => {
    const random = new Random(6);
    const rows = correlated(2000, width, random);
    const weights = await fitWhitening(rows, new Float32Array(width), random);
    const [z] = await forward(whitening(width), weights, rows);
    for (let column = 0; column < 5; column++) {
      assertClose([mean(columnOf(z, column)), deviation(columnOf(z, column))], [0, 1], 0.05);
    }
    const products = Array.from(
      { length: z.rows },
      (_, row) => rowOf(z, row)[0] * rowOf(z, row)[1],
    );
    assertClose([mean(products)], [0], 0.05);
  });
}
