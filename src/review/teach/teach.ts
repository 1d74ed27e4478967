/**
 * Weighs a table's cells anew in the light of a review. docs/teaching.md describes the method.
 *
 * @module
 */
import { withSeverity } from "../../judge/consequence.ts";
import { type Cause, causeOf, type Verdict } from "../../rules/contract.ts";
import type { WrongCell } from "../../rules/problems.ts";
import { leastConfidence } from "../../rules/rule_set.ts";
import { quoted } from "../../rules/wording.ts";
import { fitLogistic, logit, type Posterior, shiftOf, sigmoid } from "../../stats/logistic.ts";
import { forEach } from "../../stats/loops.ts";
import type { Work } from "../../work.ts";
import { correctionOf, outcomeOf, type Place, type Review } from "../review.ts";
import { examplesOf } from "./examples.ts";
import type { JudgedCell, JudgedTable } from "./judged_table.ts";
import { type Repair, repairsOf } from "./repairs.ts";

/** A value is a suggestion from this chance on, and a guess from that one, as the judge's own are. */
const CHANCE = { suggested: 0.9, guessed: 0.5 };
/** Only a decision makes a cell certain. */
const SUREST = 0.999;

/** A cell that is not a whole row. */
type Cell = Place & { readonly column: string };

/** What a review has taught. */
interface Lessons {
  readonly judged: JudgedTable;
  readonly review: Review;
  readonly posterior: Posterior;
  readonly repairs: ReadonlyMap<string, ReadonlyMap<string, Repair>>;
  /** By the key of a cause, the chance that its candidate is what a wrong cell should hold. */
  readonly candidates: ReadonlyMap<string, number>;
}

const shown = (text: string): string => text === "" ? "empty" : quoted(text);

/** How often each cause has offered the value that a cell was then given, by Laplace's rule of succession. */
function candidateChances({ cells }: JudgedTable, review: Review): Map<string, number> {
  const tallies = new Map<string, { right: number; tried: number }>();
  for (const cell of cells) {
    if (outcomeOf(review, cell) !== "corrected") continue;
    for (const { cause, candidate } of cell.grounds) {
      if (candidate === undefined) continue;
      const tally = tallies.getOrInsert(cause.key, { right: 0, tried: 0 });
      tally.right += +(candidate === correctionOf(review, cell)!.to);
      tally.tried++;
    }
  }
  return new Map(
    Array.from(tallies, ([key, { right, tried }]) => [key, (right + 1) / (tried + 2)]),
  );
}

/** The cause of a cell that only the review shows to be wrong. */
function taughtCause(column: string, { to, transformation }: Partial<Repair> = {}): Cause {
  const evidence = "cells like these were corrected in the review";
  if (transformation !== undefined) {
    const { name, factor } = transformation;
    const summary = `${column} needs a correction that other cells got: ${name}`;
    return causeOf({
      kind: factor ? "range" : "format",
      columns: [column],
      detail: name,
      summary,
      evidence,
    });
  }
  const [kind, what] = to === undefined
    ? ["context", "is like cells that were corrected"] as const
    : to === ""
    ? ["placeholder", "holds a value that was emptied in review"] as const
    : ["typo", "holds a value that was corrected in review"] as const;
  return causeOf({
    kind,
    columns: [column],
    detail: "review",
    summary: `${column} ${what}`,
    evidence,
  });
}

function repairReason({ column, value }: Cell, { to, example, transformation }: Repair): string {
  const start = `${column} is ${shown(value)}`;
  if (transformation === undefined) {
    return `${start}, which was ${
      to === "" ? "emptied" : `corrected to ${quoted(to)}`
    } in another row`;
  }
  return `${start}; ${quoted(example.from)} was corrected to ${
    quoted(example.to)
  }, and likewise this gives ${quoted(to)}`;
}

/** A doubted cell with its new confidence. One that was not reported takes the cause of its first ground. */
function reweighed({ posterior, candidates }: Lessons, cell: JudgedCell): Verdict {
  const { reported, row, column, grounds: [ground] } = cell;
  const shift = shiftOf(cell, posterior);
  // The offset is bounded, so a fall is taken from there and a rise from the judge's own figure.
  const start = shift < 0
    ? Math.min(cell.offset, logit(cell.confidence))
    : Math.max(cell.offset, logit(cell.confidence));
  const confidence = shift === 0
    ? cell.confidence
    : Math.min(sigmoid(start + shift), Math.max(SUREST, cell.confidence));
  if (reported === undefined) {
    const isGuessed = (candidates.get(ground.cause.key) ?? 0) > CHANCE.guessed;
    const reason = `${cell.reason}; cells like it were corrected`;
    const guess = isGuessed && ground.candidate !== cell.value ? ground.candidate : undefined;
    return { row, column, cause: ground.cause, reason, confidence, guess };
  }
  const { suggestion, guess, minor } = reported;
  const hasFallen = confidence < Math.min(CHANCE.suggested, cell.confidence - 0.05) && !minor;
  const offer = hasFallen ? { suggestion: undefined, guess: suggestion ?? guess } : {};
  return { ...reported, column, confidence, ...offer };
}

