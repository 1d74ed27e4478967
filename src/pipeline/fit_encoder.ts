import { type BaselineTask, screeningBaselines, worthwhileFit } from "../encode/baseline/find.ts";
import type { Fit } from "../encode/baseline/fit.ts";
import {
  type Encoder,
  type EncoderOptions,
  fittingCodes,
  fittingEncoder,
} from "../encode/encoder.ts";
import { fittingFeatures } from "../encode/fit_features.ts";
import type { Frame } from "../schema/frame.ts";
import { awaitedLater, inSlices, type Work } from "../work.ts";
import type { Workers } from "./workers.ts";

/** A baseline of fewer rows is fitted in less time than a worker takes to start. */
const WORKER_ROWS = 20_000;

/** Fits an encoder as `fitEncoder` does, but leaves the baselines of a long table to the workers. */
export async function fitEncoderWith(
  { pool, signal }: Workers,
  frame: Frame,
  options: EncoderOptions,
): Promise<Encoder> {
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, signal);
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
