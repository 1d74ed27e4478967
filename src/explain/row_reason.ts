/**
 * From the members' blame to one cell and one sentence for a whole row.
 *
 * @module
 */
import { type Assessment, topField } from "../ensemble/assess.ts";
import { rowOf } from "../stats/matrix.ts";
import { descendingOrder } from "../stats/summary.ts";
import { listed } from "../text/list.ts";
import { counted } from "../text/numbers.ts";
import { type Comparison, CONTRAST } from "./reasons/cell.ts";
import type { Reasoner } from "./reasons/reasoner.ts";

/** The field to blame in a row, and why. */
export interface RowReason {
  readonly field: number;
  readonly reason: string;
  /** For a method that judges groups of columns, the group most to blame. */
  readonly group?: string;
}

/** A field with some of a row's blame. */
interface Suspect extends Comparison {
  readonly field: number;
  /** Its blame, as a share of the most blamed field's. */
  readonly share: number;
}

/** From the first score on a row is odder than most, and from the second it may have wrong cells. */
const SCORE = { odd: 1, suspect: 2.5 };
/** The most blamed fields that are compared with the training rows, and the most that are named. */
const FIELDS = { compared: 5, named: 3 };
/** The share of the blame that a field needs, to be named in place of one with nothing to show. */
const RUNNER_UP = 0.2;
/** A measurement is in conflict with a label or a date from this contrast on. */
const CONFLICT = 0.5;

/**
 * The measurement to blame in place of a label or a date. That is the one which a key or a date
 * conflicts with, if nothing else speaks against the key; or, for a label that is only rare, any
 * that is plainly off.
 */
function measurementInstead(
  reasoner: Reasoner,
  row: number,
  [top, ...others]: Suspect[],
): Suspect | undefined {
  if (reasoner.measures(row, top.field) || reasoner.isWrong(row, top.field)) return undefined;
  const off = others.filter(({ field, contrast }) =>
    contrast >= CONFLICT && reasoner.measures(row, field)
  );
  const conflicting = off.filter(({ by }) => by.includes(top.field));
  if (conflicting.length === 0) {
    return top.contrast <= CONTRAST.faint && top.by.length === 0 ? off[0] : undefined;
  }
  const [only] = conflicting;
  const alone = conflicting.length === 1 &&
    reasoner.contradictions(row, top.field).every((by) => by.includes(only.field));
  return alone && reasoner.namesSubject(top.field) ? only : undefined;
}

/** The suspect whose sentence gives the true cause. */
function chosen(reasoner: Reasoner, row: number, suspects: Suspect[]): Suspect {
  const shows = ({ share, contrast }: Suspect): boolean => share >= RUNNER_UP && contrast > 0;
  return measurementInstead(reasoner, row, suspects) ?? suspects.find(shows) ?? suspects[0];
}

/** The fields of other columns that are wrong whatever `first` holds. */
function alsoWrong(reasoner: Reasoner, row: number, first: Suspect, suspects: Suspect[]): number[] {
  const named = [first.field];
  const isNew = (field: number): boolean => !named.some((other) => reasoner.overlap(other, field));
  for (const { field, contrast, by } of suspects) {
    // Of two cells that contradict each other, only one need be wrong.
    const independent = by.length > 0 && by.every(isNew) && !first.by.includes(field);
    if (isNew(field) && independent && contrast >= CONTRAST.plain) named.push(field);
  }
  for (let field = 0; field < reasoner.fieldCount; field++) {
    if (reasoner.isWrong(row, field) && isNew(field)) named.push(field);
  }
  return named.slice(1);
}

/** For a row that is odd though none of its cells is, the cells that are most to blame together. */
function combination(reasoner: Reasoner, row: number, suspects: Suspect[]): string | undefined {
  const [first, ...rest] = suspects.slice(0, FIELDS.named)
    .map(({ field }) => reasoner.statement(row, field));
  if (rest.length === 0) return undefined;
  return `${first} while ${listed(rest)}, an uncommon combination`;
}

/** Chooses the field to blame in a row, and says why it is odd and which other cells are. */
export function rowReason(reasoner: Reasoner, assessment: Assessment, row: number): RowReason {
  const { field: top, group } = topField(assessment, row);
  const inGroup = group === undefined ? "" : ` (in group ${group})`;
  const score = assessment.scores[row];
  const own = reasoner.compare(row, top);
  if (score < SCORE.odd || (score < SCORE.suspect && own.contrast > 0)) {
    return { field: top, reason: own.sentence + inGroup, group };
  }
  const blame = rowOf(assessment.blame, row);
  const rivals = descendingOrder(blame).filter((field) => field !== top && blame[field] > 0);
  const suspects = [top, ...rivals.subarray(0, FIELDS.compared - 1)].map((field): Suspect => (
    { ...reasoner.compare(row, field), field, share: blame[field] / blame[top] || 0 }
  ));
  const first = group === undefined ? chosen(reasoner, row, suspects) : suspects[0];
  const given = score < SCORE.suspect ? undefined : reasoner.givenParents(row, first.field);
  const sentence = given ??
    (first.contrast > 0 ? first.sentence : combination(reasoner, row, suspects) ?? first.sentence);
  const wrong = score < SCORE.suspect ? [] : alsoWrong(reasoner, row, first, suspects);
  const others = wrong.slice(0, FIELDS.named).map((field) => reasoner.statement(row, field));
  if (wrong.length > others.length) others.push(counted(wrong.length - others.length, "more cell"));
  const also = others.length > 0 ? `; also odd: ${listed(others)}` : "";
  return { field: first.field, reason: sentence + also + inGroup, group };
}

/** The reason of a row that a first pass has cleared, whose least expected cell is in `column`. */
export function clearedReason(column: string): string {
  return `nothing stands out; ${column} is the least expected cell`;
}
