import { causeOf, type Verdict } from "../../rules/contract.ts";
import { suspectCause, type SuspectCell } from "../../rules/suspects.ts";
import { writerOf } from "../../rules/writer.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { formatNumber } from "../../text/numbers.ts";

/** The factors by which a misplaced decimal point or a wrong unit moves a number. */
const SLIPS = [10, 100, 1000];
/** How far outside the usual range, as a share of its ends, a corrected value may still lie. */
const SLACK = 0.1;

/** The one power of ten that brings `value` into the expected range, if there is only one. */
function slipOf(value: number, { low = NaN, high = NaN }: SuspectCell["expected"]) {
  const fits = (other: number): boolean =>
    other >= low - SLACK * Math.abs(low) && other <= high + SLACK * Math.abs(high);
  const factors = SLIPS.flatMap((slip) => [slip, 1 / slip]).filter((slip) => fits(value / slip));
  // In a range that is itself nearly tenfold, some power of ten fits any value.
  const narrow = high / low < 4 && high / low > 1 / 4;
  return factors.length === 1 && !fits(value) && (narrow || factors[0] >= 100)
    ? factors[0]
    : undefined;
}

/** A suspect cell as a violation. If it is `alone` in its row, a slip by a power of ten is corrected. */
export function suspectViolation(
  suspect: SuspectCell,
  table: ParsedTable,
  alone: boolean,
): Verdict {
  const { row, column: name, kind, margin, reason, expected } = suspect;
  const confidence = 1 - 0.5 / margin ** 2;
  const column = table.column(name)!;
  const { kind: type, format } = column.spec;
  const columns = [name];
  const slip = alone && type === "number" && !format.clock
    ? slipOf(column.values[row], expected)
    : undefined;
  const moved = column.values?.[row] / slip!;
  // Moving the point back must give a number such as the column holds: 3.12 is no count.
  if (slip !== undefined && Math.abs(moved - Number(moved.toFixed(column.decimals))) < 1e-9) {
    const summary = `${name} is off by a factor of 10, 100 or 1,000`;
    const evidence = "with the decimal point moved, each value is ordinary for its row";
    const size = `${formatNumber(Math.round(Math.max(slip, 1 / slip)))} times too ${
      slip > 1 ? "large" : "small"
    }`;
    return {
      ...{ row, column: name, confidence, reason: `${reason}, so it looks ${size}` },
      cause: causeOf({ kind, columns, detail: "slip", summary, evidence }),
      suggestion: writerOf(column)(moved),
    };
  }
  const label = type === "label" && !format.boolean && typeof expected.value === "string";
  const suggestion = label && confidence >= 0.75 ? String(expected.value) : undefined;
  return { row, column: name, cause: suspectCause(suspect), reason, suggestion, confidence };
}
