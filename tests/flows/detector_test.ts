import assert from "node:assert/strict";
import { type OptionValue, resolveOptions } from "../../src/detector/options.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { buildFlow } from "../../src/flows/build.ts";
import { masksOf } from "../../src/flows/network.ts";
import { flow } from "../../src/flows/detector.ts";
import { rowOf, zeros } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, mean } from "../../src/stats/summary.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import type { Frame } from "../../src/schema/frame.ts";
import { numberFrame } from "../support/two_oddities.ts";

async function fitted(frame: Frame, set: Record<string, OptionValue> = {}, context?: string[]) {
  const encoder = fitEncoder(frame, { context });
  const values = resolveOptions("flow", flow.options, set);
  const state = await flow.fit(encode(encoder, frame), values, { seed: 0, clean: true });
  return { state, score: (rows: Frame) => flow.score(state, encode(encoder, rows)) };
}

/** In every test table, the anomalies are the odd-numbered rows. */
function auroc(scores: Float32Array): number {
  return rankingQuality(scores, scores.map((_, row) => row % 2)).auroc;
}

for (
  const [score, low, high] of [["likelihood", 0, 0.05], ["dose", 0.95, 1], [
    "combined",
    0.85,
    1,
  ]] as const
) {
  Deno.test(`half the spread in 100 dimensions: ${score} has AUROC ${low} to ${high}`, async () => {
    const random = new Random(1);
    const model = await fitted(numberFrame(1500, 100, () => random.normal()), { score });
    const rows = numberFrame(300, 100, (row) => random.normal() * (row % 2 ? 0.5 : 1));
    const area = auroc((await model.score(rows)).scores);
    assert.ok(area >= low && area <= high, `AUROC is ${area}`);
  });
}

const STORES = ["north", "south", "east", "west", "new"];

/** Six columns, of which x2 follows the store. `label` can give a row another store's name. */
function stores(rows: number, seed: number, label = (store: number, _row: number) => store): Frame {
  const random = new Random(seed);
  const own = Int32Array.from({ length: rows }, () => random.integer(4));
  const { columns } = numberFrame(
    rows,
    6,
    (row, column) => random.normal() + (column === 2 ? 4 * own[row] : 0),
  );
  const store = { role: "category", name: "store", codes: own.map(label), levels: STORES } as const;
  return { rows, columns: [...columns, store] };
}

Deno.test("context", async (t) => {
  const training = stores(1500, 1);
  const specialist = await fitted(training, {}, ["store"]);
  const unlabelled = (frame: Frame): Frame => ({ ...frame, columns: frame.columns.slice(0, -1) });
  const generalist = await fitted(unlabelled(training));
  const swapped = stores(600, 2, (store, row) => row % 2 ? (store + 1 + row % 3) % 4 : store);
  const { scores, blame } = await specialist.score(swapped);

  await t.step("finds rows under the wrong group, which are ordinary overall", async () => {
    assert.ok(auroc(scores) > 0.95, `AUROC is ${auroc(scores)}`);
    assert.ok(auroc((await generalist.score(unlabelled(swapped))).scores) < 0.6);
  });

  await t.step("blames the column that does not fit the group", () => {
    const named = scores.map((_, row) => Number(argmax(rowOf(blame, row)) === 2));
    assert.ok(mean(named.filter((_, row) => row % 2)) > 0.9);
  });

  await t.step("leaves the generalist's weights as they were", () => {
    for (const [name, weight] of Object.entries(generalist.state.flow.weights)) {
      assert.deepEqual(specialist.state.flow.weights[name], weight, name);
    }
  });

  await t.step("judges an unseen group as the generalist does", async () => {
    const rows = stores(50, 3, () => STORES.indexOf("new"));
    const [own, general] = [await specialist.score(rows), await generalist.score(unlabelled(rows))];
    own.scores.forEach((score, row) => assert.ok(Math.abs(score - general.scores[row]) < 1e-3));
  });
});

Deno.test("context alone leaves nothing to judge", async () => {
  const frame = stores(20, 1);
  const only = { ...frame, columns: frame.columns.slice(-1) };
  await assert.rejects(fitted(only, {}, ["store"]), /Every column is context/);
});

Deno.test("ties, counts, constants and copies do not drown a shift in another column", async () => {
  const random = new Random(4);
  const table = (rows: number, shift: number): Frame => {
    const cells = Array.from({ length: rows }, (_, row) => {
      const copied = random.normal();
      const mostlyZero = random.uniform() < 0.8 ? 0 : Math.exp(random.normal());
      const shifted = random.normal() + shift * (row % 2);
      return [shifted, random.integer(2), random.integer(5), mostlyZero, 7, copied, 2 * copied];
    });
    return numberFrame(rows, 7, (row, column) => cells[row][column]);
  };
  const { scores } = await (await fitted(table(1500, 0), { steps: 500 })).score(table(400, 6));
  assert.ok(auroc(scores) > 0.95, `AUROC is ${auroc(scores)}`);
  assert.ok(Math.min(...scores) > -3, `the likeliest row has log-density ${-Math.min(...scores)}`);
});

for (const width of [1, 2]) {
  Deno.test(`a table of width ${width} has its gap between two clusters found`, async () => {
    const random = new Random(5);
    const cell = (row: number) => random.normal() + (row % 4 ? 6 : -6);
    const model = await fitted(numberFrame(800, width, cell));
    const rows = numberFrame(200, width, (row) => row % 2 ? random.normal() : cell(row));
    assert.ok(auroc((await model.score(rows)).scores) > 0.95);
  });
}

Deno.test("the default flow drops a quarter of the columns, and a bijective one keeps all", async () => {
  const random = new Random(6);
  const frame = numberFrame(50, 8, () => random.normal());
  for (const [set, wanted] of [[{}, 6], [{ architecture: "bijective" }, 8]]) {
    const { plan, weights } = (await fitted(frame, { ...set, steps: 1 })).state.flow;
    const layer = buildFlow(plan);
    const [latents] = await evaluate(
      { ...weights, ...masksOf(layer.networks) },
      [zeros(1, 8)],
      (params, [x]) => [layer.forward({ params }, x).z],
    );
    assert.equal(latents.columns, wanted);
  }
});

Deno.test("the paper's flow has ten layers, two of them surjections, and scores", async () => {
  const random = new Random(6);
  const model = await fitted(numberFrame(20, 4, () => random.normal()), {
    architecture: "paper",
    steps: 2,
  });
  const kinds = model.state.flow.plan.layers.map(({ kind }) => kind).filter((kind) =>
    kind !== "permutation"
  );
  assert.equal(kinds.length, 10);
  assert.deepEqual([kinds.indexOf("surjection"), kinds.lastIndexOf("surjection")], [2, 7]);
  const rows = numberFrame(10, 4, (row) => random.normal() + 8 * (row % 2));
  assert.equal(auroc((await model.score(rows)).scores), 1);
});

Deno.test("held-out rows end training that has nothing more to learn", async () => {
  const random = new Random(7);
  const frame = numberFrame(100, 10, () => random.normal());
  let last = 0;
  await flow.fit(
    encode(fitEncoder(frame), frame),
    resolveOptions("flow", flow.options, { steps: 600 }),
    {
      seed: 0,
      clean: true,
      onProgress: ({ step }) => last = step,
    },
  );
  assert.ok(last > 0 && last < 300, `it ran ${last} steps`);
});
