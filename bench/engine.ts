/**
 * The engine's figures, as Markdown: a training step beside its rivals, the gain from a second
 * worker, and the agreement between devices. It takes about a minute, and wants an idle machine.
 *
 *     PYTHON=venv/bin/python deno task bench:engine
 *
 * @module
 */
import "@tensorflow/tfjs-backend-cpu/package.json" with { type: "json" };
import { cpus } from "node:os";
import { useDevice } from "../src/engine/device.ts";
import { loadPrivately } from "../src/engine/private_copy.ts";
import { tf } from "../src/engine/tf.ts";
import { WORKLOADS } from "../src/engine/workload.ts";
import { OddrowError } from "../src/errors.ts";
import { compareWithCpu } from "./engine/agreement.ts";
import { type Rival, RIVALS, timeSteps } from "./engine/steps.ts";
import { timeWorkers } from "./engine/workers.ts";

function printTable(titles: string[], rows: string[][]): void {
  const lines = [titles, titles.map(() => "---"), ...rows].map((cells) =>
    `| ${cells.join(" | ")} |`
  );
  console.log(`${lines.join("\n")}\n`);
}

function ratio(name: string, value: number): string[] {
  return [name, value.toFixed(2)];
}

async function startPlain(): Promise<void> {
  await useDevice("cpu");
  loadPrivately(import.meta.resolve("@tensorflow/tfjs-backend-cpu"));
  tf.env().set("IS_NODE", false); // Keeps it from advertising another backend.
  await tf.setBackend("cpu");
}

async function agreement(name: string, start: () => Promise<unknown>): Promise<string[]> {
  try {
    const { loss, gradients, outputs } = await compareWithCpu(start);
    return [name, ...[loss, gradients, outputs].map((value) => value.toExponential(0))];
  } catch (error) {
    if (!(error instanceof OddrowError)) throw error;
    console.error(error.message);
    return [name, "not run", "not run", "not run"];
  }
}

const narrow = await timeSteps(WORKLOADS[64]);
const wide = await timeSteps(WORKLOADS[256]);
const [one, two] = await timeWorkers();

const software = [`Deno ${Deno.version.deno}`, narrow.stock.version, narrow.pytorch.version];
console.log(`${cpus()[0].model}, ${cpus().length} cores; ${software.join(", ")}.\n`);

printTable(
  ["Milliseconds a step", "Width 64", "Width 256"],
  (Object.keys(RIVALS) as Rival[]).map((rival) => [
    RIVALS[rival],
    narrow[rival].ms.toFixed(2),
    wide[rival].ms.toFixed(1),
  ]),
);

printTable(["Ratio", "Measured"], [
  ratio("Speed over stock, width 64, no BLAS", narrow.stock.ms / narrow.relaxed.ms),
  ratio("Speed over stock, width 256, no BLAS", wide.stock.ms / wide.relaxed.ms),
  ratio("Time over PyTorch, width 64, no BLAS", narrow.relaxed.ms / narrow.pytorch.ms),
  ratio("Time over PyTorch, width 256, BLAS", wide.blas.ms / wide.pytorch.ms),
  ratio("Throughput of two workers over one", two / one),
]);

printTable(["Difference from `cpu`", "Loss", "Gradients", "Outputs of a model fitted there"], [
  await agreement("TensorFlow.js's plain backend", startPlain),
  await agreement("`webgpu`", () => useDevice("webgpu")),
  await agreement("`cuda`", () => useDevice("cuda")),
]);
