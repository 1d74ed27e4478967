import assert from "node:assert/strict";
import { runExperiment } from "../../src/evaluation/experiment.ts";
import { plantFaults } from "../../src/evaluation/plant.ts";
import { drawSplit } from "../../src/evaluation/protocols.ts";
import { cellTexts, toTable } from "../../src/io/rows.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { f1AtTrueCount } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { sum } from "../../src/stats/summary.ts";
import { readText, scratch, times } from "../io/support.ts";

Deno.test("F1 flags as many rows as there are anomalies, and gives ties no luck", () => {
  assert.equal(f1AtTrueCount([9, 8, 7, 1], [1, 0, 1, 0]), 0.5);
  assert.equal(f1AtTrueCount([9, 5, 5, 5, 5], [1, 1, 0, 0, 0]), (1 + 1 / 4) / 2);
});

Deno.test("a protocol trains on its share of each kind, and tests on the other rows", () => {
  const truth = Int8Array.from(times(111, (row) => row < 10 ? 1 : row < 110 ? 0 : -1));
  const kinds = (rows) => [0, 1].map((kind) => rows.filter((row) => truth[row] === kind).length);
  const clean = drawSplit("clean", truth, 5, new Random(0));
  assert.deepEqual([kinds(clean.training), kinds(clean.test)], [[50, 0], [50, 10]]);
  const few = drawSplit("few", truth, 5, new Random(0));
  assert.deepEqual([kinds(few.training), kinds(few.test)], [[70, 7], [30, 3]]);
  assert.deepEqual(few.labelled.map((place) => truth[few.training[place]]), [1, 1, 1, 1, 1]);
  assert.equal(new Set([...few.training, ...few.test]).size, 111);
  assert.throws(() => drawSplit("few", Int8Array.of(0, 0, 0, 1), 5, new Random(0)), /2 anomalies/);
});

function changesIn(table, seed) {
  const planted = plantFaults(table, profileTable(table), seed);
  const changes = times(table.numCols, (column) => {
    const [before, after] = [table, planted.table].map((one) => cellTexts(one, column));
    return times(table.numRows, (row) => ({ row, column, before: before(row), after: after(row) }));
  }).flat().filter(({ before, after }) => before !== after);
  assert.deepEqual(
    changes.map(({ row }) => row).sort((a, b) => a - b),
    times(table.numRows, (row) => row).filter((row) => planted.truth[row] === 1),
  );
  return changes;
}

Deno.test("each planted fault changes one cell, in the column's own notation", async () => {
  const lines = times(300, (i) => `${i * 37 % 101},${10 + i % 83} kg;${["north", "south"][i % 2]}`);
  const changes = changesIn(await readText(["weight;side", ...lines].join("\n")), 1);
  const numberOf = (text) => parseFloat(text.replace(",", "."));
  assert.deepEqual([0, 1].map((at) => changes.filter(({ column }) => column === at).length), [
    6,
    6,
  ]);
  for (const { column, before, after } of changes) {
    if (column === 1) assert.equal(after.length, 4);
    else {assert(
        /^\d+,00 kg$/.test(after) && Math.abs(numberOf(after) / numberOf(before) - 100) < 1e-9,
        after,
      );}
  }
});

Deno.test("typed numbers stay numbers, and a table with nothing to corrupt is refused", () => {
  const typed = toTable(times(200, (i) => ({ a: i * 37 % 101 / 8, b: i * 37 % 101 * 3 + i % 2 })));
  assert.equal(changesIn(typed, 2).length, 12);
  const flags = toTable(times(50, (i) => ({ on: i % 2 })));
  assert.throws(() => plantFaults(flags, profileTable(flags), 0), /--truth/);
});

Deno.test("a long experiment is announced after its pilots, from their pace", async () => {
  const [notes, { now }] = [[], performance];
  using folder = scratch();
  const folders = [];
  let clock = 0;
  // A step takes a second of this clock.
  const runs = [3600, 7200, 10_800].map((steps) => ({
    kind: "one",
    size: steps,
    measure({ signal, onProgress, checkpoint }) {
      folders.push(checkpoint);
      for (let step = 1; step <= steps; step++) {
        clock += 1000;
        onProgress?.({ phase: "fit", method: "m", step, steps });
        if (signal?.aborted) return Promise.reject(signal.reason);
      }
      return Promise.resolve({ auroc: 1, ap: 1, f1: 1 });
    },
  }));
  performance.now = () => clock;
  const outcomes = await runExperiment(runs, {
    checkpoint: folder.path,
    onNote: (note) => notes.push([note, clock]),
  })
    .finally(() => performance.now = now);
  assert.match(notes[0][0], /about 6 hours, for 3 runs. If it is stopped/);
  assert.deepEqual(folders, [undefined, undefined, ...times(3, () => folder.path)]);
  assert(notes[0][1] <= 10_000);
  assert.equal(sum(outcomes.map(({ seconds }) => seconds)), 6 * 3600);
});
