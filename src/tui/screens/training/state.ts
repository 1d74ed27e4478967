import type { Progress } from "../../../pipeline/options.ts";

/** How far one member, or the scoring, has come. Times are in milliseconds. */
export interface MemberProgress {
  readonly step: number;
  readonly steps: number;
  /** Its first report of work done, from which its pace is known. */
  readonly first?: { readonly step: number; readonly time: number };
  /** When it last reported. */
  readonly time: number;
  /** The share of its steps that was done, and the loss then. */
  readonly losses: readonly (readonly [share: number, loss: number])[];
}

/** A run that is under way. */
export interface Training {
  /** The screen to go back to if it is cancelled. */
  readonly origin: "columns" | "method" | "rows";
  /** Whether the model is at hand, so that the rows are only scored. */
  readonly fitted: boolean;
  readonly start: number;
  readonly now: number;
  readonly device?: string;
  readonly members: ReadonlyMap<string, MemberProgress>;
  readonly scoring?: MemberProgress;
}

/** A run that has just begun. */
export function trainingAt(start: number, origin: Training["origin"], fitted = false): Training {
  return { origin, fitted, start, now: start, members: new Map() };
}

function advanced(
  before: MemberProgress | undefined,
  { step, steps, loss }: Progress,
  time: number,
): MemberProgress {
  const losses = before?.losses ?? [];
  const fresh = loss !== undefined && Number.isFinite(loss) && step > (before?.step ?? 0);
  return {
    step,
    steps,
    time,
    first: before?.first ?? (step > 0 ? { step, time } : undefined),
    losses: fresh ? [...losses, [step / steps, loss]] : losses,
  };
}

/** A run after a report that came at time `now`. */
export function progressed(training: Training, progress: Progress, now: number): Training {
  const { phase, method = "", device } = progress;
  const { members, scoring } = training;
  return {
    ...training,
    now,
    device,
    ...phase === "score"
      ? { scoring: advanced(scoring, progress, now) }
      : { members: new Map(members).set(method, advanced(members.get(method), progress, now)) },
  };
}

/** The seconds that are left at the pace so far, once there is a pace. */
export function secondsLeft(
  { step, steps, first, time }: MemberProgress,
  now: number,
): number | undefined {
  if (first === undefined || step === first.step) return undefined;
  const end = time + (steps - step) * (time - first.time) / (step - first.step);
  return Math.max(0, end - now) / 1000;
}
