import type { Table } from "apache-arrow";
import {
  type BaselineTask,
  screeningBaselines,
  worthwhileFit,
} from "../../encode/baseline/find.ts";
import type { Fit } from "../../encode/baseline/fit.ts";
import {
  type Encoder,
  type EncoderOptions,
  encoding,
  fittingCodes,
  fittingEncoder,
} from "../../encode/encoder.ts";
import { fittingFeatures } from "../../encode/fit_features.ts";
import { populationOf } from "../../encode/population.ts";
import type { Plan } from "../../ensemble/plan.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import type { Split } from "../../ensemble/split.ts";
import type { Frame } from "../../schema/frame.ts";
import { readingFrame } from "../../schema/read_frame.ts";
import type { ColumnSpec } from "../../schema/spec.ts";
import { awaitedLater } from "../../work.ts";
import type { Workers } from "../workers.ts";
import type { TrainingData } from "./members.ts";

/** A baseline of fewer rows is fitted in less time than a worker takes to start. */
const WORKER_ROWS = 20_000;

/** Fits an encoder as `fitEncoder` does, but leaves the baselines of a long table to the workers. */
async function fitEncoderWith(
  { pool, signal, paced }: Workers,
  frame: Frame,
  options: EncoderOptions,
): Promise<Encoder> {
  const { context = [], baselines } = options;
  if (baselines === undefined) return await paced(fittingEncoder(frame, options));
  const fit = (task: BaselineTask): Promise<Fit | undefined> =>
    task.frame.rows < WORKER_ROWS
      ? paced(worthwhileFit(task))
      : pool.run("baseline", task, { signal });

  const features = await paced(fittingFeatures(frame));
  const { tasks, choose } = await paced(screeningBaselines(frame, features, context, baselines));
  const fits: Promise<Fit | undefined>[] = [];
  for (const task of tasks) fits.push(awaitedLater(fit(await paced(task))));
  return await paced(fittingCodes(frame, features, choose(await Promise.all(fits)), options));
}

/** The columns and rows to encode, and for which members. */
interface EncodeRequest {
  readonly specs: readonly ColumnSpec[];
  readonly split: Split;
  /** The rows that nothing may learn from. */
  readonly heldOut: Uint32Array;
  readonly plan: Plan;
  readonly clean: boolean;
  readonly context?: readonly string[];
  readonly time?: string;
}

/** Parses the training rows as `frame`, fits an encoder on them, and encodes both parts of the split. */
export async function encodeRows(
  table: Table,
  { specs, split, heldOut, plan, clean, context, time }: EncodeRequest,
  workers: Workers,
): Promise<{ frame: Frame; encoder: Encoder; data: TrainingData }> {
  const { paced } = workers;
  const frame = await paced(readingFrame(table, specs, split.training));
  const calibrationFrame = await paced(readingFrame(table, specs, split.calibration));
  // A residual against a row's own class has lost what tells the classes apart.
  const classifies = plan.members.some((member) => detectorOf(member).supervision?.classes);
  const baselines = classifies
    ? undefined
    : { time, population: populationOf(table, specs, heldOut) };
  const encoder = await fitEncoderWith(workers, frame, { context, clean, baselines });
  const training = await paced(encoding(encoder, frame));
  const calibration = await paced(encoding(encoder, calibrationFrame));
  return { frame, encoder, data: { training, calibration, labels: split.labels, clean } };
}
