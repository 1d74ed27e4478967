import { argmax } from "../../stats/summary.ts";
import { type Level, misspeltLevel } from "../../encode/categories.ts";
import { counted } from "../../text/numbers.ts";
import { type Cell, type Expectation, largest, type PeerGroup } from "./cell.ts";
import type { LevelCounts } from "./level_counts.ts";
import { countsIn } from "./peers.ts";
import { formatLevel } from "./values.ts";

/** How often a level occurs in its whole column. */
export interface LevelFrequency {
  readonly count: number;
  /** The far commoner level that it looks like a misspelling of. */
  readonly meant?: { readonly level: Level; readonly count: number };
}

/** A level with its frequency. `rows` were counted, in the place that `where` names. */
export interface Occurrence {
  readonly level: Level;
  /** Its bin among the field's, or -1. */
  readonly bin: number;
  readonly frequency?: LevelFrequency;
  readonly rows: number;
  readonly where: string;
}

/** A level in no more of the rows than this is odd in any row. */
const RARE = 0.002;
/** A level is out of place in a group where it is at most this common, and far below its norm. */
const OUT_OF_PLACE = 0.15;

/** Looks levels up in a column's counts, and remembers the answers. */
export function frequencies(column: LevelCounts): (level: Level) => LevelFrequency {
  const counts = new Map(column.levels.map((level, i) => [level, column.counts[i]]));
  const known = new Map<Level, LevelFrequency>();
  const lookUp = (level: Level): LevelFrequency => {
    const count = counts.get(level) ?? 0;
    const at = misspeltLevel(column, level, count);
    return {
      count,
      ...at >= 0 && { meant: { level: column.levels[at], count: column.counts[at] } },
    };
  };
  return (level) => known.get(level) ?? known.set(level, lookUp(level)).get(level)!;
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

/** The group in which the level is most out of place, if there is one. */
function clearestContrast(
  { peerGroups: [all, ...groups] }: Cell,
  bin: number,
): PeerGroup | undefined {
  const limit = Math.min(OUT_OF_PLACE, shareIn(all, bin) / 2);
  const telling = groups.filter((peerGroup) => shareIn(peerGroup, bin) <= limit);
  return telling.find(({ isContext }) => isContext) ??
    largest(telling, (peerGroup) => -shareIn(peerGroup, bin))[0];
}

function rarityReason(
  { name, facts: { style } }: Cell,
  { level, rows, where }: Occurrence,
  { count, meant }: LevelFrequency,
): string {
  const place = where || ` in ${counted(rows, "row")}`;
  if (level === null) {
    return `${name} is missing, which ${
      count > 0 ? `happens ${times(count)}` : "never happens"
    }${place}`;
  }
  const often = count > 0 ? `occurs ${times(count)}` : "never occurs";
  const ending = meant
    ? `${where}; ${formatLevel(meant.level, style)} ${times(meant.count)}`
    : place;
  return `${name} ${formatLevel(level, style)} ${often}${ending}`;
}

function groupReason(cell: Cell, { level, bin }: Occurrence, peerGroup: PeerGroup): string {
  const size = peerGroup.peers.sizes[peerGroup.group];
  const [commonest, most] = commonestIn(cell, peerGroup);
  const [count, what] = most > 0.7 * size && commonest !== level
    ? [most, commonest === null ? "none" : formatLevel(commonest, cell.facts.style)]
    : [countsIn(peerGroup.peers, peerGroup.group)[bin], level === null ? "none" : "that"];
  const others = `${cell.share(count, size)} ${peerGroup.describe()} have ${what}`;
  return `${cell.name} is ${formatLevel(level, cell.facts.style)}; ${others}`;
}

/** Why a level is odd. A detector's `estimate` is quoted only where no count tells. */
export function levelReason(cell: Cell, occurrence: Occurrence, estimate?: Level): string {
  const { name, peerGroups } = cell;
  const { level, bin, frequency, rows } = occurrence;
  const tallied = bin >= 0 && bin < peerGroups[0].peers.levels;
  if (frequency && (frequency.meant || frequency.count <= Math.max(1, RARE * rows) || !tallied)) {
    return rarityReason(cell, occurrence, frequency);
  }
  if (!tallied) {
    return `${name} is ${formatLevel(level, cell.facts.style)}; ${cell.share(0, 1)} rows have that`;
  }
  const telling = clearestContrast(cell, bin);
  if (telling) return groupReason(cell, occurrence, telling);
  if (estimate !== undefined && estimate !== level && shareIn(peerGroups[0], bin) > 0.05) {
    const suggested = estimate === null ? "none" : formatLevel(estimate, cell.facts.style);
    return `${name} is ${
      formatLevel(level, cell.facts.style)
    }; the rest of the row suggests ${suggested}`;
  }
  return groupReason(
    cell,
    occurrence,
    peerGroups.find(({ isContext }) => isContext) ?? peerGroups[0],
  );
}

/** The level that was probably meant, or that the rest of the row suggests. */
export function levelExpectation(
  cell: Cell,
  { frequency, bin }: Occurrence,
  estimate?: Level,
): Expectation {
  const telling = clearestContrast(cell, bin);
  const [surest] = largest(
    cell.peerGroups,
    (c) => commonestIn(cell, c)[1] / c.peers.sizes[c.group],
  );
  const [commonest] = commonestIn(cell, telling ?? surest);
  const level = frequency?.meant?.level ??
    (telling || estimate === undefined ? commonest : estimate);
  return { text: formatLevel(level, cell.facts.style), value: level ?? undefined };
}
