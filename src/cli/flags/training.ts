import { resolve } from "node:path";
import { Option } from "@commander-js/extra-typings";
import { UsageError } from "../../errors.ts";
import { checkOutput } from "../../io/output.ts";
import type { Progress, RunOptions } from "../../pipeline/options.ts";
import { note } from "./request.ts";
import { type FlagGroup, flagGroup } from "./shared.ts";

/** The value of {@link addLossLogFlag}. */
export type LossLogFlags = { lossLog?: string };

/** The values of {@link addTrainingFlags}. */
export type TrainingFlags = LossLogFlags & { checkpoint?: string };

/** One point of a loss curve. */
export type LossPoint = Required<Pick<Progress, "method" | "step" | "loss">>;

function lossLogOption(): Option {
  return new Option("--loss-log <file>", "write each network's loss curve: method, step, loss");
}

/** Adds the flag that writes loss curves. */
export const addLossLogFlag: FlagGroup<LossLogFlags> = flagGroup(
  "Training:",
  () => [lossLogOption()],
);

/** Adds the flags that record training. */
export const addTrainingFlags: FlagGroup<TrainingFlags> = flagGroup("Training:", () => [
  lossLogOption(),
  new Option("--checkpoint <folder>", "save long training here as it goes, and resume from it"),
]);

/** Refuses a loss log that cannot be written, or that would replace an input or another output. */
export function checkLossLog(
  { lossLog }: LossLogFlags,
  inputs: readonly string[],
  outputs: readonly (string | undefined)[] = [],
): void {
  if (lossLog === undefined) return;
  if (lossLog === "-" || outputs.some((path) => path && resolve(path) === resolve(lossLog))) {
    throw new UsageError("--loss-log takes a file of its own, such as losses.csv.");
  }
  checkOutput(lossLog, inputs);
}

/** Writes loss curves, one after another. */
export async function writeLossLog(path: string, points: readonly LossPoint[]): Promise<void> {
  const [{ Float64, Int32, Table, Utf8, vectorFromArray }, { writeTable }] = await Promise.all([
    import("apache-arrow"),
    import("../../io/write.ts"),
  ]);
  if (points.length === 0) note(`No method trained a network, so ${path} holds no losses.`);
  const ordered = [...Map.groupBy(points, ({ method }) => method).values()].flat();
  const table = new Table({
    method: vectorFromArray(ordered.map(({ method }) => method), new Utf8()),
    step: vectorFromArray(ordered.map(({ step }) => step), new Int32()),
    loss: vectorFromArray(ordered.map(({ loss }) => loss), new Float64()),
  });
  await writeTable(path, table);
}

/** Does `work` with the options that the flags add. Losses are written even if training diverges. */
export async function withTrainingFlags<Options extends RunOptions, Result>(
  { lossLog, checkpoint }: TrainingFlags,
  options: Options,
  work: (options: Options) => Promise<Result>,
): Promise<Result> {
  if (lossLog === undefined) return await work({ ...options, checkpoint });
  const points: LossPoint[] = [];
  const onProgress = (progress: Progress): void => {
    options.onProgress?.(progress);
    const { method, step, loss } = progress;
    if (method !== undefined && loss !== undefined) points.push({ method, step, loss });
  };
  const result = await work({ ...options, checkpoint, onProgress }).catch(async (error) => {
    if (points.length > 0) await writeLossLog(lossLog, points);
    throw error;
  });
  await writeLossLog(lossLog, points);
  return result;
}
