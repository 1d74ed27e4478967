/**
 * A running balance: each is the one before, with the row's amount added or taken off. The amount may
 * be signed, lie in a column of credits or one of debits, or leave its sign to another column.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { formatNumber } from "../../text/numbers.ts";
import { distanceWithin } from "../../text/spelling.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import {
  type Arrangement,
  type Breach,
  inSteps,
  roundingOf,
  supportIn,
  type TableRuleType,
} from "./breach.ts";
import { along, LEAST_PAIRS, type Pair, REGULAR, type Series } from "./series.ts";

/** A column that is added with a sign. With 0, its sign is whichever fits. */
interface Term {
  readonly column: ParsedColumn;
  readonly sign: number;
}

interface Ledger {
  readonly series: Series;
  /** Whether it runs against its series, as a statement does that has the newest row first. */
  readonly backwards: boolean;
  readonly terms: readonly Term[];
  /** The share of the sampled moves that it explains. */
  readonly fit: number;
}

/** The share of its moves that a balance must obey, and the moves on which a term is first tried. */
const LEAST_FIT = 0.75;
const TRIAL = 12;

function amountAt(terms: readonly Term[], row: number, change: number): number {
  let total = 0;
  for (const { column, sign } of terms) {
    total += (column.values[row] || 0) * (sign || Math.sign(change) || 1);
  }
  return total;
}

/** Numbers that were rounded one by one may miss by a unit, but whole ones are counts. */
function toleranceOf(balance: ParsedColumn): number {
  return roundingOf(balance) * (balance.decimals > 0 ? 1.5 : 0.5);
}

function ledgerIn(
  balance: ParsedColumn,
  numbers: readonly ParsedColumn[],
  series: Series,
  backwards: boolean,
): Ledger | undefined {
  const [{ values }, tolerance] = [balance, toleranceOf(balance)];
  const pairs = backwards ? series.sample.map(([a, b]): Pair => [b, a]) : series.sample;
  const moves = pairs.filter(([a, b]) => Math.abs(values[b] - values[a]) > 2 * tolerance);
  if (moves.length < LEAST_PAIRS) return undefined;
  const fitOf = (terms: readonly Term[], some: readonly Pair[]): number =>
    some.filter(([before, row]) => {
      const change = values[row] - values[before];
      return Math.abs(change - amountAt(terms, row, change)) < tolerance;
    }).length / some.length;

  const trial = moves.filter((_, at) => at % Math.floor(moves.length / TRIAL) === 0);
  const others = numbers.filter((column) => column !== balance);
  const partial = others.filter(({ values: amounts }) =>
    trial.some(([before, row]) =>
      Math.abs(Math.abs(values[row] - values[before]) - Math.abs(amounts[row])) < tolerance
    )
  );
  // Stock comes in and goes out on the same day, so among few columns every pair is tried.
  const paired = others.length <= 6 ? others : partial.slice(0, 6);
  const forms: Term[][] = [
    ...partial.flatMap((column) => [1, -1].map((sign) => [{ column, sign }])),
    ...paired.flatMap((credit) =>
      paired.filter((debit) => debit !== credit).flatMap((debit) =>
        [-1, 1].map((sign) => [{ column: credit, sign: 1 }, { column: debit, sign }])
      )
    ),
    ...partial.filter(({ ascending }) => ascending[0] >= 0).map((column) => [{ column, sign: 0 }]),
  ];
  let best: Ledger | undefined;
  for (const terms of forms.filter((terms) => fitOf(terms, trial) >= 0.5)) {
    const fit = fitOf(terms, moves);
    // A free sign would also excuse a few amounts that were added the wrong way.
    const margin = terms[0].sign === 0 ? Math.max(0.015, 1.5 / moves.length) : 0;
    if (fit > (best ? best.fit + margin : LEAST_FIT)) best = { series, backwards, terms, fit };
  }
  const sizes = new Set(moves.map(([a, b]) => Math.round((values[b] - values[a]) / tolerance)));
  return sizes.size > 3 ? best : undefined;
}

