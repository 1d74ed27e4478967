import { counted, formatNumber } from "../text/numbers.ts";
import { tally } from "./state/judging.ts";
import { repeatCommand } from "./state/outputs.ts";
import type { Ranked, State } from "./state/state.ts";

/** What stays on the terminal after the UI: where the verdicts are, and how to repeat the run. */
export function farewellLines(state: State): string[] {
  if (state.judging === undefined) return [];
  const { verdicts, unsaved, path } = state.judging;
  const { anomaly, normal } = tally(verdicts);
  const counts = `${counted(anomaly, "anomaly", "anomalies")} and ${formatNumber(normal)} normal`;
  return [
    ...unsaved.size > 0
      ? [
        `These verdicts could not be saved to ${path}:`,
        "source_row,verdict",
        ...Array.from(unsaved, ([row, verdict = ""]) => `${row + 1},${verdict}`),
      ]
      : verdicts.size > 0
      ? [`Verdicts: ${counts}, in ${path}.`]
      : [],
    ...state.review ? [`To repeat the run: ${repeatCommand(state as Ranked).join(" ")}`] : [],
  ];
}
