/** Makes a training table from a real one: a part of it, with faults at a random rate. */
import type { Random } from "../../src/stats/random.ts";
import { range, sum } from "../../src/stats/summary.ts";
import { distanceWithin } from "../../src/text/spelling.ts";
import { extended, withBusinessColumns, withDerived } from "./derived.ts";
import { FAULTS, type Site, siteOf, type Spoiler } from "./faults.ts";
import { withSeries } from "./series/plant.ts";
import { logUniform } from "./series/sheet.ts";
import { LOOK_ALIKES } from "./look_alikes.ts";
import { withScattered } from "./scattered.ts";
import { withSlips } from "./slips.ts";
import type { Grid } from "./tables.ts";
import { withValueFaults } from "./values.ts";

/** A table with planted faults, and the same without them. */
export interface Planted {
  readonly dirty: Grid;
  readonly clean: Grid;
}

const MOST_COLUMNS = { untouched: 40, spoilt: 16 };
const LEAST_ROWS = 40;
/** The share of a table's cells that are spoilt, unless only a few are, and the most in one column. */
const RATE = { least: 0.005, most: 0.4, ofColumn: 0.5 };
/** The share of spoilt tables that are given derived columns. */
const DERIVED = 0.5;
/** From this variant on, some labels are made rare, and columns such as business tables have are added. */
const FIRST_THINNED = 9;
/** From this variant on, tables are narrow, and most of their columns are generated. */
const FIRST_NARROW = 12;

/** Some neighbouring columns, and all rows or some. */
function partOf({ names, columns }: Grid, width: number, rows: number, random: Random): Grid {
  const first = random.integer(Math.max(1, names.length - width + 1));
  const { length } = columns[0];
  const start = random.integer(length - rows + 1);
  const chosen = random.uniform() < 0.5
    ? Array.from({ length: rows }, (_, at) => start + at)
    : [...random.sample(length, rows).sort()];
  return {
    names: names.slice(first, first + width),
    columns: columns.slice(first, first + width).map((cells) => chosen.map((row) => cells[row])),
  };
}

function pickWeighted<T>(items: readonly T[], weights: readonly number[], random: Random): T {
  let left = random.uniform() * sum(weights);
  return items.find((_, at) => (left -= weights[at]) < 0) ?? items[0];
}

/** One to three kinds of fault for a `share` of a column. In half of the columns, a wrong value tends to recur. */
function spoilerFor(site: Site, share: number, random: Random): Spoiler {
  const faults = Object.values(FAULTS);
  const weights = faults.map(({ weights, most = 1 }) =>
    share <= most ? weights[site.kind] ?? 0 : 0
  );
  const spoilers = Array.from(
    { length: 1 + random.integer(3) },
    () => pickWeighted(faults, weights, random).start(site, random),
  );
  const recurrence = random.uniform() < 0.5 ? 0 : random.uniform(0.3, 1);
  const made = new Map<string, ReturnType<Spoiler>[]>();
  return (text, row) => {
    const earlier = made.getOrInsert(text, []);
    if (earlier.length > 0 && random.uniform() < recurrence) return random.pick(earlier);
    return earlier[earlier.push(random.pick(spoilers)(text, row)) - 1];
  };
}

/**
 * Drops rows so that some labels become rare, above all those that are spelt like another. They are
 * still right, and teach the judge that rare is not wrong.
 */
function thinned({ names, columns }: Grid, random: Random): Grid {
  let rows = [...columns[0].keys()];
  for (
    const cells of random.shuffle([...columns]).filter((cells) => new Set(cells).size <= 60).slice(
      0,
      4,
    )
  ) {
    const labels = random.shuffle([...new Set(rows.map((row) => cells[row]))]);
    const isNear = (label: string): boolean =>
      labels.some((other) => other !== label && distanceWithin(label, other, 2) < Infinity);
    const rare = labels.find(isNear) ?? labels[0];
    let left = 1 + random.integer(3);
    const kept = rows.filter((row) => cells[row] !== rare || left-- > 0);
    if (kept.length >= Math.max(LEAST_ROWS, columns[0].length / 4)) rows = kept;
  }
  return { names, columns: columns.map((cells) => rows.map((row) => cells[row])) };
}

/** Whether a variant of a table has only a few wrong cells in each column. */
export function hasFewFaults(variant: number): boolean {
  return variant % 2 === 1;
}

/** Whether all the faults of a variant are in what one key decides. */
export function isScattered(variant: number): boolean {
  return variant >= FIRST_NARROW && !hasFewFaults(variant);
}

/** The part of a table that a variant spoils, with any columns that are added to it. */
function baseOf(grid: Grid, variant: number, random: Random): Grid {
  const { length } = grid.columns[0];
  const size = Math.min(
    length,
    Math.round(logUniform(random, LEAST_ROWS, 3 * Math.max(length, LEAST_ROWS))),
  );
  if (variant < FIRST_THINNED) {
    return partOf(grid, 4 + random.integer(MOST_COLUMNS.spoilt - 3), size, random);
  }
  if (variant < FIRST_NARROW) {
    const part = partOf(grid, MOST_COLUMNS.spoilt / 2, length, random);
    return withBusinessColumns(thinned(part, random), random);
  }
  return extended(
    partOf(grid, 1 + random.integer(3), length, random),
    LOOK_ALIKES,
    "added",
    random,
  );
}

/** The first `variant` of a table is the table itself. Each other is a part of it, spoilt. */
export function plant(grid: Grid, variant: number, random: Random): Planted {
  if (variant === 0) {
    const clean = partOf(grid, MOST_COLUMNS.untouched, grid.columns[0].length, random);
    return { clean, dirty: clean };
  }
  const part = baseOf(grid, variant, random);
  if (isScattered(variant)) return withScattered(part, random);
  const derived = random.uniform() < DERIVED ? withDerived(part, random) : part;
  const { names, columns, slip } = withSlips(derived, hasFewFaults(variant), random);
  const rows = columns[0].length;
  const [rate, spared] = [logUniform(random, RATE.least, RATE.most), random.uniform(0, 0.6)];
  // Where rows come from several sources, some sources are much worse than the others.
  const unreliable = random.uniform() < 0.25
    ? random.sample(rows, Math.ceil(rows * Math.min(1, 2 * rate + 0.02)))
    : range(rows);
  const meant = columns.map((cells) => [...cells]);
  const spoilt = columns.map((cells, column) => {
    const few = hasFewFaults(variant);
    if (!few && random.uniform() < spared) return cells;
    const share = Math.min(RATE.ofColumn, rate * Math.exp(0.7 * random.normal()));
    // A wrong operand usually goes into its result, so a broken formula is more often the result's fault.
    const times = names[column] === "derived result" ? 3 : 1;
    const count = times *
      (few
        ? random.pick([1, 1, 1, 2, 2, 3, 5])
        : Math.floor(Math.min(share, RATE.ofColumn / times) * rows + random.uniform()));
    const spoil = spoilerFor(siteOf({ names, columns }, column), few ? 0 : share, random);
    const own = [...cells];
    for (
      const row of few
        ? random.sample(rows, count)
        : random.sample(unreliable.length, count).map((at) => unreliable[at])
    ) {
      const made = cells[row].trim() === "" || cells[row] === "NA"
        ? undefined
        : spoil(cells[row], row);
      if (typeof made === "object") [meant[column][row], own[row]] = [made.meant, made.spoilt];
      else own[row] = made ?? cells[row];
    }
    return own;
  });
  const planted = { clean: { names, columns: meant }, dirty: { names, columns: slip(spoilt) } };
  return withValueFaults(withSeries(planted, random), random);
}
