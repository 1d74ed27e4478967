/**
 * What a review says of single cells, as examples to learn from.
 *
 * @module
 */
import type { PlainGround } from "../../judge/doubted_cell.ts";
import type { Example } from "../../stats/logistic.ts";
import { forEach } from "../../stats/loops.ts";
import { Random } from "../../stats/random.ts";
import type { Work } from "../../work.ts";
import { correctionOf, isChange, outcomeOf, type Review, type RowReview } from "../review.ts";
import type { JudgedCell, JudgedTable } from "./judged_table.ts";
import { isRespelling } from "./repairs/transformations.ts";

/** What a review gives to learn from. */
export interface Examples {
  readonly examples: readonly Example[];
  /** The columns in which a checked row had a wrong cell that no rule doubts. */
  readonly raised: ReadonlySet<string>;
}

/** The most rows that are learnt from in full, and the most single cells. They bound the work. */
const MOST = { rows: 300, cells: 3000 };
/** What a decision counts for if it takes a suggestion, or was made for many cells at once. */
const ASSENT = 0.25;

/**
 * Whether a row was checked in full, so that its other cells are right. That goes for a normal row,
 * and for one with a correction that someone has made outside triage, and not by taking a suggestion.
 */
function isChecked(judged: JudgedTable, row: number, said: RowReview): boolean {
  if (said.changed.length > 0 || said.verdict === "unsure") return false;
  return said.verdict === "normal" ||
    said.corrections.entries().some(([column, correction]) =>
      isChange(correction) && correction.kind === undefined &&
      correction.to !== judged.at(row, column)?.reported?.suggestion
    );
}

/** The rows that were checked in full. */
export function checkedRows(judged: JudgedTable, { rows }: Review): Set<number> {
  return new Set(
    rows.keys().filter((row) => judged.isData(row) && isChecked(judged, row, rows.get(row)!)),
  );
}

function atMost<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return Array.from(new Random(0).sample(items.length, count), (at) => items[at]);
}

/** Each cell of the `checked` rows. Undoubted cells count only where one of them was wrong. */
function* ofRows(judged: JudgedTable, review: Review, checked: readonly number[]): Work<Examples> {
  const [examples, raised] = [[] as Example[], new Set<string>()];
  for (const column of judged.columns.keys()) {
    const cells = checked.map((row) => {
      const value = judged.text(row, column);
      const positive = outcomeOf(review, { row, column, value }) === "corrected";
      return { value, positive, doubted: judged.at(row, column) };
    });
    if (cells.some(({ positive, doubted }) => positive && !doubted)) raised.add(column);
    const points = raised.has(column) ? yield* judged.valuePoints(column) : undefined;
    for (const { value, positive, doubted } of cells) {
      const point = doubted ?? points?.get(value);
      if (point !== undefined) examples.push({ point, positive, weight: 1 });
    }
    yield;
  }
  return { examples, raised };
}

/**
 * The grounds that a cell's correction bears out: those that offered its new text, or else all. A merge or a
 * respelling that none offered bears out none, since the cell may have been doubted for something else.
 */
function borneOut(review: Review, cell: JudgedCell, to: string): readonly PlainGround[] {
  const offering = cell.grounds.filter(({ candidate }) => candidate === to);
  if (offering.length > 0) return offering;
  const isMerge = !review.rows.get(cell.row)?.corrections.has(cell.column);
  return isMerge || isRespelling(cell.value, to) ? [] : cell.grounds;
}

/**
 * The doubted cells that were decided by themselves. They are no sample of their column, so they teach only
 * about their own grounds. One decision on many like cells counts once.
 */
function* ofCells(judged: JudgedTable, review: Review, checked: Set<number>): Work<Example[]> {
  const decisions = new Map<string, JudgedCell>();
  yield* forEach(judged.cells.length, 4, (at) => {
    const cell = judged.cells[at];
    if (checked.has(cell.row) || !["corrected", "right"].includes(outcomeOf(review, cell))) return;
    decisions.set([cell.column, cell.value, correctionOf(review, cell)!.to].join("\n"), cell);
  });
  return atMost([...decisions.values()], MOST.cells).flatMap((cell) => {
    const { to, kind } = correctionOf(review, cell)!;
    const positive = to !== cell.value;
    const grounds = positive ? borneOut(review, cell, to) : cell.grounds;
    if (grounds.length === 0 && cell.grounds.length > 0) return [];
    const isAssent = positive && kind !== "typed" && kind !== "guess";
    return { point: judged.pointFor(cell, grounds), positive, weight: isAssent ? ASSENT : 1 };
  });
}

/** The examples in a review. */
export function* examplesOf(judged: JudgedTable, review: Review): Work<Examples> {
  const checked = checkedRows(judged, review);
  const rows = atMost([...checked].sort((a, b) => a - b), MOST.rows);
  const { examples, raised } = yield* ofRows(judged, review, rows);
  return { examples: [...examples, ...yield* ofCells(judged, review, checked)], raised };
}
