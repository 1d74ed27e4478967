import { MAX_CODES } from "../../encode/categories.ts";
import type { Reached } from "./forest.ts";
import { excessOver, fitMixture, type Likelihoods, surprisesOf } from "./mixture.ts";

/** What the leaves of a forest know about a category. */
export interface LevelLeaves {
  readonly kind: "level";
  /** Leaf i holds `codes` from `starts[i]` up to `starts[i + 1]`, each with its share. */
  readonly starts: Uint32Array;
  readonly codes: Uint8Array;
  readonly shares: Float32Array;
  /** By code, its marginal probability. The last entry is for levels that training never saw. */
  readonly chances: Float32Array;
  /** The mixture weight of `chances`, against the trees' conditional probabilities. */
  readonly marginalWeight: number;
  /** The held-out cross-entropy: a column of many equal levels is not odd for being one. */
  readonly entropy: number;
}

/** In a column of n rows with no singleton level, an unseen level has the chance 1 / (this × n). */
const NOVELTY_RARITY = 20;

/** Each level's leave-one-out probability, with the Good-Turing estimate for an unseen level. */
export function levelChances(target: Float32Array, levels: number): Float32Array {
  const counts = new Float32Array(levels + 1);
  for (const code of target) counts[code]++;
  const known = counts.subarray(0, levels);
  const oneOffs = known.filter((count) => count <= 1).length;
  const novel = levels === MAX_CODES ? Math.max(1, known[levels - 1]) : oneOffs;
  return counts.map((count, code) => {
    if (code === levels) return (novel + 1 / NOVELTY_RARITY) / (target.length + 1);
    return (count > 1 ? count - 1 : oneOffs) / (target.length + 1);
  });
}

type Tallies = Pick<LevelLeaves, "starts" | "codes" | "shares">;

function tally(members: readonly Uint32Array[], target: Float32Array, unseen: number): Tallies {
  const [starts, codes, shares]: number[][] = [[0], [], []];
  for (const rows of members) {
    const first = codes.length;
    for (const row of rows) {
      if (target[row] === unseen) continue;
      const at = codes.indexOf(target[row], first);
      if (at >= 0) shares[at] += 1 / rows.length;
      else shares[codes.push(target[row]) - 1] = 1 / rows.length;
    }
    starts.push(codes.length);
  }
  return {
    starts: new Uint32Array(starts),
    codes: new Uint8Array(codes),
    shares: new Float32Array(shares),
  };
}

/** By code, its share of the leaf in hand. They are 0 between leaves. */
const byCode = new Float32Array(MAX_CODES + 1);

/** For each row, the share of its leaves' rows that have its level. */
function levelVotes(
  { starts, codes, shares }: Tallies,
  target: Float32Array,
  { rows, leaves, orders }: Reached,
): Float64Array {
  const votes = new Float64Array(rows);
  leaves.forEach((leafOf, round) => {
    const order = orders[round];
    for (let at = 0; at < rows;) {
      const leaf = leafOf[order[at]];
      const [from, to] = [starts[leaf], starts[leaf + 1]];
      for (let i = from; i < to; i++) byCode[codes[i]] = shares[i];
      for (; at < rows && leafOf[order[at]] === leaf; at++) {
        votes[order[at]] += byCode[target[order[at]] | 0];
      }
      for (let i = from; i < to; i++) byCode[codes[i]] = 0;
    }
  });
  for (let row = 0; row < rows; row++) votes[row] = Math.fround(votes[row] / leaves.length);
  return votes;
}

function likelihoodsOf(
  leaves: Tallies & Pick<LevelLeaves, "chances">,
  target: Float32Array,
  reached: Reached,
): Likelihoods {
  const marginal = new Float32Array(target.length);
  for (let row = 0; row < target.length; row++) marginal[row] = leaves.chances[target[row] | 0];
  return { conditional: levelVotes(leaves, target, reached), marginal };
}

/** Learns each leaf's levels from its `members`, and the mixture weight from held-out rows. */
export function fitLevelLeaves(
  members: readonly Uint32Array[],
  target: Float32Array,
  reached: Reached,
  chances: Float32Array,
): LevelLeaves {
  const leaves = { ...tally(members, target, chances.length - 1), chances };
  return { kind: "level", ...leaves, ...fitMixture(likelihoodsOf(leaves, target, reached)) };
}

/** Each row's negative log-probability of its level beyond the cross-entropy, in nats. */
export function levelSurprises(
  leaves: LevelLeaves,
  target: Float32Array,
  reached: Reached,
): Float32Array {
  const surprises = surprisesOf(likelihoodsOf(leaves, target, reached), leaves.marginalWeight);
  return excessOver(leaves.entropy, surprises);
}

/** The share of the rows in some `reached` leaves that have a level. */
export function levelShare(
  { starts, codes, shares }: Tallies,
  code: number,
  reached: readonly number[],
): number {
  let total = 0;
  for (const leaf of reached) {
    for (let i = starts[leaf]; i < starts[leaf + 1]; i++) if (codes[i] === code) total += shares[i];
  }
  return Math.fround(total / reached.length);
}

/** By code, the votes for the row in hand. They are 0 between rows. */
const totals = new Float32Array(MAX_CODES + 1);

/** The likeliest code for one row. */
export function expectedLevel(
  { starts, codes, shares }: Tallies,
  { leaves }: Reached,
  row: number,
): number {
  let best = 0;
  for (const leafOf of leaves) {
    for (let i = starts[leafOf[row]], end = starts[leafOf[row] + 1]; i < end; i++) {
      totals[codes[i]] += shares[i];
      if (totals[codes[i]] > totals[best]) best = codes[i];
    }
  }
  totals.fill(0);
  return best;
}

/** The likeliest code for each row. */
export function expectedLevels(leaves: Tallies, reached: Reached): Float32Array {
  return new Float32Array(reached.rows).map((_, row) => expectedLevel(leaves, reached, row));
}
