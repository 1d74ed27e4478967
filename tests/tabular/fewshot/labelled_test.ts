import assert from "node:assert/strict";
import type { Detector, Labels } from "../../../src/detector/contract.ts";
import { resolveOptions } from "../../../src/detector/options.ts";
import { profit } from "../../../src/icl/profit.ts";
import { takeEncoded } from "../../../src/encode/encoded.ts";
import { rowOf } from "../../../src/stats/matrix.ts";
import { argmax, mean, range } from "../../../src/stats/summary.ts";
import { anomalyShares, extratrees } from "../../../src/tabular/fewshot/extratrees.ts";
import { fewshot } from "../../../src/tabular/fewshot/fewshot.ts";
import { assertClose } from "../../engine/support/compare.ts";
import {
  encoded,
  FIVE,
  HARMLESS,
  numberFrame,
  precisionOnRest,
  twoOddities,
  WANTED,
} from "../../support/two_oddities.ts";

const table = encoded(twoOddities());

const cases = [
  [profit, { steps: 3 }],
  [extratrees, {}],
  [fewshot, {}],
  [fewshot, { metric: "mahalanobis", contrast: "difference" }],
] as [Detector, Record<string, number | string>][];

for (const [detector, set] of cases) {
  const name = `${detector.name} ${JSON.stringify(set)}`;
  const values = resolveOptions(detector.name, detector.options, set);
  const run = async (labels?: Labels, data = table) =>
    detector.score(await detector.fit(data, values, { seed: 0, clean: false, labels }), data);

  Deno.test(`${name} finds rows like the labelled ones, not merely odd ones, and says why`, async () => {
    const { scores, blame } = await run(FIVE);
    assert.ok(precisionOnRest(scores) > 0.9, `AP ${precisionOnRest(scores)}`);
    const named = mean([...range(WANTED)].map((row) => +(argmax(rowOf(blame, row)) === 1)));
    assert.ok(named >= 0.8, `x1 is blamed in ${named} of the rows`);
    assert.ok(precisionOnRest((await run({ anomalies: [0], normals: [] })).scores) > 0.5);
  });

  Deno.test(`${name} ignores the order of verdicts, and takes hundreds`, async () => {
    const { scores } = await run({ anomalies: [4, 2, 2, 0, 1, 3], normals: [] });
    assert.deepEqual(scores, (await run(FIVE)).scores);
    const rows = [...range(table.rows)];
    const all = await run({ anomalies: rows.slice(0, WANTED), normals: rows.slice(WANTED) });
    assert.ok(precisionOnRest(all.scores) > 0.95);
  });

  Deno.test(`${name} lowers rows like those marked normal`, async () => {
    // In a table this long, few harmless rows are among the presumed normal ones.
    const long = encoded(twoOddities(3000));
    const anomalies = [0, 1, 2, 20];
    const unseen = async (normals: number[]) => {
      const { scores } = await run({ anomalies, normals }, long);
      return mean(scores.subarray(32, HARMLESS)) - mean(scores.subarray(5, WANTED));
    };
    assert.ok(await unseen([21, 22, 23, 24, 25, 26, 27, 28, 29, 30]) < await unseen([]));
  });

  Deno.test(`${name} says what labels it needs`, async () => {
    await assert.rejects(run(), /needs at least one row labelled as an anomaly.*--labels/);
    await assert.rejects(run({ anomalies: [], normals: [1] }), /needs at least one/);
    const three = encoded(twoOddities(3));
    await assert.rejects(
      run({ anomalies: [0, 1, 2], normals: [] }, three),
      /Every row is labelled/,
    );
    assert.ok((await run({ anomalies: [0, 1], normals: [] }, three)).scores.every(Number.isFinite));
  });
}

Deno.test("the few-shot score matches one worked by hand", async () => {
  // The range is 16, so distances are in units of 4.
  const data = encoded(numberFrame(6, 1, (row) => [0, 2, 4, 8, 14, 16][row]));
  const set = { k: 1, contrast: "difference", pull: 0.5 };
  const labels = { anomalies: [4, 5], normals: [] };
  const state = await fewshot.fit(data, resolveOptions("fewshot", fewshot.options, set), {
    seed: 0,
    clean: false,
    labels,
  });
  const { scores } = await fewshot.score(state, data);
  const expected = [2 - 7.5, 2 - 6.5, 2 - 5.5, 4 - 3.5, 6 - 0.5, 8 - 0.5];
  scores.forEach((score, row) => assert.ok(Math.abs(score - expected[row] / 4) < 1e-5));
});

