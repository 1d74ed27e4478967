// Makes the hypernetwork's weights from the synthetic prior. See docs/methods/profit.md.

import { Command } from "@commander-js/extra-typings";
import { fileURLToPath } from "node:url";
import { planFor } from "../src/engine/auto/choose.ts";
import { DEVICE_NAMES, usePlan } from "../src/engine/device.ts";
import type { Checkpoint, TrainProgress } from "../src/engine/train.ts";
import type { Weights } from "../src/engine/weights.ts";
import { choice, integer, resolveOptions } from "../src/detector/options.ts";
import { messageOf, OddrowError, UsageError } from "../src/errors.ts";
import { heldOutBatches, heldOutPrecision } from "./pretrain/held_out.ts";
import { pretrain } from "./pretrain/train.ts";
import { fromStored, toStored } from "../src/icl/pretrained.ts";
import { mean } from "../src/stats/summary.ts";
import { checkWritable, writeAtomically } from "../src/io/files/atomic.ts";

const SHIPPED = fileURLToPath(new URL("../src/icl/pretrained.json", import.meta.url));

const options = {
  steps: integer("training steps", 50_000, 1, 1e8),
  seed: integer("seed of the first weights and of the prior", 0, 0, 2 ** 32 - 1),
  every: integer("steps between checkpoints", 1000, 1, 1e8),
  tasks: integer("batches of held-out tasks that judge each checkpoint", 48, 1, 1e4),
  device: choice("where to compute", ["cpu", ...DEVICE_NAMES.filter((name) => name !== "cpu")]),
};

/** What decides the weights. A checkpoint serves only the plan that wrote it. */
interface Plan {
  readonly steps: number;
  readonly seed: number;
}

async function readCheckpoint(path: string, plan: Plan): Promise<Checkpoint | undefined> {
  let saved, checkpoint;
  try {
    saved = JSON.parse(await Deno.readTextFile(path));
    checkpoint = {
      step: saved.step,
      weights: fromStored(saved.weights),
      moments: fromStored(saved.moments),
    };
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw new OddrowError(
      `Cannot resume from "${path}": ${messageOf(error)}. Delete it to start afresh.`,
    );
  }
  if (saved.steps === plan.steps && saved.seed === plan.seed) return checkpoint;
  throw new UsageError(
    `"${path}" is from a run with --steps ${saved.steps} --seed ${saved.seed}. ` +
      "Give those to resume it, or delete it to start afresh.",
  );
}

async function readWeights(path: string): Promise<Weights> {
  try {
    return fromStored(JSON.parse(await Deno.readTextFile(path)).weights);
  } catch (error) {
    throw new OddrowError(`Cannot start from "${path}": ${messageOf(error)}.`);
  }
}

async function main({ out, from, ...flags }: { out: string; from?: string }): Promise<void> {
  const { every, tasks, device, ...plan } = resolveOptions("pretrain", options, flags);
  const checkpointPath = `${out}.checkpoint`;
  checkWritable(out);
  await usePlan(await planFor(device));
  const resume = await readCheckpoint(checkpointPath, plan);
  if (resume) console.error(`Resuming after step ${resume.step}.`);

  const heldOut = heldOutBatches(tasks);
  const losses: number[] = [];
  const weights = await pretrain({
    ...plan,
    from: from === undefined ? undefined : await readWeights(from),
    resume,
    checkpointEvery: every,
    onProgress: ({ loss }: TrainProgress) => losses.push(loss),
    async onCheckpoint({ step, weights, moments }) {
      const saved = { ...plan, step, weights: toStored(weights), moments: toStored(moments) };
      await writeAtomically(checkpointPath, JSON.stringify(saved));
      const recent = losses.length > 0 ? `: loss ${mean(losses.splice(0)).toFixed(4)}` : "";
      const precisions = await heldOutPrecision(weights, heldOut);
      const judged = Object.entries(precisions).map(([form, ap]) => `${form} ${ap.toFixed(4)}`);
      console.error(`Step ${step} of ${plan.steps}${recent}; held-out AP: ${judged.join(", ")}`);
    },
  });
  await writeAtomically(
    out,
    JSON.stringify({ ...plan, weights: toStored(weights) }, null, 2) + "\n",
  );
  await Deno.remove(checkpointPath);
  console.error(`Wrote ${out}.`);
}

const command = new Command("deno task pretrain")
  .description("Pre-trains the hypernetwork. If stopped, the same command carries on.")
  .option("--out <file>", "where the weights go", SHIPPED)
  .option("--from <file>", "weights to start from, in place of random ones");
for (const [name, option] of Object.entries(options)) {
  command.option(`--${name} <value>`, option.about, String(option.default));
}
try {
  await main(command.parse().opts());
} catch (error) {
  if (!(error instanceof OddrowError)) throw error;
  console.error(error.message);
  Deno.exit(error instanceof UsageError ? 2 : 1);
}
