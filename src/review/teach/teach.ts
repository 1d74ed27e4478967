/**
 * Weighs a table's cells anew in the light of a review. docs/teaching.md describes the method.
 *
 * @module
 */
import type { Verdict } from "../../rules/contract.ts";
import type { WrongCell } from "../../rules/problems.ts";
import { leastConfidence } from "../../rules/rule_set.ts";
import { fitLogistic, logit, type Posterior, shiftOf, sigmoid } from "../../stats/logistic.ts";
import { forEach } from "../../stats/loops.ts";
import type { Work } from "../../work.ts";
import { mergedCells } from "../merges.ts";
import { correctionOf, isChange, outcomeOf, type Place, type Review } from "../review.ts";
import { examplesOf } from "./examples.ts";
import type { JudgedCell, JudgedTable } from "./judged_table.ts";
import { type ConflictTest, conflictTest } from "./repairs/conflicts.ts";
import type { Repairs } from "./repairs/repair.ts";
import { repairsOf } from "./repairs/repairs.ts";
import {
  correctionReason,
  LIKE_OTHERS,
  repairReason,
  statementOf,
  taughtCause,
} from "./wording.ts";

/** A value is a suggestion from this chance on, and a guess from that one, as the judge's own are. */
const CHANCE = { suggested: 0.9, guessed: 0.5 };
/** Only a decision makes a cell certain. */
const SUREST = 0.999;
/** A suggestion becomes a guess once its cell has lost this much confidence. */
const NOTABLE_FALL = 0.05;

/** A cell that is not a whole row. */
type Cell = Place & { readonly column: string };

/** What a review has taught. */
interface Lessons {
  readonly judged: JudgedTable;
  readonly posterior: Posterior;
  /** The columns in which the rules are known to miss wrong cells. */
  readonly raised: ReadonlySet<string>;
  readonly repairs: Repairs;
  readonly conflicts: ConflictTest;
  /** The keys of the causes whose candidate was, more often than not, what a wrong cell was given. */
  readonly trusted: ReadonlySet<string>;
}

function trustedCauses({ cells }: JudgedTable, review: Review): Set<string> {
  const balances = new Map<string, number>();
  for (const cell of cells.filter((one) => outcomeOf(review, one) === "corrected")) {
    const { to } = correctionOf(review, cell)!;
    for (const { cause: { key }, candidate } of cell.grounds) {
      if (candidate !== undefined) {
        balances.set(key, (balances.get(key) ?? 0) + (candidate === to ? 1 : -1));
      }
    }
  }
  return new Set(balances.keys().filter((key) => balances.get(key)! > 0));
}

/** A doubted cell's confidence after the review. */
function confidenceOf({ posterior }: Lessons, cell: JudgedCell): number {
  const shift = shiftOf(cell, posterior);
  if (shift === 0) return cell.confidence;
  // The offset is bounded, so a cell that the judge is sure of can fall, and one that it dismissed can rise.
  const start = (shift < 0 ? Math.min : Math.max)(cell.offset, logit(cell.confidence));
  return Math.min(sigmoid(start + shift), Math.max(SUREST, cell.confidence));
}

/** A doubted cell with its new confidence. One that was not reported takes the cause of its first ground. */
function reweighed(lessons: Lessons, cell: JudgedCell): Verdict {
  const [{ reported, row, column }, confidence] = [cell, confidenceOf(lessons, cell)];
  if (reported === undefined) {
    const [{ cause, candidate }] = cell.grounds;
    const guess = lessons.trusted.has(cause.key) && candidate !== cell.value
      ? candidate
      : undefined;
    return { row, column, cause, confidence, guess, reason: `${cell.reason}; ${LIKE_OTHERS}` };
  }
  const { suggestion, guess, minor } = reported;
  const hasFallen = confidence < Math.min(CHANCE.suggested, cell.confidence - NOTABLE_FALL) &&
    !minor;
  return {
    ...reported,
    confidence,
    ...hasFallen && { suggestion: undefined, guess: suggestion ?? guess },
  };
}

/** The verdict on a cell, with the repair of its value if that is likely. */
function repaired(
  { repairs, conflicts }: Lessons,
  cell: Cell & Pick<JudgedCell, "reported">,
  verdict?: Verdict,
): Verdict | undefined {
  const repair = repairs.get(cell.column)?.get(cell.value);
  if (repair === undefined || repair.chance < CHANCE.guessed) return verdict;
  const { to, chance, transformation } = repair;
  const confidence = Math.max(verdict?.confidence ?? 0, Math.min(chance, SUREST));
  if (verdict?.suggestion === to) return { ...verdict, confidence };
  const isSure = chance >= CHANCE.suggested && !conflicts(cell, repair);
  // The judge's suggestion gives way only to what this very value was given, and surely.
  if (verdict?.suggestion !== undefined && !(isSure && transformation === undefined)) {
    return verdict;
  }
  return {
    row: cell.row,
    column: cell.column,
    confidence,
    reason: repairReason(cell, repair),
    cause: cell.reported?.cause ?? taughtCause(cell.column, repair),
    [isSure ? "suggestion" : "guess"]: to,
  };
}

