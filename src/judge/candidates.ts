import { measureEdit } from "../rules/cells/spelling.ts";
import type { Value } from "../schema/parsed_column.ts";
import { distanceWithin, folded } from "../text/spelling.ts";
import type { Doubt, Examination, Ground } from "./examination.ts";

/** A value that a doubted cell may have been meant to hold, and the grounds that offer it. */
export interface Candidate {
  readonly value: Value;
  readonly grounds: readonly Ground[];
}

/** The different values that are offered for a cell. */
export function candidatesOf({ row, column, grounds }: Doubt): Candidate[] {
  const written = column.text(row);
  const offers = grounds.filter(({ evidence: { candidate } }) =>
    candidate && candidate.text !== written
  );
  return Array.from(
    Map.groupBy(offers, ({ evidence }) => evidence.candidate!.key).values(),
    (alike) => ({ value: alike[0].evidence.candidate!, grounds: alike }),
  );
}

/** A candidate with only the grounds that would offer it to the user, if any would. */
export function offered({ value, grounds }: Candidate): Candidate | undefined {
  const offering = grounds.filter(({ evidence }) => !evidence.withholdsCandidate);
  return offering.length > 0 ? { value, grounds: offering } : undefined;
}

/** Whether some rule offers a candidate as the cell's own value in the column's notation. */
export function restates({ grounds }: Candidate): boolean {
  return grounds.some(({ evidence }) => evidence.restates);
}

/** Whether a candidate says what the cell says, and only writes it another way. */
export function tidies({ row, column }: Doubt, { value, grounds }: Candidate): boolean {
  const own = column.valueAt(row);
  if (grounds.some(({ source }) => source === "garbled") || value.key === own.key) return true;
  return column.spec.kind === "label" && folded(own.text) === folded(value.text);
}

/** The judge's inputs for one of `count` candidates of a cell that has the inputs `cell`. */
export function candidateInputs(
  examination: Examination,
  doubt: Doubt,
  cell: Float32Array,
  candidate: Candidate,
  count: number,
): Float32Array {
  const [{ row, column }, { value, grounds }, { layout }] = [doubt, candidate, examination];
  const own = column.valueAt(row);
  const inputs = examination.measureValue(cell.slice(), column, value, "candidate.");
  layout.write(inputs, "candidate.change", examination.effectOf(row, column.name, value));
  layout.write(
    inputs,
    "candidate.from",
    Object.fromEntries(grounds.map(({ source }) => [source, true])),
  );
  layout.write(inputs, "candidate.edit", measureEdit(own.text, value.text));
  layout.write(inputs, "candidate", {
    votes: grounds.length,
    rivals: count - 1,
    strength: Math.max(...grounds.map(({ relation }) => relation?.strength(row) ?? 0)),
    distance: distanceWithin(own.text.toLowerCase(), value.text.toLowerCase(), 8),
    tidies: tidies(doubt, candidate),
  });
  return inputs;
}

/**
 * The support of an exact formula that computes a candidate, or 0. If the cell is its row's only wrong
 * one, the candidate is right as often as that.
 */
export function computedSupport({ row, column: { name } }: Doubt, { grounds }: Candidate): number {
  const { relation } =
    grounds.find(({ relation }) => relation?.computed && relation.columns[0] === name) ?? {};
  return relation?.measure(row, name).offsets === 0 ? relation.strength(row) : 0;
}
