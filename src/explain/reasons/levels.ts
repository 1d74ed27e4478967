import { argmax } from "../../stats/summary.ts";
import { type Level, misspeltLevel } from "../../encode/categories.ts";
import { counted } from "../../text/numbers.ts";
import { type Cell, type Company, type Expectation, largest } from "./cell.ts";
import type { LevelCounts } from "./level_counts.ts";
import { countsIn } from "./peers.ts";
import { spellLevel } from "./values.ts";

/** How a level stands in its whole column. */
export interface Standing {
  readonly count: number;
  /** The far commoner level that it looks like a misspelling of. */
  readonly meant?: { readonly level: Level; readonly count: number };
}

/** A level with where it stands. `rows` were counted, in the place that `where` names. */
export interface Occurrence {
  readonly level: Level;
  /** Its bin among the field's, or -1. */
  readonly bin: number;
  readonly standing?: Standing;
  readonly rows: number;
  readonly where: string;
}

/** A level in no more of the rows than this is odd wherever it stands. */
const RARE = 0.002;
/** A level is out of place in a group where it is at most this common, and far below its norm. */
const OUT_OF_PLACE = 0.15;

/** Looks levels up in a column's counts, and remembers the answers. */
export function standings(column: LevelCounts): (level: Level) => Standing {
  const counts = new Map(column.levels.map((level, i) => [level, column.counts[i]]));
  const known = new Map<Level, Standing>();
  const lookUp = (level: Level): Standing => {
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

function shareIn({ peers, group }: Company, bin: number): number {
  return countsIn(peers, group)[bin] / peers.sizes[group];
}

function commonestIn({ facts: { bins } }: Cell, { peers, group }: Company): [Level, number] {
  const counts = countsIn(peers, group);
  const bin = argmax(counts);
  return ["levels" in bins ? bins.levels[bin] : null, counts[bin]];
}

/** The group in which the level is most out of place, if there is one. */
function mostTelling({ companies: [all, ...groups] }: Cell, bin: number): Company | undefined {
  const limit = Math.min(OUT_OF_PLACE, shareIn(all, bin) / 2);
  const telling = groups.filter((company) => shareIn(company, bin) <= limit);
  return telling.find(({ isContext }) => isContext) ??
    largest(telling, (company) => -shareIn(company, bin))[0];
}

function rarityReason(
  { name, facts: { style } }: Cell,
  { level, rows, where }: Occurrence,
  { count, meant }: Standing,
): string {
  const place = where || ` in ${counted(rows, "row")}`;
  if (level === null) {
    return `${name} is missing, which ${
      count > 0 ? `happens ${times(count)}` : "never happens"
    }${place}`;
  }
  const often = count > 0 ? `occurs ${times(count)}` : "never occurs";
  const ending = meant
    ? `${where}; ${spellLevel(meant.level, style)} ${times(meant.count)}`
    : place;
  return `${name} ${spellLevel(level, style)} ${often}${ending}`;
}

function companyReason(cell: Cell, { level, bin }: Occurrence, company: Company): string {
  const size = company.peers.sizes[company.group];
  const [commonest, most] = commonestIn(cell, company);
  const [count, what] = most > 0.7 * size && commonest !== level
    ? [most, commonest === null ? "none" : spellLevel(commonest, cell.facts.style)]
    : [countsIn(company.peers, company.group)[bin], level === null ? "none" : "that"];
  const others = `${cell.share(count, size)} ${company.describe()} have ${what}`;
  return `${cell.name} is ${spellLevel(level, cell.facts.style)}; ${others}`;
}

/** Why a level is odd. A detector's `estimate` is quoted only where no count tells. */
export function levelReason(cell: Cell, occurrence: Occurrence, estimate?: Level): string {
  const { name, companies } = cell;
  const { level, bin, standing, rows } = occurrence;
  const tallied = bin >= 0 && bin < companies[0].peers.levels;
  if (standing && (standing.meant || standing.count <= Math.max(1, RARE * rows) || !tallied)) {
    return rarityReason(cell, occurrence, standing);
  }
  if (!tallied) {
    return `${name} is ${spellLevel(level, cell.facts.style)}; ${cell.share(0, 1)} rows have that`;
  }
  const telling = mostTelling(cell, bin);
  if (telling) return companyReason(cell, occurrence, telling);
  if (estimate !== undefined && estimate !== level && shareIn(companies[0], bin) > 0.05) {
    const suggested = estimate === null ? "none" : spellLevel(estimate, cell.facts.style);
    return `${name} is ${
      spellLevel(level, cell.facts.style)
    }; the rest of the row suggests ${suggested}`;
  }
  return companyReason(
    cell,
    occurrence,
    companies.find(({ isContext }) => isContext) ?? companies[0],
  );
}

/** The level that was probably meant, or that the rest of the row suggests. */
export function levelExpectation(
  cell: Cell,
  { standing, bin }: Occurrence,
  estimate?: Level,
): Expectation {
  const telling = mostTelling(cell, bin);
  const [surest] = largest(cell.companies, (c) => commonestIn(cell, c)[1] / c.peers.sizes[c.group]);
  const [commonest] = commonestIn(cell, telling ?? surest);
  const level = standing?.meant?.level ??
    (telling || estimate === undefined ? commonest : estimate);
  return { text: spellLevel(level, cell.facts.style), value: level ?? undefined };
}
