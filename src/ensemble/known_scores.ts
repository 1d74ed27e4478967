/**
 * A fit scores its calibration rows. In a scan those are rows of the table that is being ranked, so
 * their scores are kept and not worked out again.
 *
 * @module
 */
import type { Detector, Scores } from "../detector/contract.ts";
import { stackRows, takeRows } from "../stats/matrix.ts";
import { range } from "../stats/summary.ts";
import { type Encoded, takeEncoded } from "../encode/encoded.ts";

/** What each member has already said of some rows. */
export interface KnownScores {
  /** Their places among the rows to score, each once. */
  readonly rows: Uint32Array;
  /** By member, its result for those rows, in that order. */
  readonly scores: readonly Scores[];
}

/** The results of the rows at `places`, in that order. No place may repeat. */
export function takeScores(
  { scores, blame, expected, suspects }: Scores,
  places: ArrayLike<number>,
): Scores {
  const byRow = Map.groupBy(suspects ?? [], ({ row }) => row);
  return {
    scores: Float32Array.from(places, (row) => scores[row]),
    blame: takeRows(blame, places),
    expected: expected && takeRows(expected, places),
    suspects: suspects &&
      Array.from(places).flatMap((place, row) =>
        (byRow.get(place) ?? []).map((suspect) => ({ ...suspect, row }))
      ),
  };
}

function stackScores(first: Scores, second: Scores): Scores {
  const later = (second.suspects ?? []).map((one) => ({
    ...one,
    row: one.row + first.scores.length,
  }));
  return {
    scores: Float32Array.from([...first.scores, ...second.scores]),
    blame: stackRows(first.blame, second.blame),
    expected: first.expected && second.expected && stackRows(first.expected, second.expected),
    suspects: first.suspects && [...first.suspects, ...later],
  };
}

/** Gives a member's result for every row of `data`, and has it score only those not yet `known`. */
export function memberScorer(
  data: Encoded,
  known?: KnownScores,
): (detector: Detector, state: unknown, member: number) => Promise<Scores> {
  if (!known?.rows.length) return (detector, state) => detector.score(state, data);
  const taken = new Set(known.rows);
  const others = range(data.rows).filter((row) => !taken.has(row));
  const rest = takeEncoded(data, others);
  const places = new Uint32Array(data.rows);
  [...known.rows, ...others].forEach((row, place) => places[row] = place);
  return async (detector, state, member) => {
    const own = known.scores[member];
    return takeScores(
      rest.rows > 0 ? stackScores(own, await detector.score(state, rest)) : own,
      places,
    );
  };
}
