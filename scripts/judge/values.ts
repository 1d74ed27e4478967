/**
 * Adds made-up columns to a training table, for the faults that need a kind of value which published
 * tables seldom have.
 */
import type { Random } from "../../src/stats/random.ts";
import type { Planted } from "./plant.ts";
import type { Grid } from "./tables.ts";
import * as coerced from "./values/coerced.ts";
import * as known from "./values/known.ts";
import type { Family, Specimen } from "./values/specimen.ts";
import { categories, firms, grades, items, truths } from "./values/variants.ts";

/** One that is listed twice is drawn twice as often. */
const FAMILIES: readonly Family[] = [
  ...[categories, categories, categories, items, items, items, firms, firms, firms, grades, truths],
  ...[...Object.values(coerced), coerced.amounts, coerced.paddedCodes],
  ...[...Object.values(known), known.numbered, known.numbered, known.addresses, known.contacts],
];
/** The share of such columns that are left right. */
const SPARED = 0.15;
/** The most of a column that goes wrong. With more than half, only a plain fault shows. */
const MOST_SPOILT = { plain: 0.8, other: 0.45 };

function spoilt(
  cells: readonly string[],
  { spoil, wholesale, plain }: Specimen,
  random: Random,
): string[] {
  const own = [...cells];
  if (spoil === undefined || random.uniform() < SPARED) return own;
  const few = Math.max(1 + random.integer(5), cells.length * random.pick([0, 0, 0.01, 0.04]));
  const tried = wholesale ? cells.length * random.pick([0.03, 0.1, 0.2, 0.3, 0.6, 1]) : few;
  let left = MOST_SPOILT[plain ? "plain" : "other"] * cells.length * random.uniform(0.6, 1);
  for (const row of random.sample(cells.length, Math.ceil(tried))) {
    own[row] = spoil(cells[row]) ?? cells[row];
    if (own[row] !== cells[row] && --left < 1) break;
  }
  return own;
}

/** A table with one or two such columns. */
export function withValueFaults({ clean, dirty }: Planted, random: Random): Planted {
  const added = Array.from({ length: random.pick([1, 1, 2]) }, (_, at) => {
    const specimen = random.pick(FAMILIES)(random);
    const right = clean.columns[0].map(() => specimen.make());
    const name = `${["made", "further"][at]} ${specimen.name}`;
    const beside = specimen.companion && right.map(specimen.companion);
    return [
      { name, right, wrong: spoilt(right, specimen, random) },
      ...beside ? [{ name: `a ${name} region`, right: beside, wrong: beside }] : [],
    ];
  }).flat();
  const extended = ({ names, columns }: Grid, side: "right" | "wrong"): Grid => ({
    names: [...names, ...added.map(({ name }) => name)],
    columns: [...columns, ...added.map((column) => column[side])],
  });
  return { clean: extended(clean, "right"), dirty: extended(dirty, "wrong") };
}
