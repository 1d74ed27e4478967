import assert from "node:assert/strict";
import type { Detector, Labels } from "../../../src/detector/contract.ts";
import { resolveOptions } from "../../../src/detector/options.ts";
import { profit } from "../../../src/icl/profit.ts";
import { rowOf } from "../../../src/stats/matrix.ts";
import { argmax, mean, range } from "../../../src/stats/summary.ts";
import { extratrees } from "../../../src/tabular/fewshot/extratrees.ts";
import { fewshot } from "../../../src/tabular/fewshot/fewshot.ts";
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
