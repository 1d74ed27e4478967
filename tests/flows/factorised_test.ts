/** The parts that `made` and `graph` share. */
import assert from "node:assert/strict";
import { evaluate } from "../../src/engine/evaluate.ts";
import { tf } from "../../src/engine/tf.ts";
import { toTensor } from "../../src/engine/weights.ts";
import { edgesOption, parseEdges } from "../../src/flows/factorised/edges.ts";
import { logLikelihoods, mapped, mixture } from "../../src/flows/factorised/heads.ts";
import { chowLiuTree, mutualInformation } from "../../src/flows/factorised/information.ts";
import { fitLayout, layoutRows } from "../../src/flows/factorised/layout.ts";
import { excessSurprises, fitScoring, rowScores } from "../../src/flows/factorised/scores.ts";
import { affine } from "../../src/flows/maps/affine.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { sum } from "../../src/stats/summary.ts";
import { finish } from "../../src/work.ts";
import { assertGradients } from "../support/gradients.ts";
import { encoded, numberFrame } from "../support/two_oddities.ts";
import { affineOf, assertClose, categoryColumn, drawRows, gaussian, logNormal } from "./support.ts";

Deno.test("a mixture's log-density is that of its weighted Gaussians, column by column", async () => {
  const random = new Random(1);
  const [x, theta] = [gaussian(1, 2, random), gaussian(1, 12, random)];
  const [found] = await evaluate(
    {},
    [x, theta],
    (_, [x, theta]) => [mixture(2).logDensity(x, theta)],
  );
  const wanted = [0, 1].map((column) => {
    const [logit0, logit1, shift0, shift1, raw0, raw1] = theta.values.filter((_, i) =>
      i % 2 === column
    );
    const share = 1 / (1 + Math.exp(logit1 - logit0));
    const density = (start, shift, raw) => {
      const { y, logSlope } = affineOf(x.values[column] - start, [shift, raw]);
      return Math.exp(logNormal(y) + logSlope);
    };
    return Math.log(
      share * density(-0.67449, shift0, raw0) + (1 - share) * density(0.67449, shift1, raw1),
    );
  });
  assertClose(found.values, wanted, 1e-4);
  const weights = { theta: { shape: [1, 12], values: theta.values } };
  await assertGradients(weights, ({ theta }) => tf.sum(mixture(2).logDensity(toTensor(x), theta)));
});

Deno.test("a level and a gap have softmax likelihoods, and a missing value has none", async () => {
  const { columns } = numberFrame(8, 1, (row) => row < 2 ? NaN : row);
  const kind = categoryColumn("kind", ["a", "a", "a", "a", "a", "b", "b", "b"]);
  const data = encoded({ rows: 8, columns: [...columns, kind] });
  const layout = fitLayout(data, 0.1, new Random(0));
  assert.deepEqual(layout.heads.map(({ classes }) => classes), [0, 2, 3]);
  const rows = layoutRows(layout, data);
  const thetas = [[0.5, 0.2], [1, 0], [0, 2, 0]].map((theta) => drawRows(8, () => theta));
  const [found] = await evaluate({}, [...rows, ...thetas], (_, [inputs, codes, ...thetas]) => [
    logLikelihoods(layout, mapped(affine), thetas, [inputs, codes]),
  ]);

  const logShare = (odds, chosen) => Math.log(odds[chosen] / sum(odds));
  const [gaps, levels] = [[2.5 * Math.E, 6.5], [5.5, 3.5 * Math.E ** 2, 0.05]];
  assertClose(rowOf(found, 0), [0, logShare(gaps, 0), logShare(levels, 0)], 1e-5);
  const { y, logSlope } = affineOf(rowOf(rows[0], 7)[0], [0.5, 0.2]);
  assertClose(
    rowOf(found, 7),
    [logNormal(y) + logSlope, logShare(gaps, 1), logShare(levels, 1)],
    1e-5,
  );
});

Deno.test("a score adds up all of each cell's surprise, or only what is beyond the ordinary", () => {
  const training = drawRows(2, (row) => [row, 4 * row]);
  const surprises = drawRows(1, () => [20.5, 2]);
  const scoreBy = (name) => {
    const scoring = fitScoring(name, training);
    return rowScores(scoring, surprises, excessSurprises(scoring, surprises));
  };
  assertClose(scoreBy("likelihood"), [22.5], 1e-6);
  assertClose(scoreBy("excess"), [17 + Math.log1p(Math.exp(-3))], 1e-6);
});

Deno.test("the Chow–Liu tree of a chain is the chain, even through a link with no correlation", () => {
  const random = new Random(2);
  const chains = Array.from({ length: 2000 }, () => {
    const first = random.normal();
    const second = first + 0.5 * random.normal();
    const third = Math.abs(second) + 0.3 * random.normal();
    return [third, first, third + 0.3 * random.normal(), second, random.normal()];
  });
  const data = encoded(numberFrame(2000, 5, (row, column) => chains[row][column]));
  const information = finish(mutualInformation(data, fitLayout(data, 0.1, random), random));
  const edges = chowLiuTree(information).slice(1, 4).map(({ node, parent }) =>
    [node, parent].sort()
  );
  assert.deepEqual(edges.sort(), [[0, 2], [0, 3], [1, 3]]);
  assertClose(rowOf(information, 4), [0, 0, 0, 0, 0], 0.012);
  // Two normal columns with this correlation share 0.80 nats, and ten bins lose a little of it.
  assertClose([rowOf(information, 1)[3]], [0.72], 0.04);
});

Deno.test("a graph is read in column names, whatever they contain", () => {
  const columns = ["a+b", "time: start", "c", "d"];
  const parse = (edges) => parseEdges("graph.edges", edges, columns);
  assert.deepEqual(parse("c: a+b + time: start; time: start:d;"), [[], [3], [0, 1], []]);
  assert.deepEqual(parse("c+d:a+b"), [[], [], [0], [0]]);
  assert.deepEqual(parse("none"), [[], [], [], []]);
  assert.throws(() => parse("c:time: stat"), /graph.edges names "time: stat".*"time: start"\?/);
  assert.throws(() => parse("c:c"), /links "c" to itself/);
  assert.equal(edgesOption("").parse("c>d"), undefined);
});
