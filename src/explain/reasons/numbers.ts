import { nearestOccurring } from "./bins.ts";
import {
  type Cell,
  type Comparison,
  CONTRAST,
  type Expectation,
  largest,
  type PeerGroup,
} from "./cell.ts";
import { type Usual, usualIn } from "./peers.ts";
import { formatEstimate, formatRange, formatValue } from "./values.ts";

/** With more gaps than this, "most rows" of a group have no value, in range or out. */
const MOSTLY_PRESENT = 0.3;
/** With more gaps than this, it is odd to have a value; with fewer than `rare`, odd to have none. */
const GAPS = { usual: 0.9, rare: 0.05 };
/** A value this many widths outside the whole column's range needs no further explaining... */
const PLAINLY_FAR = 1;
/** ...unless a group's range is at most this share as wide, and so says what it should be. */
const MUCH_NARROWER = 1 / 3;
/** A group's range counts as wider by this share of the column's, lest a tie make it infinitely sure. */
const LEAST_WIDTH = 0.05;
/** An estimate is quoted once it differs from the value by this share of the usual range. */
const DIFFERENT = 0.2;
/** An estimate this near to 0, for the width of the usual range, differs from it by rounding. */
const ROUNDING = 1e-5;

function usualOf({ peers, group }: PeerGroup): Usual {
  return usualIn(peers, group);
}

function widthOf(group: PeerGroup): number {
  const { low, high } = usualOf(group);
  return high - low;
}

function gapShare(group: PeerGroup): number {
  const { missing, size } = usualOf(group);
  return missing / size;
}

/** How far `value` lies outside a group's usual range, in widths of that range. */
function excessIn(group: PeerGroup, value: number, all: PeerGroup): number {
  const { low, high } = usualOf(group);
  if (group !== all && gapShare(group) > MOSTLY_PRESENT) return -Infinity;
  const width = high - low + LEAST_WIDTH * widthOf(all);
  return Math.max(low - value, value - high) / (width || Number.MIN_VALUE);
}

/** The group with the narrowest range, of those whose rows mostly have a value. */
function narrowest({ peerGroups }: Cell): PeerGroup {
  const filled = peerGroups.filter((group, i) => i === 0 || gapShare(group) <= MOSTLY_PRESENT);
  return largest(filled, (group) => -widthOf(group))[0];
}

/** The group against which `value` looks most out of place, if it is outside any group's range. */
function clearestGroup(cell: Cell, value: number): PeerGroup | undefined {
  const { peerGroups } = cell;
  const [all] = peerGroups;
  const excess = (group: PeerGroup): number => excessIn(group, value, all);
  const context = peerGroups.find((group) => group.isContext && excess(group) > 0);
  if (context) return context;
  if (excess(all) > PLAINLY_FAR) {
    const closest = narrowest(cell);
    return widthOf(closest) < MUCH_NARROWER * widthOf(all) && excess(closest) > 0 ? closest : all;
  }
  // The fewer columns a sentence names, the better, so each further one has to earn its place.
  const [best, most] = largest(peerGroups, (g) => excess(g) / (1 + g.peers.by.length / 2));
  return most > 0 ? best : undefined;
}

/** Whether the baseline says more about a cell than `group` does: it is about as narrow, or more. */
function prefersBaseline({ expected }: Cell, group?: PeerGroup): boolean {
  if (!expected || !group) return expected !== undefined;
  const same = group.peers.by.every((field) => expected.by.includes(field));
  return same || widthOf(group) > MUCH_NARROWER * (expected.high - expected.low);
}

/** A detector's estimate, as a value that the column could hold. */
function plausible({ facts: { bins }, peerGroups: [all] }: Cell, estimate: number): number {
  return nearestOccurring(bins, usualOf(all).size, estimate);
}

