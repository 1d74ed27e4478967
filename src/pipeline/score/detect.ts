/**
 * The jobs in which the detectors turn parsed rows into scores, blamed columns and reasons.
 *
 * @module
 */
import { encode } from "../../encode/encoder.ts";
import { assess } from "../../ensemble/assess.ts";
import type { Ensemble } from "../../ensemble/ensemble.ts";
import { fitFence } from "../../ensemble/fence.ts";
import { estimate, type FirstPass, fitFirstPass } from "../../ensemble/first_pass.ts";
import { invalidFields } from "../../ensemble/invalid_cells.ts";
import type { KnownScores } from "../../ensemble/known_scores.ts";
import type { Described } from "../../explain/reasons/facts.ts";
import { Reasoner } from "../../explain/reasons/reasoner.ts";
import { rowReason } from "../../explain/row_reason.ts";
import type { Fitted } from "../../model/fitted.ts";
import type { SuspectCell } from "../../rules/suspects.ts";
import { type Frame, takeFrameRows } from "../../schema/frame.ts";
import { range } from "../../stats/summary.ts";
import { blankResults, type Results } from "../results.ts";
import { hasRulesAlone, unraisedResults } from "../rules_alone.ts";
import { suspectCell } from "./suspects.ts";

/** The part of a model that a worker needs to score rows. */
export type Scorer = Ensemble & Described & Pick<Fitted, "columns">;

/** By its members, the scorer that was last asked for. */
const SCORERS = new WeakMap<Scorer["members"], Scorer>();

/** That part of a model alone. Each call gives the same object, so a worker is sent it only once. */
export function scorerOf(
  { encoder, members, combine, invalidScore, clean, specs, facts, columns }: Scorer,
): Scorer {
  const scorer = { encoder, members, combine, invalidScore, clean, specs, facts, columns };
  const last = SCORERS.get(members);
  const parts = Object.keys(scorer) as (keyof typeof scorer)[];
  if (last && parts.every((part) => last[part] === scorer[part])) return last;
  SCORERS.set(members, scorer);
  return scorer;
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

/** The detectors' results for some rows, and the cells that they doubt. */
export interface Detection {
  readonly results: Results;
  readonly suspects: readonly SuspectCell[];
}

/** For each field, the place of its source among the model's `columns`. */
export function columnsByField({ encoder, specs, columns }: Scorer): number[] {
  const places = new Map(columns.map(({ name }, place) => [name, place]));
  return encoder.fields.map(({ column }) => places.get(specs[column].name)!);
}

async function detectInFull({ fitted, frame, own, known }: FullJob): Promise<Detection> {
  if (hasRulesAlone(fitted)) return { results: unraisedResults(fitted, frame.rows), suspects: [] };
  const assessment = await assess(fitted, frame, known);
  const reasoner = new Reasoner(fitted, frame, assessment.expected, own);
  const columnOf = columnsByField(fitted);
  const blamed = new Uint16Array(frame.rows);
  const reasons = Array.from(blamed, (_, row) => {
    const { field, reason } = rowReason(reasoner, assessment, row);
    blamed[row] = columnOf[field];
    return reason;
  });
  const suspects = assessment.suspects.flatMap((one) =>
    suspectCell(one, fitted.encoder, reasoner) ?? []
  );
  const { scores, raw } = assessment;
  return { results: { ...blankResults(frame.rows), scores, raw, blamed, reasons }, suspects };
}

/** Scores rows: in full, but for those that a first pass clears. */
export async function detect({ firstPass, wanted = [], ...job }: ScoreJob): Promise<Detection> {
  if (firstPass === undefined) return await detectInFull(job);
  const { fitted, fitted: { encoder }, frame, own } = job;
  const { scores, oddest, cleared } = await estimate(fitted, firstPass, encode(encoder, frame));
  for (const row of [...wanted, ...invalidFields(encoder, frame).keys()]) cleared[row] = 0;
  const columnOf = columnsByField(fitted);
  const blamed = oddest.map((field) => columnOf[field]);
  const reasons = Array<string | null>(frame.rows).fill(null);

  const rest = range(frame.rows).filter((row) => !cleared[row]);
  const full = await detectInFull({ fitted, frame: takeFrameRows(frame, rest), own });
  rest.forEach((row, at) => {
    scores[row] = full.results.scores[at];
    blamed[row] = full.results.blamed[at];
    reasons[row] = full.results.reasons[at];
  });
  const suspects = full.suspects.map((suspect) => ({ ...suspect, row: rest[suspect.row] }));
  return { results: { ...blankResults(frame.rows), scores, blamed, reasons }, suspects };
}

/** Scores the calibration rows of a table of `rows` rows in full, and fits a fence and a first pass. */
export async function detectAndCalibrate(
  { rows, ...job }: FullJob & { readonly rows: number },
): Promise<{ detection: Detection } & Pick<Fitted, "fence" | "firstPass">> {
  const { fitted, frame } = job;
  const detection = await detectInFull(job);
  const { scores } = detection.results;
  // The fence goes by the detectors alone, so that it stays low however many rows have a problem.
  const fence = fitFence(scores.toSorted());
  // Given clean rows, a p-value is valid only if the score owes nothing to the calibration rows.
  if (fitted.clean) return { detection, fence };
  const sample = encode(fitted.encoder, frame);
  const firstPass = await fitFirstPass(fitted, { sample, scores, fence, rows });
  return { detection, fence, ...firstPass && { firstPass } };
}
