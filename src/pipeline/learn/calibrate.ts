/**
 * The last step of a fit. It scores some training rows as any row will be scored, and learns from them
 * what a score means.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { KnownScores } from "../../ensemble/known_scores.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import { takeTableRows } from "../../io/rows.ts";
import type { DoubtedCell } from "../../judge/doubted_cell.ts";
import type { Fitted } from "../../model/fitted.ts";
import { range } from "../../stats/summary.ts";
import { checkingRows, findingWrongCells } from "../rules.ts";
import { scorerOf } from "../score/detect.ts";
import {
  type Judged,
  problemSharesOf,
  problemWeightOf,
  raisingRows,
  withoutConfirmed,
} from "../score/raise.ts";
import type { Workers } from "../workers.ts";

/** A model whose members and rules are learnt. */
type Uncalibrated = Omit<Fitted, "calibration" | "fence">;

/** The rows of a training table that calibrate a model. */
interface CalibrationRows {
  readonly table: Table;
  /** The calibration rows, with what the members have said of them. */
  readonly known: KnownScores;
  /** The rows that are labelled as anomalies. */
  readonly labelled: Uint32Array;
  /** Whether to give what was `judged` of the rows, if they are the whole table. */
  readonly keepsJudged?: boolean;
}

/**
 * Gives a model its fence, its calibration scores and, where they apply, a first pass and a problem
 * weight.
 */
export async function calibrate(
  model: Uncalibrated,
  { table, known, labelled, keepsJudged }: CalibrationRows,
  { pool, signal, paced }: Workers,
): Promise<{ fitted: Fitted; judged?: Judged }> {
  const scorer = { fitted: scorerOf(model), own: !model.clean };
  const isWhole = known.rows.length === table.numRows;
  const checked = await paced(
    checkingRows(model, isWhole ? table : takeTableRows(table, known.rows)),
  );
  const { detection, ...thresholds } = await pool.run("detectAndCalibrate", {
    ...scorer,
    frame: checked.frame,
    known: isWhole ? known : { ...known, rows: range(known.rows.length) },
    rows: model.rows,
  }, { signal });
  let fitted: Omit<Fitted, "calibration"> = { ...model, ...thresholds };

  if (model.members.some((member) => detectorOf(member).learnsFrom === "labelled")) {
    const anomalies = await paced(checkingRows(model, takeTableRows(table, labelled)));
    const found = await pool.run("detect", { ...scorer, frame: anomalies.frame }, { signal });
    const wrong = await paced(findingWrongCells(fitted, anomalies, found));
    const problemWeight = problemWeightOf(await paced(raisingRows(fitted, found, wrong)));
    fitted = { ...fitted, problemWeight };
  }
  const doubted: DoubtedCell[] = [];
  const keeps = keepsJudged && isWhole && !fitted.firstPass;
  const wrong = await paced(
    findingWrongCells(
      fitted,
      checked,
      detection,
      [],
      keeps ? (cell) => doubted.push(cell) : undefined,
    ),
  );
  // Given clean rows, a score must owe nothing to the calibration rows.
  if (!model.clean) {
    fitted = { ...fitted, problemShares: problemSharesOf(wrong, known.rows.length) };
  }
  const unraised = withoutConfirmed(detection, checked);
  const { scores } = await paced(raisingRows(fitted, unraised, wrong));
  const judged = keeps ? { detection: unraised, wrong, doubted } : undefined;
  return { fitted: { ...fitted, calibration: scores.sort() }, judged };
}
