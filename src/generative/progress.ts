import type { FitRun } from "../detector/contract.ts";

/** `run`, for one of several trainings that report as one: `done` of all the `steps` came before. */
export function partOf<Run extends Pick<FitRun, "onProgress">>(
  run: Run,
  done: number,
  steps: number,
): Run {
  const onProgress: FitRun["onProgress"] = ({ step, loss }) =>
    run.onProgress?.({ step: done + step, steps, loss });
  return { ...run, onProgress };
}
