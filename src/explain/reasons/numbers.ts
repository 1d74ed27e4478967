import { type Cell, type Company, type Expectation, largest } from "./cell.ts";
import { type Usual, usualIn } from "./peers.ts";
import { spellEstimate, spellNumber, spellRange } from "./values.ts";

/** With more gaps than this, "most rows" of a group have no value, in range or out. */
const MOSTLY_PRESENT = 0.3;
/** A value this many widths outside the whole column's range needs no further explaining. */
const PLAINLY_FAR = 1;
/** An estimate this near to 0, for the width of the usual range, differs from it by rounding. */
const ROUNDING = 1e-5;

function usualOf({ peers, group }: Company): Usual {
  return usualIn(peers, group);
}

function gapShare(company: Company): number {
  const { missing, size } = usualOf(company);
  return missing / size;
}

/** How far `value` lies outside a group's usual range, in widths of that range. */
function excessIn(company: Company, value: number, overall: Usual): number {
  const { low, high } = usualOf(company);
  if (company.peers.by.length > 0 && gapShare(company) > MOSTLY_PRESENT) return -Infinity;
  const width = high - low + 0.05 * (overall.high - overall.low);
  return Math.max(low - value, value - high) / (width || Number.MIN_VALUE);
}

/** The group against which `value` looks most out of place, if it is outside any group's range. */
function mostTelling({ companies }: Cell, value: number): Company | undefined {
  const overall = usualOf(companies[0]);
  const excess = (company: Company): number => excessIn(company, value, overall);
  const context = companies.find((company) => company.isContext && excess(company) > 0);
  if (context) return context;
  if (excess(companies[0]) > PLAINLY_FAR) return companies[0];
  // The fewer columns a sentence names, the better, so each further one has to earn its place.
  const [best, most] = largest(companies, (c) => excess(c) / (1 + c.peers.by.length / 2));
  return most > 0 ? best : undefined;
}

/** Why a cell without a number is odd. */
export function gapReason({ name, companies, share }: Cell): string {
  const [fullest] = largest(companies, (company) => -gapShare(company));
  const company = gapShare(companies[0]) < 0.05 ? companies[0] : fullest;
  const { size, missing } = usualOf(company);
  return `${name} is missing; ${share(size - missing, size)} ${company.describe()} have a value`;
}

/** Why a number is odd. A detector's `estimate` is quoted only where no count or range tells. */
export function numberReason(cell: Cell, value: number, estimate?: number): string {
  const { name, facts: { style }, companies, share } = cell;
  const opening = `${name} is ${spellNumber(value, style)}`;
  const [emptiest, gaps] = largest(companies, gapShare);
  if (gaps > 0.9) {
    const { size, missing } = usualOf(emptiest);
    return `${opening}; ${share(missing, size)} ${emptiest.describe()} have none`;
  }
  const telling = mostTelling(cell, value);
  const company = telling ?? companies.find(({ isContext }) => isContext) ?? companies[0];
  const { low, high } = usualOf(company);
  const subject = gapShare(company) > MOSTLY_PRESENT
    ? `most values ${company === companies[0] ? "" : `in ${company.describe()} `}are`
    : `most ${company.describe()} have`;
  if (telling) return `${opening}; ${subject} ${spellRange(low, high, style)}`;
  if (estimate !== undefined && high > low && Math.abs(estimate - value) > (high - low) / 5) {
    const about = spellEstimate(Math.abs(estimate) < ROUNDING * (high - low) ? 0 : estimate, style);
    return `${opening}; the rest of the row suggests about ${about}`;
  }
  return `${opening}, usual by itself: ${subject} ${spellRange(low, high, style)}`;
}

/** The usual range among the rows most like this one. */
export function numberExpectation(cell: Cell, value: number, estimate?: number): Expectation {
  const { facts: { style }, companies } = cell;
  if (companies.some((company) => gapShare(company) > 0.9)) return { text: "missing" };
  const filled = companies.filter((company, i) => i === 0 || gapShare(company) <= MOSTLY_PRESENT);
  const [narrowest] = largest(filled, (company) => usualOf(company).low - usualOf(company).high);
  const { low, high } = usualOf(mostTelling(cell, value) ?? narrowest);
  return { text: spellRange(low, high, style), value: estimate, low, high };
}
