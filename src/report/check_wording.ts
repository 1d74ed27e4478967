import type { CheckReport } from "../check/report.ts";
import { counted } from "../text/numbers.ts";

/** What was checked against what, and what became of the batch. */
export function checkSentence({ rows, accepted, history }: CheckReport): string {
  if (history === undefined) return `Checked ${counted(rows, "row")}, with no history.`;
  const { date, batches, recorded } = history;
  const fate = accepted
    ? "It is recorded as normal."
    : recorded
    ? "It is recorded."
    : "It is not recorded.";
  const earlier = counted(batches, "earlier batch", "earlier batches");
  return `Checked ${counted(rows, "row")} of ${date} against ${earlier}. ${fate}`;
}

/** The verdict as a verb. */
export function verdictOf({ status, accepted }: CheckReport): string {
  if (accepted) return "is accepted";
  return { pass: "passes", warn: "passes with a warning", fail: "fails" }[status];
}
