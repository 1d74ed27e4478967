/**
 * The jobs that turn parsed rows into scores, blamed columns and reasons.
 *
 * @module
 */
import { encode } from "../encode/encoder.ts";
import { assess } from "../ensemble/assess.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import { estimate, type FirstPass, fitFirstPass } from "../ensemble/first_pass.ts";
import { invalidFields } from "../ensemble/invalid_cells.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import type { Described } from "../explain/reasons/facts.ts";
import { Reasoner } from "../explain/reasons/reasoner.ts";
import { clearedReason, rowReason } from "../explain/row_reason.ts";
import type { SuspectCell } from "../rules/suspects.ts";
import { type Frame, takeFrameRows } from "../schema/frame.ts";
import { range } from "../stats/summary.ts";
import { suspectCell } from "./suspects.ts";

/** The part of a model that a worker needs to score rows. */
export type Scorer = Ensemble & Described;

/** That part of a model alone, so that no more is sent. */
export function scorerOf({ encoder, members, combine, clean, specs, facts }: Scorer): Scorer {
  return { encoder, members, combine, clean, specs, facts };
}

/** Rows to score in full. `own` says that they are those of the training table. */
interface FullJob {
  readonly fitted: Scorer;
  readonly frame: Frame;
  readonly own: boolean;
  readonly known?: KnownScores;
}

/** Rows to score, of which a first pass may clear any but those that are `wanted` in full. */
interface ScoreJob extends FullJob {
  readonly firstPass?: FirstPass;
  readonly wanted?: readonly number[];
}

/** What scoring says of each row. */
export interface Scored {
  readonly scores: Float64Array;
  /** By member, its own scores. Empty after a first pass, in which only some take part. */
  readonly raw: readonly Float32Array[];
  /** The column most to blame, as an index into the model's `specs`. */
  readonly columns: Uint16Array;
  readonly reasons: readonly string[];
  readonly suspects: readonly SuspectCell[];
}

async function scoreInFull({ fitted, frame, own, known }: FullJob): Promise<Scored> {
  const assessment = await assess(fitted, frame, known);
  const reasoner = new Reasoner(fitted, frame, assessment.expected, own);
  const columns = new Uint16Array(frame.rows);
  const reasons = Array.from(columns, (_, row) => {
    const { field, reason } = rowReason(reasoner, assessment, row);
    columns[row] = fitted.encoder.fields[field].column;
    return reason;
  });
  const suspects = assessment.suspects.flatMap((one) =>
    suspectCell(one, fitted.encoder, reasoner) ?? []
  );
  return { scores: assessment.scores, raw: assessment.raw, columns, reasons, suspects };
}

/** Scores rows: in full, but for those that a first pass clears. */
export async function score({ firstPass, wanted = [], ...job }: ScoreJob): Promise<Scored> {
  if (firstPass === undefined) return await scoreInFull(job);
  const { fitted, fitted: { encoder }, frame, own } = job;
  const { scores, oddest, cleared } = await estimate(fitted, firstPass, encode(encoder, frame));
  for (const row of [...wanted, ...invalidFields(encoder, frame).keys()]) cleared[row] = 0;
  const columns = oddest.map((field) => encoder.fields[field].column);
  const sentences = frame.columns.map(({ name }) => clearedReason(name));
  const reasons = Array.from(columns, (column) => sentences[column]);

  const rest = range(frame.rows).filter((row) => !cleared[row]);
  const full = await scoreInFull({ fitted, frame: takeFrameRows(frame, rest), own });
  rest.forEach((row, at) => {
    scores[row] = full.scores[at];
    columns[row] = full.columns[at];
    reasons[row] = full.reasons[at];
  });
  const suspects = full.suspects.map((suspect) => ({ ...suspect, row: rest[suspect.row] }));
  return { scores, raw: [], columns, reasons, suspects };
}

/** Scores the calibration rows of a table of `rows` rows in full, and learns a first pass from them. */
export async function calibrate(
  { rows, ...job }: FullJob & { readonly rows: number },
): Promise<{ scored: Scored; firstPass?: FirstPass }> {
  const { fitted, frame } = job;
  const scored = await scoreInFull(job);
  // Given clean rows, a p-value is valid only if the score owes nothing to the calibration rows.
  if (fitted.clean) return { scored };
  const sample = encode(fitted.encoder, frame);
  return { scored, firstPass: await fitFirstPass(fitted, { sample, scores: scored.scores, rows }) };
}
