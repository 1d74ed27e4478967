import { SECOND } from "../text/time.ts";

/** The first steps are slow, so a pace counts only once it has been measured for this long. */
const LEAST_MEASURED = 3 * SECOND;

/** Estimates the time that a run of equal steps has left. */
export class Pace {
  #first?: { readonly step: number; readonly time: number };

  /** Takes a report made at `time`. Gives the milliseconds left, once the pace is known. */
  timeLeft(
    { step, steps }: { readonly step: number; readonly steps: number },
    time: number = performance.now(),
  ): number | undefined {
    if (step === 0) return undefined;
    const first = this.#first ??= { step, time };
    if (step <= first.step || time - first.time < LEAST_MEASURED) return undefined;
    return (steps - step) * (time - first.time) / (step - first.step);
  }
}
