import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, mean } from "../../src/stats/summary.ts";
import { cells } from "../../src/tabular/cells/cells.ts";
import { iforest } from "../../src/tabular/iforest.ts";
import { knn } from "../../src/tabular/knn/knn.ts";
import { otherNeighbours } from "../../src/tabular/knn/neighbours.ts";
import { shrunkCovariance } from "../../src/tabular/knn/covariance.ts";
import { encoded, numberFrame } from "../support/two_oddities.ts";

async function selfScores(detector, data, given = {}) {
  const values = resolveOptions(detector.name, detector.options, given);
  return detector.score(await detector.fit(data, values, { seed: 0, clean: false }), data);
}

function randomMatrix(rows, columns, seed) {
  const random = new Random(seed);
  return { rows, columns, values: new Float32Array(rows * columns).map(() => random.normal()) };
}

/** x1 follows x0 closely, but for row 0, in which each of the two is ordinary by itself. */
function brokenPair() {
  const random = new Random(2);
  const base = Array.from({ length: 600 }, () => random.normal());
  return encoded(numberFrame(600, 4, (row, column) => {
    if (column > 1) return random.normal();
    return row === 0 ? [0.3, -1][column] : base[row] + 0.05 * random.normal();
  }));
}

Deno.test("kNN finds the neighbours that a plain search finds, never the row itself", async () => {
  const rows = randomMatrix(700, 7, 1);
  const found = await otherNeighbours(rows, rows, 3);
  for (const row of [0, 350, 699]) {
    const distance = (other) =>
      Math.hypot(...rowOf(rows, row).map((v, i) => v - rowOf(rows, other)[i]));
    const nearest = [...Array(700).keys()].sort((a, b) => distance(a) - distance(b)).slice(1, 4);
    assert.deepEqual(new Set(found.rows.subarray(3 * row, 3 * row + 3)), new Set(nearest));
  }
});

Deno.test("a copy of a row is its neighbour", async () => {
  const rows = { rows: 3, columns: 1, values: Float32Array.of(1, 1, 5) };
  assert.deepEqual([...(await otherNeighbours(rows, rows, 1)).distances], [0, 0, 4]);
});

Deno.test("the shrunk covariance matches scikit-learn's Ledoit-Wolf estimate", async () => {
  const values = Float32Array.of(2, 1, -2, -1, 1, 2, -1, -2, 3, 2, -3, -2, 0, 1, 0, -1);
  const { values: covariance } = await shrunkCovariance({ rows: 8, columns: 2, values });
  [3.384615, 1.923077, 1.923077, 2.615385].forEach((expected, i) =>
    assert(Math.abs(covariance[i] - expected) < 1e-5)
  );
});

Deno.test("Mahalanobis distance sees a broken correlation that Euclidean distance misses", async () => {
  const data = brokenPair();
  assert.equal(argmax((await selfScores(knn, data, { metric: "mahalanobis" })).scores), 0);
  assert.notEqual(argmax((await selfScores(knn, data)).scores), 0);
});

Deno.test("the forest gives typical rows under a half, and blames the far cell", async () => {
  const random = new Random(4);
  const data = encoded(
    numberFrame(500, 3, (row, column) => row === 0 && column === 2 ? 12 : random.normal()),
  );
  const { scores, blame } = await selfScores(iforest, data);
  assert(mean(scores) > 0.4 && mean(scores) < 0.5 && scores[0] > 0.6);
  assert.equal(argmax(rowOf(blame, 0)), 2);
});

Deno.test("cells finds the one wrong cell, and says what it expected", async () => {
  const data = brokenPair();
  const { scores, blame, expected } = await selfScores(cells, data);
  assert.equal(argmax(scores), 0);
  assert.equal(argmax(rowOf(blame, 0)), 1);
  assert(Math.abs(rowOf(expected, 0)[1] - rowOf(data.cells, 0)[0]) < 0.25);
});

Deno.test("cells never predicts a cell from its own row", async () => {
  const random = new Random(5);
  const data = encoded(numberFrame(800, 3, () => random.normal()));
  const { expected } = await selfScores(cells, data);
  const agreement = mean(data.cells.values.map((value, at) => value * expected.values[at]));
  assert(Math.abs(agreement) < 0.05, `${agreement}`);
});

Deno.test("kNN's trimming keeps a cluster of anomalies from being each other's neighbours", async () => {
  const random = new Random(6);
  const data = encoded(
    numberFrame(600, 3, (row) => row < 75 ? 6 + 0.3 * random.normal() : random.normal()),
  );
  const excess = async (given) => {
    const { scores } = await selfScores(knn, data, given);
    return mean(scores.subarray(0, 75)) / mean(scores.subarray(75));
  };
  assert(await excess({ trim: 0 }) < 1.5);
  assert(await excess({}) > 4);
});

Deno.test("an outlier does not shrink kNN's unit for its column", async () => {
  const random = new Random(7);
  const data = encoded(
    numberFrame(400, 2, (row, column) => row + column === 0 ? 1e6 : random.normal()),
  );
  const { scaling: { units } } = await knn.fit(data, resolveOptions("knn", knn.options), {
    seed: 0,
    clean: false,
  });
  assert(units[0] / units[1] < 1.3, `${units}`);
});