const fitTo = (detector, data, set, anomalies: number[]) =>
  detector.fit(data, resolveOptions(detector.name, detector.options, set), {
    seed: 0,
    clean: false,
    labels: { anomalies, normals: [] },
  });

Deno.test("by default, the few-shot score compares the distances' logarithms", async () => {
  const data = encoded(numberFrame(6, 1, (row) => [0, 2, 4, 8, 14, 16][row]));
  const { scores } = await fewshot.score(await fitTo(fewshot, data, { k: 1 }, [4, 5]), data);
  const distances = [[2, 15], [2, 13], [2, 11], [4, 7], [6, 1], [8, 1]];
  assertClose(scores, distances.map(([near, far]) => Math.log((near / 4 + 0.1) / (far / 4 + 0.1))));
});

Deno.test("the few-shot Mahalanobis metric counts a step off the data's line as larger", async () => {
  const cell = (row: number, column: number) =>
    row < 2 ? [[0, 0], [1, 1]][row][column] : Math.sin(row) + column * Math.cos(7 * row) / 20;
  const data = encoded(numberFrame(200, 2, cell));
  const offOverAlong = async (metric: string) => {
    const set = { metric, contrast: "difference", pull: 10 };
    const state = await fitTo(fewshot, data, set, [0]);
    const probes = takeEncoded(data, [0, 0]);
    [0.3, -0.3, 0.3, 0.3].forEach((step, at) => probes.inputs.values[at] += step);
    const { scores } = await fewshot.score(state, probes);
    return scores[0] / scores[1];
  };
  assert.ok(await offOverAlong("euclidean") < 1.2);
  assert.ok(await offOverAlong("mahalanobis") > 3);
});

Deno.test("extra trees score by the share of trees, and blame the splits that raised it", async () => {
  // Every tree sees one anomaly and three normal rows, and one split on x0 separates them.
  const data = encoded(numberFrame(7, 2, (row, column) => Number(row === 0 && column === 0)));
  const { scores, blame } = await extratrees.score(
    await fitTo(extratrees, data, { trees: 5 }, [0]),
    data,
  );
  assertClose(scores, [1, 0, 0, 0, 0, 0, 0]);
  assertClose(blame.values.subarray(0, 4), [1 - 1 / 4, 0, 0, 0]);
});

Deno.test("each extra tree draws its own normal rows, so a hidden anomaly misleads few", async () => {
  // Rows 1 to 20 are unlabelled copies of the anomaly. A tree that draws one gives them under 1.
  const data = encoded(numberFrame(400, 1, (row) => Number(row <= 20)));
  const state = await fitTo(extratrees, data, { normals: 8 }, [0]);
  const [score] = (await extratrees.score(state, data)).scores;
  // The mean of 1 / (1 + copies drawn), with copies near Binomial(8, 0.05).
  assert.ok(Math.abs(score - (1 - 0.95 ** 9) / (9 * 0.05)) < 0.05, `the score is ${score}`);
});

Deno.test("extra trees give the same scores without blame as with it", async () => {
  const state = await fitTo(extratrees, table, {}, [...FIVE.anomalies]);
  const { scores } = await extratrees.score(state, table);
  assert.deepEqual(anomalyShares(state, table.inputs), scores);
});

Deno.test("the few-shot score weighs the columns that set the labelled anomalies apart", async () => {
  const wide = encoded(twoOddities(400, 120));
  const precision = async (set) => {
    const state = await fitTo(fewshot, wide, set, [...FIVE.anomalies]);
    return precisionOnRest((await fewshot.score(state, wide)).scores);
  };
  const [weighted, even] = [await precision({}), await precision({ relevance: 0 })];
  assert.ok(weighted > 0.95 && even < weighted - 0.1, `${weighted} against ${even}`);
});

Deno.test("few-shot scores are finite where no column sets the anomalies apart", async () => {
  const data = encoded(numberFrame(9, 1, (row) => row === 0 ? 0 : (-1) ** row));
  const { scores } = await fewshot.score(await fitTo(fewshot, data, {}, [0]), data);
  assert.ok(scores.every(Number.isFinite) && argmax(scores) === 0);
});
