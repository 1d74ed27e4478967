import type { FitProgress } from "../../detector/contract.ts";
import { formatDuration } from "../../text/duration_text.ts";
import { MINUTE } from "../../text/time.ts";
import { Pace } from "../pace.ts";
import type { Workers } from "../workers.ts";
import type { FitJob, FitResult } from "./fit_job.ts";

/** Training that will take longer than this is announced. */
const LONG = 10 * MINUTE;

/** Has a worker fit one member. Reports its progress, and says early on if it will take long. */
export async function fitMember(
  job: FitJob,
  { pool, signal, report, note }: Workers,
): Promise<FitResult> {
  const { method } = job.spec;
  const pace = new Pace();
  let [last, announced] = [{ step: 0, steps: 1 }, false];
  const onProgress = (progress: FitProgress): void => {
    report({ phase: "fit", method, ...last = progress });
    const left = pace.timeLeft(progress) ?? 0;
    if (announced || left < LONG) return;
    announced = true;
    const advice = job.checkpoint === undefined
      ? " With --checkpoint, it can stop and resume."
      : "";
    note(`Training ${method} will take up to about ${formatDuration(left)}.${advice}`);
  };
  const result = await pool.run("fit", job, { signal, onProgress });
  // Training may have stopped early, and some methods report nothing.
  if (last.step < last.steps) report({ phase: "fit", method, step: last.steps, steps: last.steps });
  return result;
}
