/**
 * The search for formulas: proposes candidates, tests them on a sample, and keeps for each column
 * the one that most rows obey.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { Random } from "../../stats/random.ts";
import { quantile } from "../../stats/summary.ts";
import { DAY, HOUR, MINUTE, SECOND } from "../../text/time.ts";
import type { Work } from "../../work.ts";
import type { Training } from "../contract.ts";
import {
  matchedSums,
  products,
  type Proposal,
  scaledProducts,
  type SearchColumn,
  sumOfParts,
} from "./candidates.ts";
import type { FormulaRule } from "./rule.ts";
import { columnsIn, LEAST_ROWS, type Tested, Tester } from "./tester.ts";

const LIMITS = {
  columns: 120,
  dates: 6,
  sample: 500,
  probes: 4,
  candidates: 300_000,
  tested: 1000,
  confirmed: 200,
};
/** A formula's result has at least this many different values. */
const LEAST_RESULTS = 10;
/** Names of columns that are usually computed, to choose among the rearrangements of a formula. */
const RESULT_NAME =
  /\b(total|sum|gross|net|profit|margin|balance|diff\w*|change|duration|ratio|rate|share|percent\w*|pct|per|avg|due)\b/;

function searchColumn(column: ParsedColumn): SearchColumn {
  const { ascending, decimals, values, spec } = column;
  const step = Math.ceil(ascending.length / 1000);
  const distinct = new Set(ascending.filter((_, at) => at % step === 0)).size;
  const [low, high] = [quantile(ascending, 0.01), quantile(ascending, 0.99)];
  const percent = /%|pct|percent|disc|tax|vat|rate|rabat/i.test(column.name);
  return {
    values,
    // Counts, and columns with a few fixed values such as rates, are exact.
    rounding: decimals === 0 || distinct <= 20 ? 0 : 0.5 * 10 ** -decimals,
    isTarget: distinct >= LEAST_RESULTS && spec.kind === "number" && !spec.format.clock,
    rate: low < 0
      ? undefined
      : high < 1
      ? 1
      : high <= 100 && (percent || distinct <= 12)
      ? 0.01
      : undefined,
  };
}

/** A number that counts the time between two dates. */
function* durations(sources: readonly ParsedColumn[], numbers: number): Iterable<Proposal> {
  for (let target = 0; target < numbers; target++) {
    if (sources[target].spec.format.clock) continue;
    for (let end = numbers; end < sources.length; end++) {
      for (let start = numbers; start < sources.length; start++) {
        for (const unit of start === end ? [] : [DAY, HOUR, MINUTE, SECOND]) {
          const term = (column: number, sign: number) => (
            { scale: sign / unit, factors: [{ column, power: 1 }] }
          );
          yield { target, terms: [term(end, 1), term(start, -1)] };
        }
      }
    }
  }
}

function isScaled({ terms }: Proposal): boolean {
  return terms.some(({ scale }) => Math.abs(scale) !== 1);
}

/** Lower for the form in which a person would write a formula. */
function awkwardness(tested: Tested, sources: readonly ParsedColumn[]): number {
  const { terms, target, offsets, exactShare, share } = tested;
  const inverses =
    terms.filter(({ scale, factors }) => scale < 0 || factors.some(({ power }) => power < 0))
      .length;
  const named = RESULT_NAME.test(wordsOf(sources[target].name));
  // A constant counts as much as a column, and more if it is no round number.
  const digits = Math.min(
    ...[terms[0].scale, 1 / terms[0].scale].map((scale) =>
      scale.toExponential(10).replace(/0*e.*|\D/g, "").length
    ),
  );
  const constant = isScaled(tested) ? 3 + 0.6 * digits : 0;
  // Of the forms that hold, the one that was computed gives the most digits of its result right.
  const { ascending, decimals } = sources[target];
  const steps = (quantile(ascending, 0.95) - quantile(ascending, 0.05)) * 10 ** decimals;
  const precision = Math.min(5, Math.log10(1 + steps));
  return 3 * columnsIn(tested).length + 20 * offsets.length + inverses + constant -
    precision -
    1.5 * +named + 50 * (1 - share) + 4 * (share - exactShare);
}

