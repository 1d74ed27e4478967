import type { KeptRows } from "../../detector/contract.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import type { SeenRows } from "../../generative/exposure/exposure.ts";
import {
  candidateCount,
  excessCount,
  highest,
  newGroups,
} from "../../generative/exposure/pseudo_labels.ts";
import type { Fitted } from "../../model/fitted.ts";
import { takeRows } from "../../stats/matrix.ts";
import { rescale } from "../../stats/scaling.ts";
import { nearestNeighbours, otherNeighbours } from "../../tabular/knn/neighbours.ts";

/** The neighbours that are searched: `perRatio` × seen rows / training rows, and at most `most`. */
const LONGEST_RUN = { perRatio: 32, most: 512 };
/** A seen row is nearer than a training row only by more than this share, which rounding is not. */
const TIE = 1e-3;

/** A random sample of clean training rows, if a member keeps one. A dirty table's is trimmed. */
export function cleanRowsOf(
  { clean, members }: Pick<Fitted, "clean" | "members">,
): KeptRows | undefined {
  if (!clean) return undefined;
  return members.flatMap((member) => detectorOf(member).keptRows?.(member.state) ?? [])[0];
}

/** The rows without a verdict that are taken for anomalies, given each one's `current` score. */
export async function findSuspects(
  base: Pick<Fitted, "clean" | "members" | "calibration">,
  seen: SeenRows,
  current: Float64Array,
): Promise<Uint32Array> {
  const open = (row: number): boolean => seen.verdicts[row] === 0;
  const scores = seen.scores.filter((_, row) => open(row));
  const training = cleanRowsOf(base);
  if (!training) return highest(current, open, excessCount(base.calibration, scores));

  const candidates = highest(current, open, candidateCount(base.calibration, scores));
  if (candidates.length === 0 || seen.data.rows < 2) return new Uint32Array();
  const { scaling, reference } = training;
  const rows = rescale(scaling, seen.data.inputs);
  const queries = takeRows(rows, candidates);
  const ratio = Math.ceil(rows.rows / reference.rows);
  const longest = Math.min(LONGEST_RUN.perRatio * ratio, LONGEST_RUN.most);
  const { k, distances } = await otherNeighbours(rows, queries, longest);
  const nearest = await nearestNeighbours(reference, queries, 1);
  const runs = nearest.distances.map((limit, at) =>
    distances.subarray(at * k, (at + 1) * k).filter((own) => own < limit * (1 - TIE)).length
  );
  return newGroups(candidates, runs, { seen: rows.rows, training: reference.rows });
}
