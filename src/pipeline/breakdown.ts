/**
 * Each member's scores and each cell's blame, for many rows of a ranked table at once.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { voteOf } from "../ensemble/scale.ts";
import type { ShapedArray } from "../io/matrix.ts";
import type { Fitted } from "../model/fitted.ts";
import type { ProblemCell } from "../rules/problem.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { rowOf } from "../stats/matrix.ts";
import { chunksOf, range } from "../stats/summary.ts";
import { shareWithProblems } from "./explain.ts";
import { checkScoredColumns } from "./rules_alone.ts";
import { scorerOf } from "./score/detect.ts";
import { UNSCORED } from "./unscored.ts";
import type { Workers } from "./workers.ts";

/** What one member says of some rows. A row that is not data, such as a total, has NaN. */
export interface MemberScores {
  /** The member's method. */
  readonly method: string;
  /** Its raw scores; higher is odder. */
  readonly scores: Float64Array;
  /** The same on one scale for all members: about 0 for a typical row, and above 3 for an odd one. */
  readonly votes: Float64Array;
}

/** What lies behind the scores of some rows. */
export interface Breakdown {
  /** In the order of the model's `members`. */
  readonly members: readonly MemberScores[];
  /** Rows by the model's `columns`: each cell's share of its row's blame. A data row's add up to 1. */
  readonly blame: ShapedArray<Float32Array>;
}

/** The parts of a ranking that a breakdown reads. */
interface Ranking {
  readonly table: Table;
  readonly scores: Float64Array;
  problemsAt(row: number): readonly ProblemCell[];
}

/** About this many inputs go to a worker at once. */
const CHUNK_CELLS = 2 ** 18;

/** Scores `rows` again, in full. `own` says that the table is the training table. */
export async function breakDown(
  { fitted, own }: { fitted: Fitted; own: boolean },
  ranking: Ranking,
  rows: ArrayLike<number>,
  { pool, signal, paced, report }: Workers,
): Promise<Breakdown> {
  checkScoredColumns(fitted, "break scores down");
  const { columns, specs, encoder } = fitted;
  const blank = (): Float64Array => new Float64Array(rows.length).fill(NaN);
  const members = fitted.members.map(({ method }) => ({ method, scores: blank(), votes: blank() }));
  const blame = new Float32Array(rows.length * columns.length);
  const scorer = scorerOf(fitted);
  pool.share(scorer);

  const places = range(rows.length).filter((place) => ranking.scores[rows[place]] !== UNSCORED);
  let done = 0;
  for (const chunk of chunksOf(places, Math.ceil(CHUNK_CELLS / encoder.width))) {
    const frame = await paced(readingFrame(ranking.table, specs, chunk.map((at) => rows[at])));
    const { raw, shares } = await pool.run("attribute", { fitted: scorer, frame, own }, { signal });
    chunk.forEach((place, at) => {
      members.forEach(({ scores, votes }, member) => {
        scores[place] = raw[member][at];
        votes[place] = voteOf(fitted.members[member].scale, raw[member][at]);
      });
      const wrong = new Set(ranking.problemsAt(rows[place]).map(({ column }) => column));
      const isWrong = columns.map(({ name, used }) => used && wrong.has(name));
      const count = isWrong.filter(Boolean).length;
      rowOf(shares, at).forEach((share, column) => {
        blame[place * columns.length + column] = shareWithProblems(share, isWrong[column], count);
      });
    });
    report({ phase: "score", step: done += chunk.length, steps: places.length });
  }
  return { members, blame: { data: blame, shape: [rows.length, columns.length] } };
}