/** Finds the columns that are computed from others. */
export function* learnFormulas({ table }: Training): Work<FormulaRule[]> {
  const usable = table.columns.filter(({ spec: { kind, format } }) =>
    kind !== "label" && !format.boolean
  );
  const described: [ParsedColumn, SearchColumn][] = [];
  for (const column of usable) {
    const { ascending } = column;
    if (ascending.length >= LEAST_ROWS && ascending[0] < ascending[ascending.length - 1]) {
      described.push([column, searchColumn(column)]);
    }
    yield;
  }
  const ofKind = (kind: string) => described.filter(([{ spec }]) => spec.kind === kind);
  const numbers = ofKind("number").sort(([, a], [, b]) => +b.isTarget - +a.isTarget).slice(
    0,
    LIMITS.columns,
  );
  const chosen = [...numbers, ...ofKind("datetime").slice(0, LIMITS.dates)];
  const [sources, columns] = [chosen.map(([source]) => source), chosen.map(([, column]) => column)];
  const operands = columns.slice(0, numbers.length);
  if (operands.length === 0) return [];

  const random = new Random(0);
  const rows = [...random.sample(table.rows, LIMITS.sample)];
  const gaps = (row: number): number =>
    operands.filter(({ values }) => Number.isNaN(values[row])).length;
  const fullest = rows.toSorted((a, b) => gaps(a) - gaps(b));
  const probeRows = fullest.filter((row) =>
    gaps(row) <= gaps(fullest[Math.min(40, rows.length - 1)])
  );
  const tester = new Tester(sources, columns, fullest);
  const terms = products(operands);
  function* candidates(): Iterable<Proposal | undefined> {
    yield* durations(sources, numbers.length);
    if (!operands.some(({ isTarget }) => isTarget)) return;
    yield* scaledProducts(operands, terms, probeRows);
    for (const [target, { isTarget }] of operands.entries()) {
      if (isTarget && operands.length <= 60) yield sumOfParts(operands, target, probeRows);
    }
    for (let probe = 0; probe < LIMITS.probes; probe++) {
      yield* matchedSums(operands, terms, probeRows, random);
    }
  }

  const tested = new Map<string, Tested | undefined>();
  let count = 0;
  for (const candidate of candidates()) {
    if (++count > LIMITS.candidates || tested.size > LIMITS.tested) break;
    if (count % 500 === 0) yield;
    if (!candidate || !tester.screens(candidate)) continue;
    const key = JSON.stringify(candidate);
    if (!tested.has(key)) tested.set(key, tester.test(candidate));
    yield;
  }

  const ranked = [...tested.values()].filter((one) => one !== undefined)
    .sort((a, b) => awkwardness(a, sources) - awkwardness(b, sources));
  const rules: FormulaRule[] = [];
  // Columns that formulas already tie together. A further one among them is a rearrangement.
  let families: Set<number>[] = [];
  let scaled = new Set<number>();
  const refused: Set<number>[] = [];
  for (const formula of ranked.slice(0, LIMITS.confirmed)) {
    const used = new Set([formula.target, ...columnsIn(formula)]);
    const [target, ...from] = [...used].map((at) => sources[at].name);
    // A column has one formula, and is not computed from what is computed from it.
    const clashes = ({ columns }: FormulaRule): boolean =>
      columns[0] === target || (from.includes(columns[0]) && columns.includes(target));
    if (rules.some(clashes)) continue;
    if (refused.some((other) => other.symmetricDifference(used).size === 0)) continue;
    // A fixed rate between the parts of a sum is news, though: tax is a share of net.
    const isFirstRate = isScaled(formula) && used.size === 2 && used.isDisjointFrom(scaled);
    if (!isFirstRate && families.some((family) => used.isSubsetOf(family))) continue;
    const rule = yield* tester.confirm(formula, table);
    yield;
    if (rule === undefined) {
      refused.push(used);
      continue;
    }
    const [related, apart] = [true, false].map((shares) =>
      families.filter((family) => family.isDisjointFrom(used) !== shares)
    );
    families = [...apart, related.reduce((all, family) => all.union(family), used)];
    if (isScaled(formula)) scaled = scaled.union(used);
    rules.push(rule);
  }
  return rules;
}
