import type { FieldGroup, Scores } from "../detector/contract.ts";
import { votingOf } from "../detector/defaults.ts";
import type { Suspect } from "../detector/suspect.ts";
import { type Matrix, rowOf, zeros } from "../stats/matrix.ts";
import { argmax, sum } from "../stats/summary.ts";
import { encode } from "../encode/encoder.ts";
import { blameSourceDates } from "../encode/source_blame.ts";
import type { Frame } from "../schema/frame.ts";
import { combineScores } from "./combine.ts";
import type { Ensemble, Member } from "./ensemble.ts";
import { type KnownScores, memberScorer } from "./known_scores.ts";
import { detectorOf } from "./registry.ts";
import { voteOf } from "./scale.ts";
import { invalidFields } from "./invalid_cells.ts";

/** All that an ensemble makes of some rows. */
export interface Assessment {
  readonly scores: Float64Array;
  /** By member, its own scores. */
  readonly raw: readonly Float32Array[];
  /** Rows by fields: how much each is to blame. Only the ratios within a row mean anything. */
  readonly blame: Matrix;
  /** As in {@link Scores.expected}, from the first member that has an opinion. */
  readonly expected?: Matrix;
  /** The groups of the first member that judges fields in groups. */
  readonly groups: readonly FieldGroup[];
  /** The cells that a member doubts, in the order of their rows. */
  readonly suspects: readonly Suspect[];
}

/** Keeps some blame in a row that every member finds ordinary. */
const LEAST_BLAME_WEIGHT = 0.01;

/** How much a member's blame counts in a row: as the square of its vote, but never nothing. */
export function blameWeight({ weight, scale }: Member, raw: number): number {
  return weight * (LEAST_BLAME_WEIGHT + Math.max(0, voteOf(scale, raw)) ** 2);
}

/** Adds a member's blame, which is by input, to the `total`, which is by field. */
function addBlame(total: Matrix, owners: Uint32Array, member: Member, own: Scores): void {
  const trust = votingOf(detectorOf(member)).blameWeight;
  const { values, columns } = own.blame;
  for (let row = 0; row < total.rows; row++) {
    const from = row * columns, to = row * total.columns;
    let all = 0;
    for (let i = 0; i < columns; i++) all += values[from + i];
    const unit = trust * blameWeight(member, own.scores[row]) / (all || 1);
    for (let i = 0; i < columns; i++) total.values[to + owners[i]] += unit * values[from + i];
  }
}

/** Has every member score the rows of `frame`, but for those `known`, and joins what they say. */
export async function assess(
  ensemble: Ensemble,
  frame: Frame,
  known?: KnownScores,
): Promise<Assessment> {
  const { encoder, members, combine, invalidScore = 0 } = ensemble;
  const data = encode(encoder, frame);
  const blame = zeros(data.rows, data.fields.length);
  const owners = new Uint32Array(encoder.width);
  data.fields.forEach(({ start, width }, field) => owners.fill(field, start, start + width));
  const raw: Float32Array[] = [];
  let expected: Matrix | undefined;
  let groups: readonly FieldGroup[] | undefined;
  let suspects: readonly Suspect[] | undefined;
  const score = memberScorer(data, known);
  for (const [index, member] of members.entries()) {
    const detector = detectorOf(member);
    const own = await score(detector, member.state, index);
    raw.push(own.scores);
    addBlame(blame, owners, member, own);
    expected ??= own.expected;
    suspects ??= own.suspects;
    groups ??= detector.groups?.(member.state);
  }
  blameSourceDates(blame, encoder, frame, data);
  const invalid = invalidFields(encoder, frame);
  for (const [row, field] of invalid) rowOf(blame, row).fill(0)[field] = 1;
  // The encoder puts a word among numbers far out, but it is no number that is out of range.
  const holdsValue = ({ row, field }: Suspect): boolean => {
    const column = frame.columns[data.fields[field].column];
    return column.role === "category" || !column.invalid.has(row);
  };
  const scores = combineScores(members, raw, combine);
  for (const row of invalid.keys()) scores[row] += invalidScore;
  return {
    scores,
    raw,
    blame,
    expected,
    groups: groups ?? [],
    suspects: suspects?.filter(holdsValue) ?? [],
  };
}

/** The field that is most to blame in a row. Where fields form groups, the group is chosen first. */
export function topField(
  { blame, groups }: Assessment,
  row: number,
): { field: number; group?: string } {
  const shares = rowOf(blame, row);
  if (groups.length < 2) return { field: argmax(shares) };
  const byGroup = groups.map(({ fields }) => fields.map((field) => shares[field]));
  const worst = argmax(byGroup.map(sum));
  return { field: groups[worst].fields[argmax(byGroup[worst])], group: groups[worst].name };
}
