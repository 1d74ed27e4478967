/**
 * Many runs, one after another: how long they will take, and resuming them.
 *
 * @module
 */
import { CheckpointFile } from "../pipeline/checkpoints.ts";
import type { Progress, RunOptions } from "../pipeline/options.ts";
import { Pace } from "../pipeline/pace.ts";
import { sum } from "../stats/summary.ts";
import { formatDuration } from "../text/duration_text.ts";
import { counted } from "../text/numbers.ts";
import { MINUTE, SECOND } from "../text/time.ts";
import type { Figures } from "./figures.ts";

/** How one run is followed, stopped and resumed. */
interface RunControls extends Pick<RunOptions, "signal" | "onProgress"> {
  readonly checkpoint?: string;
}

/** One fit and its scoring. */
export interface Run {
  /** All that its figures depend on, as plain data. Without this, it is never saved. */
  readonly inputs?: unknown;
  /** Runs of one kind take a time that is linear in their size. */
  readonly kind: string;
  readonly size: number;
  measure(options: RunControls): Promise<Figures>;
}

/** What came of a run. */
export interface Outcome extends Figures {
  /** The time to fit and score. */
  readonly seconds: number;
}

/** How the caller follows, stops and resumes the runs. */
type Controls = RunControls & Pick<RunOptions, "onNote">;

/** A pilot run that has longer than this to go is stopped, as its pace is known by then. */
const PILOT_TIME = 20 * SECOND;
/** Runs that will take longer than this together are announced. */
const LONG = 2 * MINUTE;

/** The time at `size`, on the line through the times at the first and the last of some sizes. */
export function interpolate(
  known: readonly { size: number; time: number }[],
  size: number,
): number {
  const [first, last] = [known[0], known[known.length - 1]];
  const share = first.size === last.size ? 0.5 : (size - first.size) / (last.size - first.size);
  return first.time + share * (last.time - first.time);
}

class Experiment {
  readonly outcomes = new Map<Run, Outcome>();
  readonly #files = new Map<Run, CheckpointFile<Outcome>>();

  constructor(readonly runs: readonly Run[], readonly controls: Controls) {}

  get pending(): Run[] {
    return this.runs.filter((run) => !this.outcomes.has(run));
  }

  /** Reads the outcomes that `folder` holds. Later ones are saved there. */
  async resume(folder: string): Promise<void> {
    for (const run of this.runs.filter(({ inputs }) => inputs !== undefined)) {
      const file = new CheckpointFile<Outcome>(folder, "run", run.inputs);
      const outcome = await file.read();
      this.#files.set(run, file);
      if (outcome !== undefined) this.outcomes.set(run, outcome);
    }
  }

  async complete(run: Run, options: RunControls): Promise<void> {
    const start = performance.now();
    const figures = await run.measure(options);
    const outcome = { ...figures, seconds: (performance.now() - start) / SECOND };
    this.outcomes.set(run, outcome);
    await this.#files.get(run)?.write(outcome);
  }

  /** The time that a run takes. A short one is completed on the way; a long one is extrapolated. */
  async pilot(run: Run): Promise<number> {
    const [start, stop, paces] = [
      performance.now(),
      new AbortController(),
      new Map<unknown, Pace>(),
    ];
    let left = 0;
    const onProgress = (progress: Progress): void => {
      this.controls.onProgress?.(progress);
      const pace = paces.get(progress.method) ?? new Pace();
      paces.set(progress.method, pace);
      if (progress.phase !== "fit" || stop.signal.aborted) return;
      const estimate = pace.timeLeft(progress) ?? 0;
      if (estimate <= PILOT_TIME) return;
      left = estimate;
      stop.abort();
    };
    const signal = AbortSignal.any([stop.signal, this.controls.signal ?? []].flat());
    // Resumed training draws other batches, so a pilot saves none: its run starts afresh.
    await this.complete(run, { signal, onProgress }).catch((error) => {
      if (!stop.signal.aborted || error !== stop.signal.reason) throw error;
    });
    return performance.now() - start + left;
  }

  /** The time that the pending runs will take, from pilots of the smallest and largest of each kind. */
  async estimate(): Promise<number> {
    let total = 0;
    for (const runs of Map.groupBy(this.pending, ({ kind }) => kind).values()) {
      const bySize = runs.toSorted((a, b) => a.size - b.size);
      const [least, most] = [bySize[0], bySize[bySize.length - 1]];
      const known: { size: number; time: number }[] = [];
      for (const run of least.size === most.size ? [least] : [least, most]) {
        known.push({ size: run.size, time: await this.pilot(run) });
      }
      const left = runs.filter((run) => !this.outcomes.has(run));
      total += sum(left.map(({ size }) => interpolate(known, size)));
    }
    return total;
  }
}

/** Gives the outcome of each run, in order. Says first if they will take long. */
export async function runExperiment(runs: readonly Run[], controls: Controls): Promise<Outcome[]> {
  const { checkpoint, onNote } = controls;
  const experiment = new Experiment(runs, controls);
  if (checkpoint !== undefined) await experiment.resume(checkpoint);
  const done = experiment.outcomes.size;
  if (done > 0) {
    onNote?.(`Resuming: the checkpoints hold ${done} of ${counted(runs.length, "run")}.`);
  }

  const time = onNote === undefined ? 0 : await experiment.estimate();
  if (time > LONG) {
    const advice = checkpoint === undefined
      ? "With --checkpoint, it can stop and resume."
      : "If it is stopped, the same request resumes it.";
    const count = counted(experiment.pending.length, "run");
    onNote?.(`This will take about ${formatDuration(time)}, for ${count}. ${advice}`);
  }
  for (const run of experiment.pending) await experiment.complete(run, controls);
  return runs.map((run) => experiment.outcomes.get(run)!);
}
