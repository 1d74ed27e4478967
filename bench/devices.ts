/**
 * Times every method on every usable device, and checks each against the CPU. It ends with status 1
 * if a device disagrees, or with `--memory` if a method's GPU memory grows.
 * See docs/devices.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { fit, type FitOptions, type Model, OddrowError, UsageError } from "../mod.ts";
import { wholeNumber } from "../src/cli/flags/shared.ts";
import type { OptionValue } from "../src/detector/options.ts";
import { type Device, useDevice } from "../src/engine/device.ts";
import { prepare, WORKLOADS } from "../src/engine/workload.ts";
import { detectorNamed, DETECTORS } from "../src/ensemble/registry.ts";
import { toTable } from "../src/io/rows.ts";
import { Random } from "../src/stats/random.ts";
import { quantile, sorted } from "../src/stats/summary.ts";
import { countCalls } from "./devices/count.ts";
import { peakBytes } from "./devices/memory.ts";

const { rows, fitRows, method, steps, dry, memory } = new Command("bench:devices")
  .option("--rows <count>", "rows to score", wholeNumber, 100_000)
  .option("--fit-rows <count>", "rows to learn from", wholeNumber, 10_000)
  .option("--method <names>", "methods, separated by commas; by default all")
  .option("--steps <count>", "training steps, in place of each method's default", wholeNumber)
  .option("--dry", "only count WebGPU's calls in scoring, without running its shaders")
  .option("--memory", "only measure WebGPU's memory in training; with --dry, no shader runs")
  .parse(Deno.args, { from: "user" })
  .opts();

const COLUMNS = 12;
/** The most that 99% of scores may differ from the CPU's, relative to 1 + |score|. */
const TOLERANCE = 0.01;
/** The steps of a short fit and a long one, and by what factor the second may need more memory. */
const MEMORY_STEPS = [10, 50], MAX_GROWTH = 1.5;
const LABELS = [1, 2, 3, 4, 5].map((row) => ({ source_row: row, verdict: "anomaly" }));

/** Numbers that follow a class and one hidden factor. */
function table(count: number, seed: number): ReturnType<typeof toTable> {
  const random = new Random(seed);
  return toTable(Array.from({ length: count }, () => {
    const [kind, factor] = [random.integer(3), random.normal()];
    const numbers = Array.from(
      { length: COLUMNS },
      (_, i) => [`x${i}`, Math.sin(i * (kind + 1)) + factor * Math.cos(i) + random.normal() / 3],
    );
    return { ...Object.fromEntries(numbers), kind: "abc"[kind] };
  }));
}
const [training, scored] = [table(fitRows, 1), table(rows, 2)];

/** Fits a method, with those of the `wanted` options that it has. */
async function fitOn(
  name: string,
  device: Device,
  wanted: Record<string, OptionValue> = steps === undefined ? {} : { steps },
): Promise<Model> {
  const detector = detectorNamed(name);
  const own = Object.entries(wanted).filter(([option]) => option in detector.options);
  const options: FitOptions = {
    method: name,
    device,
    workers: 0,
    set: Object.fromEntries(own.map(([option, value]) => [`${name}.${option}`, value])),
    ...detector.learnsFrom === "labelled" ? { labels: LABELS } : { clean: true },
  };
  // A method that needs a class column refuses to start without one.
  return await fit(training, options).catch((error) => {
    if (!(error instanceof UsageError)) throw error;
    return fit(training, { ...options, context: ["kind"] });
  });
}

async function scoresOn(model: Model, device: Device): Promise<Float64Array> {
  return (await model.score(scored, { device, workers: 0 })).getChild("anomaly_score")!.toArray();
}

async function timed<T>(work: () => Promise<T>): Promise<[T, string]> {
  const start = performance.now();
  return [await work(), ((performance.now() - start) / 1000).toFixed(2)];
}

function printRow(...cells: unknown[]): void {
  console.log(`| ${cells.join(" | ")} |`);
}

function printHeader(...titles: string[]): void {
  console.log();
  printRow(...titles);
  printRow(...titles.map(() => "---"));
}

async function usableDevices(): Promise<Device[]> {
  const usable: Device[] = [];
  for (const device of ["cpu", "webgpu", "cuda"] as const) {
    try {
      console.log(`${device}: ${(await useDevice(device)).detail}`);
      usable.push(device);
    } catch (error) {
      if (!(error instanceof OddrowError)) throw error;
      console.log(`${device}: ${error.message}`);
    }
  }
  return usable;
}

async function compare(name: string, device: Device): Promise<void> {
  const [fitted, fitSeconds] = await timed(() => fitOn(name, device));
  using model = fitted;
  const [{ result, reads }, seconds] = await timed(() => countCalls(() => scoresOn(model, device)));
  const expected = device === "cpu" ? result : await scoresOn(model, "cpu");
  const gaps = expected.map((score, row) => Math.abs(result[row] - score) / (1 + Math.abs(score)));
  const gap = gaps.every(Number.isFinite) ? quantile(sorted(gaps), 0.99) : Infinity;
  if (gap > TOLERANCE) Deno.exitCode = 1;
  const difference = gap.toExponential(0) + (gap > TOLERANCE ? ", too large" : "");
  printRow(name, device, fitSeconds, seconds, device === "webgpu" ? reads : "", difference);
}

async function compareMemory(name: string, preset?: OptionValue): Promise<void> {
  const peaks = [];
  for (const steps of MEMORY_STEPS) {
    const work = async (): Promise<void> => {
      try {
        using _ = await fitOn(name, "webgpu", { steps, ...preset && { preset } });
      } catch (error) {
        // After its training, a GAN refuses a generator that gives nothing but zeros.
        if (!(dry && error instanceof OddrowError && /collapsed/.test(error.message))) throw error;
      }
    };
    peaks.push(await peakBytes(() => countCalls(work, { dry })));
  }
  const grows = peaks[1] > MAX_GROWTH * peaks[0];
  if (grows) Deno.exitCode = 1;
  const [short, long] = peaks.map((bytes) => (bytes / 2 ** 20).toFixed(1));
  printRow(name, preset ?? "", short, long + (grows ? ", growing" : ""));
}

const devices = await usableDevices();
const names = method?.split(",") ?? DETECTORS.map(({ name }) => name);
if (devices.includes("webgpu")) {
  await useDevice("webgpu");
  const { dispatches } = await countCalls(() => prepare(WORKLOADS[64])(1));
  console.log(`A training step at width 64 is ${dispatches} dispatches on webgpu.`);
}
if (memory) {
  await useDevice("webgpu");
  printHeader("Method", "Preset", ...MEMORY_STEPS.map((steps) => `Peak MiB, ${steps} steps`));
  for (const name of names) {
    const { steps, preset } = detectorNamed(name).options;
    if (steps) {
      for (const each of preset?.choices ?? [undefined]) await compareMemory(name, each);
    }
  }
} else if (dry) {
  printHeader("Method", "Read-backs", "Dispatches");
  for (const name of names) {
    using model = await fitOn(name, "cpu");
    const { reads, dispatches } = await countCalls(() => scoresOn(model, "webgpu"), { dry });
    printRow(name, reads, dispatches);
  }
} else {
  printHeader("Method", "Device", "Fit, s", "Score, s", "Read-backs", "Difference from cpu");
  for (const name of names) for (const device of devices) await compare(name, device);
}
