/**
 * The engine's figures, as Markdown: a training step beside its rivals, the gain from a second
 * worker, and the agreement between devices. It takes about a minute, and wants an idle machine.
 *
 *     PYTHON=venv/bin/python deno task bench:engine
 *
 * @module
 */
import "@tensorflow/tfjs-backend-cpu";
import { cpus } from "node:os";
import { useDevice } from "../src/engine/device.ts";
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

function goal(name: string, ratio: number, side: "least" | "most", bound: number): string[] {
  const met = side === "least" ? ratio >= bound : ratio <= bound;
  return [name, ratio.toFixed(2), `at ${side} ${bound}${met ? "" : ": missed"}`];
}

async function startPlain(): Promise<void> {
  await useDevice("cpu");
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

printTable(["Ratio", "Measured", "Goal"], [
  goal("Speed over stock, width 64, no BLAS", narrow.stock.ms / narrow.relaxed.ms, "least", 8),
  goal("Speed over stock, width 256, no BLAS", wide.stock.ms / wide.relaxed.ms, "least", 8),
  goal("Time over PyTorch, width 64, no BLAS", narrow.relaxed.ms / narrow.pytorch.ms, "most", 1.25),
  goal("Time over PyTorch, width 256, BLAS", wide.blas.ms / wide.pytorch.ms, "most", 1.25),
  goal("Throughput of two workers over one", two / one, "least", 1.6),
]);

printTable(["Difference from `cpu`", "Loss", "Gradients", "Outputs of a model fitted there"], [
  await agreement("TensorFlow.js's plain backend", startPlain),
  await agreement("`webgpu`", () => useDevice("webgpu")),
  await agreement("`cuda`", () => useDevice("cuda")),
]);
