import { type Cell, type Expectation, largest, type PeerGroup } from "./cell.ts";
import { type Usual, usualIn } from "./peers.ts";
import { formatEstimate, formatRange, formatValue } from "./values.ts";

/** With more gaps than this, "most rows" of a group have no value, in range or out. */
const MOSTLY_PRESENT = 0.3;
/** A value this many widths outside the whole column's range needs no further explaining. */
const PLAINLY_FAR = 1;
/** An estimate this near to 0, for the width of the usual range, differs from it by rounding. */
const ROUNDING = 1e-5;

function usualOf({ peers, group }: PeerGroup): Usual {
  return usualIn(peers, group);
}

function gapShare(peerGroup: PeerGroup): number {
  const { missing, size } = usualOf(peerGroup);
  return missing / size;
}

/** How far `value` lies outside a group's usual range, in widths of that range. */
function excessIn(peerGroup: PeerGroup, value: number, overall: Usual): number {
  const { low, high } = usualOf(peerGroup);
  if (peerGroup.peers.by.length > 0 && gapShare(peerGroup) > MOSTLY_PRESENT) return -Infinity;
  const width = high - low + 0.05 * (overall.high - overall.low);
  return Math.max(low - value, value - high) / (width || Number.MIN_VALUE);
}

/** The group against which `value` looks most out of place, if it is outside any group's range. */
function clearestContrast({ peerGroups }: Cell, value: number): PeerGroup | undefined {
  const overall = usualOf(peerGroups[0]);
  const excess = (peerGroup: PeerGroup): number => excessIn(peerGroup, value, overall);
  const context = peerGroups.find((peerGroup) => peerGroup.isContext && excess(peerGroup) > 0);
  if (context) return context;
  if (excess(peerGroups[0]) > PLAINLY_FAR) return peerGroups[0];
  // The fewer columns a sentence names, the better, so each further one has to earn its place.
  const [best, most] = largest(peerGroups, (c) => excess(c) / (1 + c.peers.by.length / 2));
  return most > 0 ? best : undefined;
}

/** Why a cell without a number is odd. */
export function gapReason({ name, peerGroups, share }: Cell): string {
  const [fullest] = largest(peerGroups, (peerGroup) => -gapShare(peerGroup));
  const peerGroup = gapShare(peerGroups[0]) < 0.05 ? peerGroups[0] : fullest;
  const { size, missing } = usualOf(peerGroup);
  return `${name} is missing; ${share(size - missing, size)} ${peerGroup.describe()} have a value`;
}

/** Why a number is odd. A detector's `estimate` is quoted only where no count or range tells. */
export function numberReason(cell: Cell, value: number, estimate?: number): string {
  const { name, facts: { style }, peerGroups, share } = cell;
  const opening = `${name} is ${formatValue(value, style)}`;
  const [emptiest, gaps] = largest(peerGroups, gapShare);
  if (gaps > 0.9) {
    const { size, missing } = usualOf(emptiest);
    return `${opening}; ${share(missing, size)} ${emptiest.describe()} have none`;
  }
  const telling = clearestContrast(cell, value);
  const peerGroup = telling ?? peerGroups.find(({ isContext }) => isContext) ?? peerGroups[0];
  const { low, high } = usualOf(peerGroup);
  const subject = gapShare(peerGroup) > MOSTLY_PRESENT
    ? `most values ${peerGroup === peerGroups[0] ? "" : `in ${peerGroup.describe()} `}are`
    : `most ${peerGroup.describe()} have`;
  if (telling) return `${opening}; ${subject} ${formatRange(low, high, style)}`;
  if (estimate !== undefined && high > low && Math.abs(estimate - value) > (high - low) / 5) {
    const about = formatEstimate(
      Math.abs(estimate) < ROUNDING * (high - low) ? 0 : estimate,
      style,
    );
    return `${opening}; the rest of the row suggests about ${about}`;
  }
  return `${opening}, usual by itself: ${subject} ${formatRange(low, high, style)}`;
}

/** The usual range among the rows most like this one. */
export function numberExpectation(cell: Cell, value: number, estimate?: number): Expectation {
  const { facts: { style }, peerGroups } = cell;
  if (peerGroups.some((peerGroup) => gapShare(peerGroup) > 0.9)) return { text: "missing" };
  const filled = peerGroups.filter((peerGroup, i) =>
    i === 0 || gapShare(peerGroup) <= MOSTLY_PRESENT
  );
  const [narrowest] = largest(
    filled,
    (peerGroup) => usualOf(peerGroup).low - usualOf(peerGroup).high,
  );
  const { low, high } = usualOf(clearestContrast(cell, value) ?? narrowest);
  return { text: formatRange(low, high, style), value: estimate, low, high };
}
