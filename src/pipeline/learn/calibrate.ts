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
import type { Fitted } from "../../model/fitted.ts";
import { range } from "../../stats/summary.ts";
import type { Results } from "../results.ts";
import { type CheckedRows, checkingRows, findingWrongCells } from "../rules.ts";
import { type Detection, scorerOf } from "../score/detect.ts";
import { problemWeightOf, raisingRows } from "../score/raise.ts";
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
}

/** Gives a model its fence, its calibration scores and, where they apply, a first pass and a problem weight. */
export async function calibrate(
  model: Uncalibrated,
  { table, known, labelled }: CalibrationRows,
  { pool, signal, paced }: Workers,
): Promise<Fitted> {
  const scorer = { fitted: scorerOf(model), own: !model.clean };
  const checked = await paced(checkingRows(model, takeTableRows(table, known.rows)));
  const { detection, ...thresholds } = await pool.run("detectAndCalibrate", {
    ...scorer,
    frame: checked.frame,
    known: { ...known, rows: range(known.rows.length) },
    rows: model.rows,
  }, { signal });
  let fitted: Omit<Fitted, "calibration"> = { ...model, ...thresholds };
  const raised = async (rows: CheckedRows, found: Detection): Promise<Results> =>
    paced(raisingRows(fitted, found, await paced(findingWrongCells(fitted, rows, found))));

  if (model.members.some((member) => detectorOf(member).learnsFrom === "labelled")) {
    const anomalies = await paced(checkingRows(model, takeTableRows(table, labelled)));
    const found = await pool.run("detect", { ...scorer, frame: anomalies.frame }, { signal });
    fitted = { ...fitted, problemWeight: problemWeightOf(await raised(anomalies, found)) };
  }
  const { scores } = await raised(checked, detection);
  return { ...fitted, calibration: scores.sort() };
}
