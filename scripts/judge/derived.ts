/**
 * Columns that follow from a table's own: a product, a sum, a later date, a value that is looked up by a
 * key. Business tables are full of them, and published tables have few.
 */
import type { Random } from "../../src/stats/random.ts";
import { parseDate } from "../../src/text/parse/date.ts";
import { DAY } from "../../src/text/time.ts";
import { type Site, siteOf } from "./faults.ts";
import type { Grid } from "./tables.ts";

/** Gives new columns by name, or none if the table has nothing to derive them from. */
type Derivation = (
  sites: readonly Site[],
  random: Random,
) => Partial<Record<string, readonly string[]>>;

function amountsIn(sites: readonly Site[]): Site[] {
  return sites.filter(({ numbers }) => new Set(numbers).size > 10 && numbers.at(-1)! < 1e7);
}

const formula: Derivation = (sites, random) => {
  const amounts = amountsIn(sites);
  if (amounts.length === 0) return {};
  const [{ cells: left }, most, decimals] = [
    random.pick(amounts),
    3 + random.integer(20),
    random.pick([2, 2, 2, 1, 3]),
  ];
  const operation = random.pick(["*", "*", "+", "-", "/"] as const);
  const operand = left.map(() =>
    operation === "*"
      ? String(1 + random.integer(most))
      : (most * Math.exp(random.normal())).toFixed(decimals)
  );
  const result = left.map((text, row) => {
    const [a, b] = [Number(text || NaN), Number(operand[row])];
    const value = { "*": a * b, "+": a + b, "-": a - b, "/": a / b }[operation];
    return Number.isFinite(value) ? value.toFixed(decimals) : "";
  });
  return { operand, result };
};

const laterDate: Derivation = (sites, random) => {
  const [first, span] = [Date.UTC(1990 + random.integer(35)), DAY * Math.exp(random.uniform(4, 9))];
  const own = random.pick(sites.filter(({ kind }) => kind === "date"));
  const starts = sites[0].cells.map((_, row) =>
    own ? parseDate(own.cells[row], "mdy") : first + span * random.uniform()
  );
  const days = Math.exp(random.uniform(0.5, 5.5));
  const written = (instant: number): string =>
    Number.isNaN(instant) ? "" : new Date(instant).toISOString().slice(0, 10);
  const later = starts.map((start) =>
    written(start - Math.floor(days * Math.log(random.uniform())) * DAY)
  );
  return own ? { later } : { earlier: starts.map(written), later };
};

const part: Derivation = (sites, random) => {
  const whole = random.pick(amountsIn(sites).filter(({ numbers }) => numbers[0] >= 0));
  const share = (text: string): string =>
    Number(text || NaN) >= 0
      ? (Number(text) * random.uniform()).toFixed(text.split(".")[1]?.length ?? 0)
      : "";
  return whole ? { part: whole.cells.map(share) } : {};
};

const lookup: Derivation = (sites, random) => {
  const key = random.pick(
    sites.filter(({ cells }) => new Set(cells).size > 3 && new Set(cells).size < cells.length / 3),
  );
  if (key === undefined) return {};
  const [{ cells: values }, chosen] = [random.pick(sites), new Map<string, string>()];
  return {
    lookup: key.cells.map((text) => chosen.getOrInsertComputed(text, () => random.pick(values))),
  };
};

/** A column that one kind of row never fills. */
const optional: Derivation = (sites, random) => {
  const kind = random.pick(
    sites.filter(({ cells }) => new Set(cells).size > 1 && new Set(cells).size < 8),
  );
  if (kind === undefined) return {};
  const [{ cells: values }, unfilled] = [random.pick(sites), random.pick(kind.cells)];
  return { optional: kind.cells.map((text) => text === unfilled ? "" : random.pick(values)) };
};

/** A table with some derived columns. */
export function withDerived(grid: Grid, random: Random): Grid {
  const sites = grid.columns.map((_, column) => siteOf(grid, column));
  const added =
    ([[formula, 0.7], [laterDate, 0.25], [part, 0.2], [lookup, 0.6], [optional, 0.15]] as const)
      .flatMap(([derive, chance]) =>
        random.uniform() < chance ? Object.entries(derive(sites, random)) : []
      );
  return {
    names: [...grid.names, ...added.map(([name]) => `derived ${name}`)],
    columns: [...grid.columns, ...added.map(([, cells]) => [...cells!])],
  };
}
