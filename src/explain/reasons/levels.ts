import { argmax } from "../../stats/summary.ts";
import type { Level } from "../../encode/categories.ts";
import { counted } from "../../text/numbers.ts";
import {
  type Cell,
  type Comparison,
  CONTRAST,
  type Expectation,
  largest,
  type PeerGroup,
} from "./cell.ts";
import type { LevelCounts } from "./level_counts.ts";
import { countsIn } from "./peers.ts";
import { formatLevel } from "./values.ts";

/** A level with its frequency. `rows` were counted, in the place that `where` names. */
export interface Occurrence {
  readonly level: Level;
  /** Its bin among the field's, or -1. */
  readonly bin: number;
  /** How often it occurs in its whole column, if that was counted. */
  readonly count?: number;
  /** Whether rare levels are usual in its column, as among names. */
  readonly pooled: boolean;
  readonly rows: number;
  readonly where: string;
}

/** A level in no more of the rows than this is odd in any row. */
const RARE = 0.002;
/** A level is out of place in a group where it is at most this common, and far below its norm. */
const OUT_OF_PLACE = 0.15;
/** A level in at most this share of a group's rows, or of all rows, is uncommon there. */
const UNCOMMON = 0.05;
/** A sentence names a group's commonest level, and not the cell's own, if it has this share. */
const DOMINANT = 0.7;

/** Looks levels up in a column's counts. */
export function frequencies(column: LevelCounts): (level: Level) => number {
  const counts = new Map(column.levels.map((level, i) => [level, column.counts[i]]));
  return (level) => counts.get(level) ?? 0;
}

function times(count: number): string {
  return count === 1 ? "once" : count === 2 ? "twice" : counted(count, "time");
}

function shareIn({ peers, group }: PeerGroup, bin: number): number {
  return countsIn(peers, group)[bin] / peers.sizes[group];
}

function commonestIn({ facts: { bins } }: Cell, { peers, group }: PeerGroup): [Level, number] {
  const counts = countsIn(peers, group);
  const bin = argmax(counts);
  return ["levels" in bins ? bins.levels[bin] : null, counts[bin]];
}

/** The groups in which the level is out of place. */
export function contradictingGroups(
  { peerGroups: [all, ...groups] }: Cell,
  bin: number,
): PeerGroup[] {
  const limit = Math.min(OUT_OF_PLACE, shareIn(all, bin) / 2);
  return bin >= 0 && bin < all.peers.levels ? groups.filter((g) => shareIn(g, bin) <= limit) : [];
}

/** The group in which the level is most out of place, if there is one. */
function clearestContrast(cell: Cell, bin: number): PeerGroup | undefined {
  const groups = contradictingGroups(cell, bin);
  return groups.find(({ isContext }) => isContext) ??
    largest(groups, (group) => -shareIn(group, bin))[0];
}

function rarityReason(
  { name, facts: { style } }: Cell,
  { level, rows, where }: Occurrence,
  count: number,
): string {
  const place = where || ` in ${counted(rows, "row")}`;
  if (level === null) {
    return `${name} is missing, which ${
      count > 0 ? `happens ${times(count)}` : "never happens"
    }${place}`;
  }
  const often = count > 0 ? `occurs ${times(count)}` : "never occurs";
  return `${name} ${formatLevel(level, style)} ${often}${place}`;
}

function groupReason(cell: Cell, { level, bin }: Occurrence, peerGroup: PeerGroup): string {
  const size = peerGroup.peers.sizes[peerGroup.group];
  const [commonest, most] = commonestIn(cell, peerGroup);
  // In the whole column, it is a level's own rarity that makes it odd.
  const contradicted = peerGroup.peers.by.length > 0 && most > DOMINANT * size;
  const [count, what] = contradicted && commonest !== level
    ? [most, commonest === null ? "none" : formatLevel(commonest, cell.facts.style)]
    : [countsIn(peerGroup.peers, peerGroup.group)[bin], level === null ? "none" : "that"];
  const others = `${cell.share(count, size)} ${peerGroup.describe()} have ${what}`;
  return `${cell.name} is ${formatLevel(level, cell.facts.style)}; ${others}`;
}

/** A level against its column and its row. A detector's `estimate` is quoted where no count tells. */
export function compareLevel(cell: Cell, occurrence: Occurrence, estimate?: Level): Comparison {
  const { name, peerGroups, facts: { style } } = cell;
  const { level, bin, count, pooled, rows } = occurrence;
  const [all] = peerGroups;
  const tallied = bin >= 0 && bin < all.peers.levels;
  const opening = `${name} is ${formatLevel(level, style)}`;
  if (count !== undefined && (count <= Math.max(1, RARE * rows) || !tallied)) {
    const contrast = pooled ? 0 : CONTRAST.faint;
    return { sentence: rarityReason(cell, occurrence, count), contrast, by: [] };
  }
  if (!tallied) {
    return { sentence: `${opening}; ${cell.share(0, 1)} rows have that`, contrast: 1, by: [] };
  }
  const clearest = clearestContrast(cell, bin);
  if (clearest) {
    // With 1 in 20 of a group, a level is like a number that has just left the usual range.
    const contrast = Math.min(CONTRAST.plain, CONTRAST.faint * UNCOMMON / shareIn(clearest, bin));
    return { sentence: groupReason(cell, occurrence, clearest), contrast, by: clearest.peers.by };
  }
  const uncommon = shareIn(all, bin) <= UNCOMMON;
  if (estimate !== undefined && estimate !== level && !uncommon) {
    const suggested = estimate === null ? "none" : formatLevel(estimate, style);
    const sentence = `${opening}; the rest of the row suggests ${suggested}`;
    return { sentence, contrast: CONTRAST.faint, by: [] };
  }
  const group = peerGroups.find(({ isContext }) => isContext) ?? all;
  const contrast = uncommon && !pooled ? CONTRAST.faint : 0;
  return { sentence: groupReason(cell, occurrence, group), contrast, by: group.peers.by };
}

/** The level that the rest of the row suggests. */
export function levelExpectation(
  cell: Cell,
  { bin }: Occurrence,
  estimate?: Level,
): Expectation {
  const telling = clearestContrast(cell, bin);
  const [surest] = largest(
    cell.peerGroups,
    (c) => commonestIn(cell, c)[1] / c.peers.sizes[c.group],
  );
  const [commonest] = commonestIn(cell, telling ?? surest);
  const level = telling || estimate === undefined ? commonest : estimate;
  return { text: formatLevel(level, cell.facts.style), value: level ?? undefined };
}