/** The verdicts on the cells of a column that no rule doubts, and that a repair or their likeness raises. */
function* undoubtedVerdicts(lessons: Lessons, review: Review, column: string): Work<Verdict[]> {
  const { judged, posterior, repairs, raised } = lessons;
  const likely = new Map<string, number | undefined>();
  for (const [value, { chance }] of repairs.get(column) ?? []) {
    if (chance >= CHANCE.guessed) likely.set(value, undefined);
  }
  for (const [value, point] of raised.has(column) ? yield* judged.valuePoints(column) : []) {
    const confidence = sigmoid(point.offset + shiftOf(point, posterior));
    if (confidence >= CHANCE.guessed) likely.set(value, confidence);
  }
  const verdicts: Verdict[] = [];
  for (const [value, confidence] of likely) {
    const reason = `${statementOf({ row: 0, column, value })}; ${LIKE_OTHERS}`;
    const cause = taughtCause(column);
    for (const row of (yield* judged.values(column)).get(value) ?? []) {
      const cell = { row, column, value };
      if (!judged.isUndoubted(row, column) || outcomeOf(review, cell) !== "open") continue;
      const alike = confidence === undefined
        ? undefined
        : { row, column, cause, reason, confidence };
      verdicts.push(repaired(lessons, cell, alike)!);
    }
    yield;
  }
  return verdicts;
}

/** The wrong cells among those that a review leaves open, once it is learnt from. */
export function* openCells(judged: JudgedTable, review: Review): Work<WrongCell[]> {
  const { examples, raised } = yield* examplesOf(judged, review);
  const repairs = yield* repairsOf(judged, review);
  const lessons: Lessons = {
    judged,
    raised,
    repairs,
    conflicts: conflictTest(judged, repairs),
    trusted: trustedCauses(judged, review),
    posterior: yield* fitLogistic(examples),
  };
  const [least, verdicts] = [leastConfidence(judged.rules), [] as Verdict[]];
  const report = (verdict: Verdict): void => {
    if (verdict.confidence >= least && !judged.rules.ignored.includes(verdict.cause.kind)) {
      verdicts.push(verdict);
    }
  };
  yield* forEach(judged.cells.length, 16, (at) => {
    const cell = judged.cells[at];
    if (outcomeOf(review, cell) === "open") {
      report(repaired(lessons, cell, reweighed(lessons, cell))!);
    }
  });
  for (const column of judged.columns.keys()) {
    (yield* undoubtedVerdicts(lessons, review, column)).forEach(report);
  }
  const certain = judged.certain.filter((cell) =>
    outcomeOf(review, judged.placeOf(cell)) === "open"
  );
  return [...certain, ...judged.wrongCells(verdicts)];
}

/** Those of some wrong cells on which a review has decided. */
export function decidedAmong(
  judged: JudgedTable,
  review: Review,
  cells: readonly WrongCell[],
): WrongCell[] {
  return cells.filter((cell) => outcomeOf(review, judged.placeOf(cell)) !== "open");
}

/**
 * The wrong cells on which a review has decided. A corrected cell is certain, with its correction as its
 * suggestion. One in a row that is rejected or unsure is as the scan reported it.
 */
export function* settledCells(judged: JudgedTable, review: Review): Work<WrongCell[]> {
  const own = [...review.rows].flatMap(([row, { corrections }]) =>
    [...corrections].filter(([column, one]) => isChange(one) && judged.columns.has(column))
      .map(([column]) => ({ row, column, value: judged.text(row, column) }))
  );
  const corrected = [...own, ...yield* mergedCells(review, judged.table)]
    .filter((cell) =>
      judged.columns.has(cell.column) && judged.isData(cell.row) &&
      outcomeOf(review, cell) === "corrected"
    )
    .map((cell): Verdict => {
      const [{ row, column }, { to }] = [cell, correctionOf(review, cell)!];
      const reported = judged.reportedAt(row, column);
      const reason = reported?.suggestion === to ? reported.reason : correctionReason(cell, to);
      const cause = reported?.cause ?? taughtCause(column, { to });
      return { row, column, cause, reason, confidence: 1, suggestion: to };
    });
  const unmended = judged.reported.filter((cell) =>
    ["rejected", "unsure"].includes(outcomeOf(review, judged.placeOf(cell)))
  );
  return [
    ...unmended,
    ...judged.wrongCells(
      corrected.filter(({ cause }) => !judged.rules.ignored.includes(cause.kind)),
    ),
  ];
}
