import assert from "node:assert/strict";
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { toParams, type Weights } from "../../src/engine/weights.ts";
import { crossEntropy, logProbabilities } from "../../src/icl/task_batch.ts";
import { heldOutBatches, heldOutPrecision } from "../../src/icl/held_out.ts";
import { initHypernetwork } from "../../src/icl/network/hypernetwork.ts";
import { fromStored, pretrainedWeights, toStored } from "../../src/icl/pretrained.ts";
import { syntheticTable } from "../../src/icl/prior/table.ts";
import { priorBatches } from "../../src/icl/prior/tasks.ts";
import { Random } from "../../src/stats/random.ts";
import { mean, sum } from "../../src/stats/summary.ts";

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
  await ready();
  const [shipped, untrained] = [await pretrainedWeights(), initHypernetwork(new Random(0))];
  const shapes = (weights: Weights) =>
    Object.entries(weights).map(([name, { shape }]) => [name, shape]);
  assert.deepEqual(shapes(shipped), shapes(untrained));
  assert.deepEqual(fromStored(JSON.parse(JSON.stringify(toStored(untrained)))), untrained);

  const batchAt = priorBatches(12345);
  const batches = Array.from({ length: 12 }, (_, step) => batchAt(step));
  const lossOf = async (weights: Weights) => {
    const losses = tf.tidy(() =>
      tf.stack(
        batches.map((batch) =>
          crossEntropy(logProbabilities(toParams(weights), batch, "both"), batch)
        ),
      )
    );
    return mean(await losses.data().finally(() => losses.dispose()));
  };
  const [after, before] = [await lossOf(shipped), await lossOf(untrained)];
  assert.ok(after < 0.8 * before, `loss ${after}, untrained ${before}`);
});

Deno.test("held-out tasks repeat, and show the weights in every form of child but the fixed one", async () => {
  const batches = heldOutBatches(6);
  assert.deepEqual(heldOutBatches(1)[0], batches[0]);
  const after = await heldOutPrecision(await pretrainedWeights(), batches);
  const before = await heldOutPrecision(initHypernetwork(new Random(0)), batches);
  assert.equal(after.fixed, before.fixed);
  assert.ok(after.both > before.both && after.generated > before.generated + 0.1);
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