/** `verdict` with the repair of its value, if that is likely. The judge's suggestion gives way only to a sure one. */
function repaired(
  { repairs }: Lessons,
  cell: Cell,
  verdict: Verdict | undefined,
  isReported: boolean,
): Verdict | undefined {
  const repair = repairs.get(cell.column)?.get(cell.value);
  if (repair === undefined || repair.chance < CHANCE.guessed) return verdict;
  const { to, chance, transformation } = repair;
  const confidence = Math.max(verdict?.confidence ?? 0, Math.min(chance, SUREST));
  const isSure = chance >= CHANCE.suggested;
  if (verdict?.suggestion === to) return { ...verdict, confidence };
  if (verdict?.suggestion !== undefined && (!isSure || transformation !== undefined)) {
    return verdict;
  }
  return {
    ...{ row: cell.row, column: cell.column, confidence, reason: repairReason(cell, repair) },
    cause: isReported ? verdict!.cause : taughtCause(cell.column, repair),
    [isSure ? "suggestion" : "guess"]: to,
  };
}

/** The verdict on a cell that was corrected. */
function corrected({ review }: Lessons, cell: Cell, reported?: Verdict): Verdict {
  const [{ row, column, value }, { to }] = [cell, correctionOf(review, cell)!];
  const reason = reported?.suggestion === to
    ? reported.reason
    : `${column} is ${shown(value)}, which was ${
      to === "" ? "emptied" : `corrected to ${quoted(to)}`
    } in review`;
  const cause = reported?.cause ?? taughtCause(column, { to });
  return { row, column, cause, reason, confidence: 1, suggestion: to };
}

/** The cells that no rule doubts, and that the review has corrected or may raise, with their confidence. */
function* undoubtedCells(
  lessons: Lessons,
  raised: ReadonlySet<string>,
): Work<(Cell & { confidence: number })[]> {
  const { judged, review, posterior, repairs } = lessons;
  const least = Math.max(leastConfidence(judged.rules), CHANCE.guessed);
  const found: (Cell & { confidence: number })[] = [];
  for (const column of judged.columns.keys()) {
    const confidences = new Map<string, number>();
    for (const value of review.values?.get(column)?.keys() ?? []) confidences.set(value, 0);
    for (const [value, { chance }] of repairs.get(column) ?? []) {
      if (chance >= CHANCE.guessed) confidences.set(value, 0);
    }
    for (const [value, point] of raised.has(column) ? yield* judged.valuePoints(column) : []) {
      const confidence = sigmoid(point.offset + shiftOf(point, posterior));
      if (confidence >= least) confidences.set(value, confidence);
    }
    const rows = new Set(
      review.rows.keys().filter((row) => review.rows.get(row)!.corrections.has(column)),
    );
    for (const value of confidences.keys()) {
      for (const row of (yield* judged.values(column)).get(value) ?? []) rows.add(row);
    }
    for (const row of rows) {
      if (!judged.isData(row) || judged.at(row, column)) continue;
      const value = judged.text(row, column);
      found.push({ row, column, value, confidence: confidences.get(value) ?? 0 });
    }
    yield;
  }
  return found;
}

/** How the cells that a review has decided are listed. */
export type Decided =
  /** A corrected cell is certain, with its correction as its suggestion. A right one is left out. */
  | "settled"
  /** As the scan reported them, for a view that shows what was decided on each. */
  | "as reported";

/** The wrong cells of a table once a review is learnt from, in the order of their rows. */
export function* taughtCells(
  judged: JudgedTable,
  review: Review,
  decided: Decided,
): Work<WrongCell[]> {
  const { examples, raised } = yield* examplesOf(judged, review);
  const lessons: Lessons = {
    ...{ judged, review, candidates: candidateChances(judged, review) },
    posterior: yield* fitLogistic(examples),
    repairs: yield* repairsOf(judged, review),
  };
  const [{ rules, parsed, cells, certain }, least] = [judged, leastConfidence(judged.rules)];
  const [kept, verdicts] = [[] as WrongCell[], [] as Verdict[]];
  /** Lists a cell, for which `open` gives the verdict unless it is decided. */
  const list = (
    cell: Place,
    reported: WrongCell | undefined,
    open: () => Verdict | undefined,
  ): void => {
    const outcome = outcomeOf(review, cell);
    const isSettled = decided === "settled" && (outcome === "corrected" || outcome === "right");
    const verdict = outcome === "open"
      ? open()
      : !isSettled
      ? reported
      : outcome === "corrected"
      ? corrected(lessons, cell as Cell, reported)
      : undefined;
    if (verdict === undefined) return;
    if (verdict === reported) kept.push(reported);
    else if (verdict.confidence >= least && !rules.ignored.includes(verdict.cause.kind)) {
      verdicts.push({ ...verdict, column: judged.columns.get(verdict.column!) ?? verdict.column });
    }
  };

  const taken = new Set<string>();
  for (const cell of certain) {
    const column = cell.column && parsed.ownName(cell.column);
    taken.add(`${cell.row} ${column}`);
    list({ ...cell, column }, cell, () => cell);
  }
  yield* forEach(cells.length, 16, (at) => {
    const cell = cells[at];
    list(
      cell,
      cell.reported,
      () => repaired(lessons, cell, reweighed(lessons, cell), !!cell.reported),
    );
  });
  const others = (yield* undoubtedCells(lessons, raised)).filter(({ row, column }) =>
    !taken.has(`${row} ${column}`)
  );
  yield* forEach(others.length, 16, (at) => {
    const { row, column, value, confidence } = others[at];
    const reason = `${column} is ${shown(value)}; cells like it were corrected`;
    const verdict = confidence > 0
      ? { row, column, cause: taughtCause(column), reason, confidence }
      : undefined;
    list(others[at], undefined, () => repaired(lessons, others[at], verdict, false));
  });
  const wrong = [...kept, ...withSeverity(rules, parsed, verdicts)];
  return wrong.filter(({ cause }) => decided === "as reported" || !review.dismissed.has(cause.key))
    .sort((a, b) => a.row - b.row);
}
