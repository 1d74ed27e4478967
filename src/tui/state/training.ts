import type { Progress } from "../../api/options.ts";
import type { Screen } from "./screen.ts";
import { ask, say, type ScreenName, show, type State } from "./state.ts";

/** How far one member, or the scoring, has come. Times are in milliseconds. */
export interface Meter {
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
  /** The screen that it was started from. */
  readonly origin: ScreenName;
  readonly start: number;
  readonly now: number;
  readonly device?: string;
  readonly members: ReadonlyMap<string, Meter>;
  readonly scoring?: Meter;
}

/** A state in which a run is under way. */
export type Running = State & Required<Pick<State, "training">>;

/** A run that has just begun. */
export function trainingAt(start: number, origin: ScreenName): Training {
  return { origin, start, now: start, members: new Map() };
}

function advanced(meter: Meter | undefined, { step, steps, loss }: Progress, time: number): Meter {
  const losses = meter?.losses ?? [];
  const fresh = loss !== undefined && Number.isFinite(loss) && step > (meter?.step ?? 0);
  return {
    step,
    steps,
    time,
    first: meter?.first ?? (step > 0 ? { step, time } : undefined),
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
export function secondsLeft({ step, steps, first, time }: Meter, now: number): number | undefined {
  if (first === undefined || step === first.step) return undefined;
  const end = time + (steps - step) * (time - first.time) / (step - first.step);
  return Math.max(0, end - now) / 1000;
}

/** The keys that work during a run. */
export const TRAINING: Screen<Running> = {
  bindings: [{
    keys: ["escape"],
    about: "cancel, and go back",
    hint: "cancel",
    run: (state) => {
      if (state.choices.model !== undefined) return ask(state, { kind: "quit" });
      return say(ask(show(state, state.training.origin), { kind: "cancel" }), "Cancelled.");
    },
  }],
};
