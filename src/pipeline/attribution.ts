import { assess } from "../ensemble/assess.ts";
import { fieldShares } from "../explain/explain_row.ts";
import { Reasoner } from "../explain/reasons/reasoner.ts";
import type { Frame } from "../schema/frame.ts";
import { type Matrix, rowOf, zeros } from "../stats/matrix.ts";
import { columnsByField, type Scorer } from "./score/detect.ts";

/** What lies behind the scores of some rows. */
export interface Attribution {
  /** By member, its own scores. */
  readonly raw: readonly Float32Array[];
  /** Rows by the model's `columns`: the detectors' shares of the blame. */
  readonly shares: Matrix;
}

/** The job that scores rows in full, and keeps what each member and each cell adds. */
export async function attribute(
  { fitted, frame, own }: { fitted: Scorer; frame: Frame; own: boolean },
): Promise<Attribution> {
  const assessment = await assess(fitted, frame);
  const reasoner = new Reasoner(fitted, frame, assessment.expected, own);
  const columnOf = columnsByField(fitted);
  const shares = zeros(frame.rows, fitted.columns.length);
  for (let row = 0; row < frame.rows; row++) {
    const byColumn = rowOf(shares, row);
    const { blame } = fieldShares(reasoner, assessment, row);
    blame.forEach((share, field) => byColumn[columnOf[field]] += share);
  }
  return { raw: assessment.raw, shares };
}
