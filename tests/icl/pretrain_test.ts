import assert from "node:assert/strict";
import type { Weights } from "../../src/engine/weights.ts";
import { heldOutBatches, heldOutPrecision } from "../../scripts/pretrain/held_out.ts";
import { initHypernetwork } from "../../src/icl/network/hypernetwork.ts";
import { fromStored, pretrainedWeights, toStored } from "../../src/icl/pretrained.ts";
import { plantFaults } from "../../scripts/pretrain/prior/faults.ts";
import { ruleLabels } from "../../scripts/pretrain/prior/rules.ts";
import { tieColumns } from "../../scripts/pretrain/prior/relations.ts";
import { withResiduals } from "../../scripts/pretrain/prior/residuals.ts";
import { expand, FEATURES, fitFeatureScaler } from "../../src/icl/network/features.ts";
import { columnOf, rowOf } from "../../src/stats/matrix.ts";
import { syntheticTable } from "../../scripts/pretrain/prior/table.ts";
import { priorBatches } from "../../scripts/pretrain/prior/tasks.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, dot, mean, sum } from "../../src/stats/summary.ts";

Deno.test("the prior's tables are finite and have every class, the second of two being rare", () => {
  const random = new Random(0);
  for (let draw = 0; draw < 90; draw++) {
    const { cells, members } = syntheticTable(2 + random.integer(20), 2 + draw % 9, random);
    const counts = members.map(({ length }) => length);
    assert.ok(cells.values.every(Number.isFinite));
    assert.equal(sum(counts), cells.rows);
    assert.ok(Math.min(...counts) >= 10 && counts[1] < cells.rows / 2);
  }
});

Deno.test("a batch depends on the seed and the step, not on the batches before it", () => {
  const batchAt = priorBatches(3);
  const earlier = batchAt(4);
  assert.deepEqual(batchAt(20), priorBatches(3)(20));
  assert.deepEqual(batchAt(500), priorBatches(3)(500));
  assert.notDeepEqual(batchAt(20), earlier);
  assert.notDeepEqual(priorBatches(4)(4), earlier);
});

Deno.test("the shipped weights beat untrained ones on tables that they never saw", async () => {
  const [shipped, untrained] = [await pretrainedWeights(), initHypernetwork(new Random(0))];
  const shapes = (weights: Weights) =>
    Object.entries(weights).map(([name, { shape }]) => [name, shape]);
  assert.deepEqual(shapes(shipped), shapes(untrained));
  assert.deepEqual(fromStored(JSON.parse(JSON.stringify(toStored(untrained)))), untrained);

  const batches = heldOutBatches(12);
  const [after, before] = [
    await heldOutPrecision(shipped, batches),
    await heldOutPrecision(untrained, batches),
  ];
  const figures = JSON.stringify({ after, before });
  assert.ok(after.generated > before.generated + 0.1, figures);
  assert.ok(Math.min(after.generated, after.both) > after.fixed + 0.02, figures);
});

Deno.test("a rule marks rows that the columns tell apart, and a fault only rows that it marks", () => {
  const random = new Random(1);
  const table = (columns: number) => ({
    rows: 400,
    columns,
    values: Float32Array.from({ length: 400 * columns }, () => random.normal()),
  });
  // Along one ascending column, 40 rows marked at random would change class about 72 times.
  const ascending = table(1);
  ascending.values.sort();
  const changes = Array.from({ length: 30 }, () => {
    const labels = ruleLabels(ascending, 0.1, random);
    return labels.filter((label, row) => row > 0 && label !== labels[row - 1]).length /
      Math.max(1, sum(labels));
  });
  assert.ok(mean(changes) < 1, `${mean(changes)} changes for each marked row`);

  const spoilt = table(5), clean = structuredClone(spoilt);
  const labels = plantFaults(spoilt, 0.1, random);
  const changed = labels.map((_, row) => +(`${rowOf(spoilt, row)}` !== `${rowOf(clean, row)}`));
  assert.equal(sum(labels), 40);
  assert.deepEqual(changed, labels);
});

Deno.test("a tied column hides its own values, and the prior's residuals bring them back", () => {
  const random = new Random(2);
  const inputs = {
    rows: 400,
    columns: 2,
    values: Float32Array.from({ length: 800 }, () => random.normal()),
  };
  const before = structuredClone(inputs);
  tieColumns(inputs, random);
  const tied = inputs.values[0] === before.values[0] ? 1 : 0;
  const { cells, derived } = withResiduals({
    cells: expand(fitFeatureScaler(inputs), inputs),
    members: [],
  }, random);
  const likeness = (column: number) => {
    const [found, own] = [columnOf(cells, column * FEATURES), columnOf(before, tied)];
    return Math.abs(dot(found, own)) / 400 / deviation(found) / deviation(own);
  };
  assert.equal(derived, 3);
  assert.ok(likeness(tied) < 0.55 && Math.max(likeness(2), likeness(3)) > 0.9);
});

Deno.test("pre-training that is killed resumes, and ends with the very same weights", async () => {
  const folder = await Deno.makeTempDir();
  const command = (out: string, ...flags: string[]) =>
    new Deno.Command(Deno.execPath(), {
      args: [
        "run",
        "-A",
        "scripts/pretrain.ts",
        "--steps=12",
        "--every=2",
        "--tasks=1",
        `--out=${folder}/${out}`,
        ...flags,
      ],
      cwd: new URL("../..", import.meta.url),
      stderr: "piped",
    });
  const run = async (out: string, ...flags: string[]) => {
    const { code, stderr } = await command(out, ...flags).output();
    return { code, said: new TextDecoder().decode(stderr) };
  };
  try {
    const doomed = command("resumed").spawn();
    for await (const said of doomed.stderr.pipeThrough(new TextDecoderStream())) {
      if (!said.includes("Step 2 of 12")) continue;
      doomed.kill("SIGKILL");
      break;
    }
    await doomed.status;

    const refused = await run("resumed", "--seed=1");
    assert.equal(refused.code, 2);
    assert.match(refused.said, /--steps 12 --seed 0/);
    assert.match((await run("resumed")).said, /Resuming after step/);
    assert.equal((await run("whole")).code, 0);
    assert.equal(
      await Deno.readTextFile(`${folder}/resumed`),
      await Deno.readTextFile(`${folder}/whole`),
    );
  } finally {
    await Deno.remove(folder, { recursive: true });
  }
});
