/**
 * The cells that a detector doubts, as evidence of `range` and `context` problems.
 *
 * @module
 */
import { type ParsedColumn, textValue } from "../schema/parsed_column.ts";
import { slipEvidence } from "./cells/range.ts";
import { type Cause, causeOf, type Evidence } from "./contract.ts";

/** Such a cell, in the user's own terms. */
export interface SuspectCell {
  readonly row: number;
  readonly column: string;
  readonly kind: "range" | "context";
  /** How many times over it passes the detector's own test. */
  readonly margin: number;
  readonly reason: string;
  /** What rows like this one hold: a label, or a range of numbers. */
  readonly expected: { readonly value?: number | string; low?: number; high?: number };
}

/** What the detectors say of some rows. */
export interface Detected {
  /** The columns that they read. */
  readonly scored: ReadonlySet<string>;
  /** Those that they judge against a trend, a season or a group. */
  readonly relative?: ReadonlySet<string>;
  readonly suspects: readonly SuspectCell[];
  /** The column that they blame most in a row. */
  blamed(row: number): string | undefined;
}

/** The cause of a suspect cell. */
export function suspectCause({ column: name, kind }: SuspectCell): Cause {
  const [summary, evidence] = kind === "range"
    ? [`${name} is far from its other values`, "no ordinary value comes near"]
    : [`${name} does not fit the rest of its row`, "the other columns predict it well"];
  return causeOf({ kind, columns: [name], summary, evidence });
}

/** The evidence against a suspect cell of `column`. */
export function suspectEvidence(suspect: SuspectCell, column: ParsedColumn): Evidence[] {
  const { row, kind, margin, reason, expected: { value, low = NaN, high = NaN } } = suspect;
  const { number } = column.valueAt(row);
  const isLabel = typeof value === "string" && !column.spec.format.boolean;
  const far = {
    cause: suspectCause(suspect),
    reason: () => reason,
    candidate: isLabel && column.spec.kind === "label" ? textValue(value) : undefined,
    measurements: {
      margin,
      range: kind === "range",
      widths: Math.max(low - number, number - high) / (high - low),
      narrowness: low / high,
    },
  };
  const slip = Number.isNaN(number) ? undefined : slipEvidence(column, row, (low + high) / 2, far);
  return slip ? [far, slip] : [far];
}
