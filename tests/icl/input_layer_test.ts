import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { multiply } from "../../src/engine/multiply.ts";
import { ensembleOdds } from "../../src/icl/ensemble.ts";
import { expand, FEATURES, fitFeatureScaler } from "../../src/icl/network/features.ts";
import { blameInputs, cellsOf, MAX_RESIDUALS } from "../../src/icl/network/input_layer.ts";
import { profit } from "../../src/icl/profit.ts";
import { trainResiduals } from "../../src/icl/proxy/regression.ts";
import { proxySource } from "../../src/icl/proxy/source.ts";
import { columnOf, rowOf, zeros } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, deviation, dot, mean, range } from "../../src/stats/summary.ts";
import { type Encoded, takeEncoded } from "../../src/encode/encoded.ts";
import { assertClose } from "../engine/support/compare.ts";
import { encoded, FIVE, numberFrame } from "../support/two_oddities.ts";

const [ROWS, BROKEN] = [600, 20];
const random = new Random(0);
const draws = Array.from({ length: ROWS }, () => Array.from({ length: 6 }, () => random.normal()));
/** How far column 2 is from the sum of columns 0 and 1. In the first rows it is far, either way. */
const remainders = draws.map((own, row) => 0.05 * own[2] + (row < BROKEN ? (-1) ** row * 0.6 : 0));
const totals = encoded(numberFrame(ROWS, 6, (row, column) => {
  const own = draws[row];
  return column === 2 ? own[0] + own[1] + remainders[row] : own[column];
}));

async function layerOf(table: Encoded, steps = 300) {
  const source = await proxySource(table, new Random(0));
  const residuals = await trainResiduals(source, steps, new Random(0), {});
  return { scaler: source.scaler, residuals };
}

Deno.test("a total's residual is what its parts leave, in standard units", async () => {
  const layer = await layerOf(totals);
  const cells = await cellsOf(layer, totals.inputs);
  assert.equal(cells.columns, (6 + 6 + 1) * FEATURES);
  const found = columnOf(cells, (6 + layer.residuals.targets.indexOf(2)) * FEATURES);
  const correlation = dot(found, remainders) / ROWS / deviation(found) / deviation(remainders);
  assert.ok(correlation > 0.9, `${correlation}`);
  assert.ok(Math.abs(mean(found)) < 0.05 && Math.abs(deviation(found) - 0.9) < 0.15);
});

Deno.test("a wide table gets residuals for the fields that others predict", async () => {
  const noise = Array.from({ length: 200 * 50 }, () => random.normal());
  // The last ten columns are five pairs of twins.
  const twin = (column: number) => column < 40 ? column : column - column % 2;
  const table = encoded(numberFrame(200, 50, (row, column) => noise[row * 50 + twin(column)]));
  const { targets } = (await layerOf(table, 1)).residuals;
  assert.equal(targets.length, MAX_RESIDUALS);
  assert.ok(targets.subarray(0, 10).every((input) => input >= 40));
});

Deno.test("fine-tuning finds rows that break a relation as the labelled ones do, and blames it", async () => {
  const scoresWith = async (set: Record<string, number>) => {
    const values = resolveOptions("profit", profit.options, { child: "generated", ...set });
    const ensemble = await profit.fit(totals, values, { seed: 0, clean: false, labels: FIVE });
    const result = await profit.score(ensemble, totals);
    assertClose(await ensembleOdds(ensemble, totals.inputs), result.scores);
    const rest = result.scores.slice(5);
    return { ...result, ...rankingQuality(rest, rest.map((_, at) => Number(at + 5 < BROKEN))) };
  };
  const [tuned, without] = [
    await scoresWith({ steps: 1 }),
    await scoresWith({ steps: 1, residuals: 0 }),
  ];
  assert.ok(tuned.ap > 0.9 && without.ap < 0.4, `${tuned.ap} against ${without.ap}`);
  for (let row = 0; row < BROKEN; row++) assert.ok(argmax(rowOf(tuned.blame!, row)) <= 2);
});

Deno.test("without the proxy tasks, the input layer is trained only on request", async () => {
  const hasLayer = async (set: Record<string, number | string>) => {
    const values = resolveOptions("profit", profit.options, { supports: 1, ...set });
    return "residuals" in await profit.fit(totals, values, { seed: 0, clean: false, labels: FIVE });
  };
  for (const untuned of [{ steps: 0 }, { child: "fixed" }]) {
    assert.equal(await hasLayer(untuned), false);
    assert.equal(await hasLayer({ ...untuned, residuals: 2 }), true);
  }
});

Deno.test("blame for a residual goes to its input, and for the row's error by squared residuals", () => {
  const scaler = fitFeatureScaler(zeros(1, 3));
  const residuals = {
    targets: Uint32Array.of(2, 0),
    weight: zeros(12, 2),
    bias: new Float32Array(2),
    scaler,
  };
  const row = (firsts: number[]) => {
    const values = Float32Array.from(firsts.flatMap((first) => [first, 0, 0, 0]));
    return { rows: 1, columns: values.length, values };
  };
  // The effects are 1, −1 and 0 for the inputs, 3 and 0 for the residuals, and 10 for the error.
  const blame = blameInputs(
    { scaler, residuals },
    row([1, 1, 1, 3, -1, 2]),
    row([1, -1, 0, 1, 0, 5]),
  );
  assertClose(blame.values, [1 + 1, 0, 3 + 9]);
});

Deno.test("in a short, wide table, new rows have residuals of the size that old ones had", async () => {
  const random = new Random(2);
  const all = encoded(numberFrame(400, 40, () => random.normal()));
  const [old, fresh] = [range(100), range(400).subarray(100)].map((rows) => takeEncoded(all, rows));
  const source = await proxySource(old, random);
  const { weight, bias } = await trainResiduals(source, 300, random, {});
  const errors = await multiply(expand(source.scaler, fresh.inputs), weight);
  const spread = deviation(errors.values.map((error, at) => error + bias[at % bias.length]));
  assert.ok(spread < 1.4, `they are ${spread} times as large`);
});
