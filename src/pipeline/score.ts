/**
 * Scoring, step by step. The steps are in `score/`.
 *
 * @module
 */
import type { FlagRule } from "../ensemble/flags.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import { columnNames } from "../io/names.ts";
import type { DoubtedCell, DoubtListener } from "../judge/doubted_cell.ts";
import type { Fitted } from "../model/fitted.ts";
import { withFurther, type WrongCell } from "../rules/problems.ts";
import { awaitedLater } from "../work.ts";
import { blankResults, type ScoredPiece } from "./results.ts";
import { type CheckedRows, checkingRows, findingWrongCells } from "./rules.ts";
import { checkSomeColumn, hasRulesAlone } from "./rules_alone.ts";
import { cut, knownAmong } from "./score/cut.ts";
import { scorerOf } from "./score/detect.ts";
import { flagPieces } from "./score/flag.ts";
import { inOrder, type Started } from "./score/in_order.ts";
import { type Scored, withNonDataRows } from "./score/non_data.ts";
import { type Judged, raisingRows, withoutConfirmed } from "./score/raise.ts";
import type { SplitTable } from "./split_table.ts";
import type { Workers } from "./workers.ts";

/** The rows to score, and what is known of them beforehand. */
export interface ScoreRequest {
  readonly tables: Iterable<SplitTable> | AsyncIterable<SplitTable>;
  /** How many rows they have together; infinite for a stream. */
  readonly rows: number;
  /** Without one, no row is flagged. */
  readonly rule?: FlagRule;
  /** Whether they are the training table. */
  readonly own?: boolean;
  /** The members' scores for some of the data rows. */
  readonly known?: KnownScores;
  /** What steps 2 to 4 make of the data rows of the one table, if the fit has done them. */
  readonly judged?: Judged;
  /** The search for duplicates, if they are to raise their rows. It counts data rows alone. */
  readonly duplicates?: Promise<readonly WrongCell[]>;
  /** Whether each piece keeps what a review needs to raise its rows again. */
  readonly teachable?: boolean;
}

/** Scores tables piece by piece, in order. The last step flags the rows. */
export function score(
  fitted: Fitted,
  request: ScoreRequest,
  workers: Workers,
): AsyncIterable<ScoredPiece> {
  const { judged } = request;
  const pieces = judged
    ? raiseJudged(fitted, judged, request, workers)
    : scorePieces(fitted, request, workers);
  return request.rule ? flagPieces(fitted, pieces, request.rule) : pieces;
}

/** The steps that are left before flagging, for a table that is judged already. */
async function* raiseJudged(
  fitted: Fitted,
  { detection, wrong, doubted }: Judged,
  { tables, rows, duplicates }: ScoreRequest,
  { paced, report }: Workers,
): AsyncIterable<ScoredPiece> {
  report({ phase: "score", step: 0, steps: rows });
  const [split] = await Array.fromAsync(tables);
  const raised = await paced(
    raisingRows(fitted, detection, withFurther(wrong, await duplicates ?? [])),
  );
  report({ phase: "score", step: rows, steps: rows });
  const scored = { results: raised, unraised: { ...detection, doubted } };
  yield { table: split.table, offset: 0, ...withNonDataRows(scored, split) };
}

/** The steps before flagging, with one piece more in hand than there are workers. */
async function* scorePieces(
  fitted: Fitted,
  { tables, rows, own = false, known, duplicates, teachable }: ScoreRequest,
  { pool, size, signal, paced, report }: Workers,
): AsyncIterable<ScoredPiece> {
  const { encoder, firstPass } = fitted;
  const scorer = scorerOf(fitted);
  pool.share(scorer);

  /** `start` is how many data rows came before those that were `checked`. */
  async function resultsOf(checked: CheckedRows | undefined, start: number): Promise<Scored> {
    if (!checked?.frame.rows) return { results: blankResults(0) };
    const { frame, doubted } = checked;
    // 3. The detectors score the rows, in a worker. The judge reads what they say of a doubted
    // cell, so the first pass clears no such row.
    const detection = await pool.run("detect", {
      ...{ fitted: scorer, frame, own, firstPass, wanted: doubted },
      known: known && !firstPass ? knownAmong(known, start, frame.rows) : undefined,
    }, { signal });
    // 4. The judge decides which cells are wrong. Raise their rows.
    const copies = (await duplicates ?? [])
      .filter(({ row }) => row >= start && row < start + frame.rows)
      .map((copy) => ({ ...copy, row: copy.row - start }));
    const weighed: DoubtedCell[] = [];
    const keep: DoubtListener = (cell) => weighed.push(cell);
    const wrong = await paced(
      findingWrongCells(fitted, checked, detection, copies, teachable ? keep : undefined),
    );
    const unraised = withoutConfirmed(detection, checked);
    return {
      results: await paced(raisingRows(fitted, unraised, wrong)),
      unraised: teachable ? { ...unraised, doubted: weighed } : undefined,
    };
  }

  async function* started(): AsyncIterable<Started<ScoredPiece>> {
    let [passed, passedData] = [0, 0];
    for await (const whole of tables) {
      // 1. Cut the table into pieces.
      for (const piece of cut(whole, encoder.width)) {
        const [{ table, data }, offset] = [piece, passed];
        // An empty array of objects has no way to name its columns.
        const blank = table.numCols === 0 && table.numRows === 0;
        if (!blank && hasRulesAlone(fitted)) checkSomeColumn(fitted, columnNames(table));
        // 2. Parse the cells and check the rules: one piece at a time, so that the first reaches a
        // worker as soon as it can.
        const checked = blank ? undefined : await paced(checkingRows(fitted, data));
        // 5. After steps 3 and 4, put back the rows that are not data.
        const scored = resultsOf(checked, passedData)
          .then((ofData) => ({ table, offset, ...withNonDataRows(ofData, piece) }));
        passed += table.numRows;
        passedData += data.numRows;
        yield { result: awaitedLater(scored) };
      }
    }
  }

  report({ phase: "score", step: 0, steps: rows });
  for await (const piece of inOrder(started(), size)) {
    report({ phase: "score", step: piece.offset + piece.table.numRows, steps: rows });
    yield piece;
  }
}