/** A cell without a number, against the rows that have one. */
export function compareGap({ name, peerGroups, share }: Cell): Comparison {
  const [fullest] = largest(peerGroups, (group) => -gapShare(group));
  const group = gapShare(peerGroups[0]) < GAPS.rare ? peerGroups[0] : fullest;
  const { size, missing } = usualOf(group);
  const others = `${share(size - missing, size)} ${group.describe()} have a value`;
  const contrast = missing <= 1 ? CONTRAST.plain : gapShare(group) < GAPS.rare ? 1 : CONTRAST.faint;
  return { sentence: `${name} is missing; ${others}`, contrast, by: group.peers.by };
}

/**
 * A number against the rows most like its own. The sentence starts with `opening`. A detector's
 * `estimate` is quoted only where no count or range tells.
 */
export function compareNumber(
  cell: Cell,
  opening: string,
  value: number,
  estimate?: number,
): Comparison {
  const { facts: { style }, peerGroups, expected, share } = cell;
  const [all] = peerGroups;
  const said = (rest: string, contrast: number, by: readonly number[] = []): Comparison => (
    { sentence: `${opening}; ${rest}`, contrast: Math.max(0, contrast), by }
  );
  const [emptiest, gaps] = largest(peerGroups, gapShare);
  if (gaps > GAPS.usual) {
    const { size, missing } = usualOf(emptiest);
    const contrast = size - missing <= 1 ? CONTRAST.plain : 1;
    return said(
      `${share(missing, size)} ${emptiest.describe()} have none`,
      contrast,
      emptiest.peers.by,
    );
  }
  const clearest = clearestGroup(cell, value);
  const group = clearest ?? peerGroups.find(({ isContext }) => isContext) ?? all;
  const { low, high } = usualOf(group);
  // A value that its baseline expects is not odd for being outside the range of the whole column.
  const ownRange = expected && prefersBaseline(cell, clearest);
  const excess = ownRange ? expected.excess : clearest ? excessIn(group, value, all) : 0;
  const width = ownRange ? expected.high - expected.low : high - low;
  if (excess <= 0 && estimate !== undefined && width > 0) {
    const likely = plausible(cell, estimate);
    const about = formatEstimate(Math.abs(likely) < ROUNDING * width ? 0 : likely, style);
    if (Math.abs(likely - value) > DIFFERENT * width && about !== formatValue(value, style)) {
      const source = cell.isTypical() ? "a typical row has" : "the rest of the row suggests";
      return said(`${source} about ${about}`, CONTRAST.faint);
    }
  }
  if (ownRange) return said(expected.describe(), excess, expected.by);
  const subject = gapShare(group) > MOSTLY_PRESENT
    ? `most values ${group === all ? "" : `in ${group.describe()} `}are`
    : `most ${group.describe()} have`;
  return said(`${subject} ${formatRange(low, high, style)}`, excess, group.peers.by);
}

/** The likeliest value for this row, and the usual range among the rows most like it. */
export function numberExpectation(cell: Cell, value: number, estimate?: number): Expectation {
  const { facts: { style }, peerGroups, expected } = cell;
  if (peerGroups.some((group) => gapShare(group) > GAPS.usual)) return { text: "missing" };
  const clearest = clearestGroup(cell, value);
  const group = clearest && clearest !== peerGroups[0] ? clearest : narrowest(cell);
  const about = (likeliest: number, low: number, high: number): Expectation => ({
    text: `about ${formatEstimate(likeliest, style)}`,
    value: likeliest,
    low: Math.min(low, likeliest),
    high: Math.max(high, likeliest),
  });
  if (expected && prefersBaseline(cell, group)) {
    return about(expected.value, expected.low, expected.high);
  }
  const { low, high } = usualOf(group);
  // Where no other column predicts this one, its range says more than any one value.
  if (low === high || estimate === undefined || peerGroups.length === 1) {
    return { text: formatRange(low, high, style), value: low === high ? low : estimate, low, high };
  }
  return about(plausible(cell, estimate), low, high);
}
