/**
 * The last step of a fit. It scores some training rows as any row will be scored, and learns from them
 * what a score means.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { fitFence } from "../ensemble/fence.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { takeTableRows } from "../io/rows.ts";
import type { Fitted } from "../model/fitted.ts";
import { range } from "../stats/summary.ts";
import { inSlices, type Work } from "../work.ts";
import { checking, judge, problemWeightOf } from "./problems.ts";
import { scorerOf } from "./score_rows.ts";
import type { Workers } from "./workers.ts";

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
export async function calibrated(
  model: Uncalibrated,
  { table, known, labelled }: CalibrationRows,
  { pool, signal }: Workers,
): Promise<Fitted> {
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, signal);
  const scorer = { fitted: scorerOf(model), own: !model.clean };
  const { frame, breaches } = await paced(checking(model, takeTableRows(table, known.rows)));
  const job = { ...scorer, frame, known: { ...known, rows: range(frame.rows) }, rows: model.rows };
  const { scored, firstPass } = await pool.run("calibrate", job, { signal });
  // The fence goes by the detectors alone, so that it stays low however many rows have a problem.
  let fitted = {
    ...model,
    fence: fitFence(scored.scores.toSorted()),
    ...firstPass && { firstPass },
  };

  if (model.members.some(({ method }) => detectorNamed(method).learnsFrom === "labelled")) {
    const { frame, breaches } = await paced(checking(model, takeTableRows(table, labelled)));
    const scored = await pool.run("score", { ...scorer, frame }, { signal });
    fitted = {
      ...fitted,
      problemWeight: problemWeightOf(await paced(judge(fitted, scored, breaches))),
    };
  }
  const { scores } = await paced(judge(fitted, scored, breaches));
  return { ...fitted, calibration: scores.sort() };
}
