/**
 * Blocking: only rows that agree in every field of some key are compared, so the work grows as the rows
 * do. The keys are chosen so that a few slips, wherever they fall, leave one of them whole.
 *
 * @module
 */
import { argmax, clamp, sum } from "../../stats/summary.ts";
import type { Field } from "./fields.ts";

/** Keys are made from so many of the fields that tell rows apart best. */
const KEY_FIELDS = 10;
/** The most keys, and the most rows that all of them together go through. */
const KEYS = { least: 5, most: 20, rows: 5_000_000 };
/** The rows that share a key with a row by chance: fewer, the longer the table. */
const BY_CHANCE = { least: 0.02, most: 3, pairs: 10_000 };
/** A row is compared with so many of the rows before it in its block. */
const WINDOW = 6;
/** Rows that differ in more fields than this, or than this share of them, are not compared. */
const UNEQUAL = { most: 5, share: 0.6 };
/** The most pairs that are given. Each is remembered, and a `Set` holds only about 16 million. */
const MOST_PAIRS = 1_000_000;
/** The rows between two chances to pause. */
const STRIDE = 4096;

/** The indices of the bits that are set. */
function bitsOf(set: number): number[] {
  return [...Array(KEY_FIELDS).keys()].filter((bit) => set >> bit & 1);
}

/** Keys, each of which is whole under the most sets of spoilt fields that the earlier ones are not. */
export function blockingKeys(fields: readonly Field[]): Field[][] {
  const [{ rows }] = fields;
  const best = fields.map((field) => ({ field, nats: -Math.log(field.agreement) }))
    .sort((a, b) => b.nats - a.nats).slice(0, KEY_FIELDS);
  const needed = Math.log(rows / clamp(BY_CHANCE.pairs / rows, BY_CHANCE.least, BY_CHANCE.most));
  const sets = [...Array(2 ** best.length).keys()];
  const enough = sets.map((set) => sum(bitsOf(set).map((bit) => best[bit].nats)) >= needed);
  const minimal = sets.filter((set) =>
    enough[set] && bitsOf(set).every((bit) => !enough[set ^ 1 << bit])
  );
  // A set of spoilt fields is taken to be a quarter as likely for each field in it.
  let spoilt = sets.map((set) => ({ set, weight: 4 ** -bitsOf(set).length }))
    .filter(({ set }) => bitsOf(set).length <= UNEQUAL.most);
  const keys: Field[][] = [];
  while (keys.length < clamp(KEYS.rows / rows, KEYS.least, KEYS.most)) {
    const gains = minimal.map((key) =>
      sum(spoilt.map(({ set, weight }) => set & key ? 0 : weight))
    );
    const at = argmax(gains);
    if (!(gains[at] > 0)) break;
    keys.push(bitsOf(minimal[at]).map((bit) => best[bit].field));
    spoilt = spoilt.filter(({ set }) => set & minimal[at]);
  }
  return keys;
}

/** The pairs of rows that are worth comparing, each once. It gives nothing wherever it may be paused. */
export function* candidatePairs(
  fields: readonly Field[],
): Generator<[earlier: number, later: number] | undefined, void> {
  const [{ rows }] = fields;
  const all = fields.map(({ hashes }) => hashes);
  const most = Math.min(UNEQUAL.most, Math.round(UNEQUAL.share * fields.length));
  const areAlike = (a: number, b: number): boolean => {
    let unequal = 0;
    for (let at = 0; at < all.length && unequal <= most; at++) {
      unequal += +(all[at][a] !== all[at][b]);
    }
    return unequal <= most;
  };
  const seen = new Set<number>();
  // An open-addressed table of each block's last row plus 1, and for each row the one before it.
  const lasts = new Uint32Array(2 ** Math.ceil(Math.log2(2 * rows)));
  const [before, blocks, mask] = [new Int32Array(rows), new Uint32Array(rows), lasts.length - 1];
  for (const key of blockingKeys(fields)) {
    lasts.fill(0);
    blocks.fill(0);
    for (const { hashes } of key) for (let row = 0; row < rows; row++) blocks[row] += hashes[row];
    for (let row = 0; row < rows; row++) {
      if (row % STRIDE === 0) yield;
      let slot = blocks[row] & mask;
      while (lasts[slot] > 0 && blocks[lasts[slot] - 1] !== blocks[row]) slot = (slot + 1) & mask;
      let other = before[row] = lasts[slot] - 1;
      lasts[slot] = row + 1;
      for (let step = 0; step < WINDOW && other >= 0; step++, other = before[other]) {
        if (!areAlike(other, row) || seen.has(other * rows + row)) continue;
        seen.add(other * rows + row);
        yield [other, row];
        if (seen.size === MOST_PAIRS) return;
      }
    }
  }
}
