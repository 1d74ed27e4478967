import { MAX_CODES } from "../../encode/categories.ts";
import { fitMixture, type Likelihoods, surprisesOf } from "./mixture.ts";

/** What the leaves of a forest know about a category. */
export interface LevelLeaves {
  readonly kind: "level";
  /** Leaf i holds `codes` from `starts[i]` up to `starts[i + 1]`, each with its share. */
  readonly starts: Uint32Array;
  readonly codes: Uint8Array;
  readonly shares: Float32Array;
  /** By code, its chance in any row. The last entry is for levels that training never saw. */
  readonly chances: Float32Array;
  /** How much of a prediction comes from `chances` rather than from the trees. */
  readonly marginalWeight: number;
  /** The mean surprise in training: a column of many equal levels is not odd for being one. */
  readonly entropy: number;
}

/** A column with no one-off levels is expected to show a new one once in this many times its rows. */
const NOVELTY_RARITY = 20;

/** Each level's chance with the row itself left out; one-off levels say how often new ones come. */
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

/** For each row, the share of its leaves' rows that have its level. */
export function levelVotes(
  { starts, codes, shares }: Tallies,
  target: Float32Array,
  reached: Uint32Array,
): Float32Array {
  const rounds = reached.length / target.length;
  return target.map((code, row) => {
    let total = 0;
    for (let at = row * rounds; at < (row + 1) * rounds; at++) {
      const leaf = reached[at];
      for (let i = starts[leaf]; i < starts[leaf + 1]; i++) {
        if (codes[i] === code) total += shares[i];
      }
    }
    return total / rounds;
  });
}

function likelihoodsOf(
  leaves: Tallies & Pick<LevelLeaves, "chances">,
  target: Float32Array,
  reached: Uint32Array,
): Likelihoods {
  return {
    conditional: new Float64Array(levelVotes(leaves, target, reached)),
    marginal: target.map((code) => leaves.chances[code]),
  };
}

/** Learns each leaf's levels from its `members`, and from held-out rows how far to trust them. */
export function fitLevelLeaves(
  members: readonly Uint32Array[],
  target: Float32Array,
  reached: Uint32Array,
  chances: Float32Array,
): LevelLeaves {
  const leaves = { ...tally(members, target, chances.length - 1), chances };
  return { kind: "level", ...leaves, ...fitMixture(likelihoodsOf(leaves, target, reached)) };
}

/** How much more surprising than usual each row's level is, in nats. */
export function levelSurprises(
  leaves: LevelLeaves,
  target: Float32Array,
  reached: Uint32Array,
): Float32Array {
  return surprisesOf(likelihoodsOf(leaves, target, reached), leaves.marginalWeight)
    .map((surprise) => Math.max(0, surprise - leaves.entropy));
}

/** The likeliest code for each row, given the leaves that the rows `reached`. */
export function expectedLevels(
  { starts, codes, shares, chances }: LevelLeaves,
  reached: Uint32Array,
  rounds: number,
): Float32Array {
  const totals = new Float32Array(chances.length);
  return new Float32Array(reached.length / rounds).map((_, row) => {
    let best = 0;
    totals.fill(0);
    for (let at = row * rounds; at < (row + 1) * rounds; at++) {
      for (let i = starts[reached[at]]; i < starts[reached[at] + 1]; i++) {
        totals[codes[i]] += shares[i];
        if (totals[codes[i]] > totals[best]) best = codes[i];
      }
    }
    return best;
  });
}