function* breachesOf(
  balance: ParsedColumn,
  ledger: Ledger,
  numbers: readonly ParsedColumn[],
): Iterable<Breach> {
  const [{ series, backwards, terms }, { values, name, decimals }] = [ledger, balance];
  const [tolerance, { order }] = [toleranceOf(balance), series];
  // Across a gap in a regular series, a row and its amount are missing.
  const isGap = (before: number, row: number): boolean =>
    series.regularity >= REGULAR &&
    Math.abs(order!.ticks[row] - order!.ticks[before]) > 1.5 * series.step;
  const amountFor = (before: number, row: number): number =>
    amountAt(terms, row, values[row] - values[before]);
  const errorOf = (before: number, row: number): number =>
    values[row] - values[before] - amountFor(before, row);

  const openings = numbers.filter((other) =>
    other !== balance && !terms.some(({ column }) => column === other)
  );
  const found: { before: number; row: number; meant?: number }[] = [];
  let [pairs, resets] = [0, 0];
  for (const run of series.runs.map((run) => backwards ? run.toReversed() : run)) {
    for (let at = 1; at < run.length; at++) {
      const [before, row, after] = [run[at - 1], run[at], run[at + 1]];
      const error = errorOf(before, row);
      if (Number.isNaN(error)) continue;
      pairs++;
      if (Math.abs(error) < tolerance) continue;
      // A balance that alone is wrong is the one that the rows on both sides agree on.
      const meant = [1, -1].map((way) => values[before] + amountAt(terms, row, way)).find((own) =>
        Math.abs(values[after] - own - amountAt(terms, after, values[after] - own)) < tolerance
      );
      // A row may start from nothing, or from an opening balance of its own, which is then at fault.
      const starts = [1, -1].map((way) => values[row] - amountAt(terms, row, way));
      const restarts = [0, ...openings.map((other) => other.values[row])].some((opening) =>
        starts.some((start) => Math.abs(start - opening) < tolerance)
      );
      if (meant === undefined && (restarts || isGap(before, row))) resets++;
      else found.push({ before, row, meant });
      if (meant !== undefined && ++at < run.length) pairs++;
    }
  }
  const sums = terms.map(({ column, sign }) => `${["−", "±", "+"][sign + 1]} ${column.name}`);
  const evidence = `${along(series)}, ${name} = the ${backwards ? "next" : "previous"} ${name} ${
    sums.join(" ")
  } ${inSteps(pairs, found.length + resets)}`;
  const summary = `${name} does not follow from its neighbour`;
  const columns = [name, ...terms.map(({ column }) => column.name)];
  const cause = causeOf({ kind: "sequence", columns, summary, evidence });
  const broken = new Set(found.map(({ row }) => row));
  for (const { before, row, meant } of found) {
    const error = errorOf(before, row);
    const measurements = {
      ...supportIn(series, pairs, found.length),
      off: Math.abs(error) / roundingOf(balance),
      bothSides: meant !== undefined,
      stretch: 1 + +broken.has(before),
      precedents: resets / pairs,
    };
    if (meant !== undefined) {
      const candidate = numberValue(balance, meant, decimals);
      const reason = (): string =>
        `${name} is ${shownCell(balance, row)}, but the rows on both sides give ${
          candidate?.text ?? formatNumber(meant)
        }; ${evidence}`;
      yield { row, column: balance, cause, reason, candidate, measurements };
      continue;
    }
    // The later balances carry the error on, so it may be in the amount, or in the sum that was made of it.
    const change = values[row] - values[before];
    const filled = terms.filter(({ column }) => column.values[row]);
    const { column, sign } = filled.length === 1 ? filled[0] : terms[0];
    const [own, needed] = [column.values[row] || 0, error * (sign || Math.sign(change) || 1)];
    const value = numberValue(column, own + needed, decimals);
    const digits = (number: number): string => Math.abs(number).toFixed(decimals);
    const distance = distanceWithin(digits(own), digits(own + needed), 1);
    yield {
      ...{ row, column, cause, candidate: distance === 1 ? value : undefined },
      reason: () =>
        `${column.name} is ${shownCell(column, row)}, but ${name} goes from ${
          shownCell(balance, before)
        } to ${shownCell(balance, row)}; ${evidence}`,
      measurements: { ...measurements, slip: distance <= 1, lead: 1 / Math.max(1, filled.length) },
    };
  }
}

const LEDGERS = new WeakMap<ParsedColumn, Ledger | undefined>();

/** The ledger that explains most of a column's moves, if it is a balance. */
export function ledgerOf(
  column: ParsedColumn,
  { numbers, series }: Arrangement,
): Ledger | undefined {
  return LEDGERS.getOrInsertComputed(column, () => {
    let best: Ledger | undefined;
    for (const one of numbers.includes(column) ? series : []) {
      if (one.order?.column === column || best?.fit === 1) continue;
      for (const backwards of [false, true]) {
        const ledger = ledgerIn(column, numbers, one, backwards);
        if (ledger && ledger.fit > (best?.fit ?? 0)) best = ledger;
      }
    }
    return best;
  });
}

/** A column that adds up others from row to row. */
export const balance: TableRuleType = function* (table) {
  for (const column of table.numbers) {
    const ledger = ledgerOf(column, table);
    yield ledger ? [...breachesOf(column, ledger, table.numbers)] : [];
  }
};
