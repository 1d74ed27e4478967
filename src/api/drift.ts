import type { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { Random } from "../stats/random.ts";
import { quoteSome } from "../io/names.ts";
import type { Role } from "../io/options.ts";
import { type TableInput, takeTableRows, toTable } from "../io/rows.ts";
import { formatNumber } from "../text/numbers.ts";
import { compareWithModel } from "../drift/against_model.ts";
import { compareColumn } from "../drift/column.ts";
import { compareCorrelations, MAX_FEATURES } from "../drift/correlations.ts";
import { compareDensities } from "../drift/density.ts";
import { pairColumns } from "../drift/pairs.ts";
import type { DriftReport } from "../drift/report.ts";
import { correctAndRank, isCertainlySignificant } from "../drift/significance.ts";
import { FittedModel } from "./model.ts";
import type { Model } from "./types.ts";
import { checkScoredColumns } from "../pipeline/rules_alone.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** Options for {@linkcode drift}. */
export interface DriftOptions {
  /** How often two samples of one source may be called drifted. The default is 0.05. */
  readonly alpha?: number;
  /** Compare only these columns. */
  readonly columns?: readonly string[];
  /** Leave these columns out. */
  readonly exclude?: readonly string[];
  /** The roles of columns that are not to be guessed. */
  readonly roles?: Readonly<Record<string, Role>>;
  /** The same tables and seed give the same report. The default is 0. */
  readonly seed?: number;
  /** Stops the work, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Receives what the user should know: a guess, or what was left out. */
  readonly onNote?: (note: string) => void;
}

/** A longer table is compared by an even sample of this many rows. */
export const DRIFT_ROWS = 20_000;

/**
 * Tests whether a table still looks like its reference: column by column, in the correlations
 * between columns, and as whole rows under a flow fitted to the reference. A model stands for its
 * training rows, column by column.
 *
 * ```ts
 * import { drift } from "@oddrow/oddrow";
 *
 * const orders = (lift: number) => Array.from({ length: 300 }, (_, i) => ({ price: i % 37 + lift }));
 * const { drifted, columns } = await drift(orders(9), orders(0));
 * console.log(drifted, columns[0].name, columns[0].summary);
 * ```
 */
export async function drift(
  table: TableInput,
  reference: TableInput | Model,
  options: DriftOptions = {},
): Promise<DriftReport> {
  checkOptionNames(options);
  const { alpha = 0.05, seed = 0, signal, onNote } = options;
  if (!(alpha > 0 && alpha < 1)) {
    throw new UsageError(`Cannot use ${alpha} as alpha: it takes a number between 0 and 1.`);
  }
  if (!Number.isSafeInteger(seed)) {
    throw new UsageError(`Cannot use ${seed} as the seed: it takes a whole number.`);
  }
  signal?.throwIfAborted();
  const random = new Random(seed);
  if (reference instanceof FittedModel) {
    const after = sampleRows(toTable(table), "table", random);
    const fitted = FittedModel.fittedOf(reference);
    checkScoredColumns(fitted, "compare");
    const { added, notes, ...results } = compareWithModel(after, fitted, options);
    for (const note of notes) onNote?.(note);
    const rows = { before: fitted.facts.counts.rows, after: after.numRows };
    return { ...correctAndRank(results, alpha), rows, added };
  }
  const before = sampleRows(toTable(reference as TableInput), "reference", random);
  const after = sampleRows(toTable(table), "table", random);
  const rows = { before: before.numRows, after: after.numRows };
  const { pairs, broken, added, notes } = pairColumns(before, after, options);

  const findings = pairs.map(compareColumn);
  // A column that moved by itself changes its correlations too, which says nothing of the others.
  const steady = pairs.filter(({ comparable }, i) =>
    comparable && !isCertainlySignificant(findings[i]?.logP ?? 0, pairs.length, alpha)
  );
  const { relations, featureCount } = await compareCorrelations(steady, rows, alpha, random);
  const density = await compareDensities(pairs, rows, { random, signal });

  const gapsOnly = pairs.filter(({ comparable }) => !comparable).map((pair) => pair.before.name);
  if (gapsOnly.length > 0) {
    notes.push(`Dates, IDs and text are compared only by their gaps: ${quoteSome(gapsOnly)}.`);
  }
  if (featureCount > MAX_FEATURES) {
    notes.push(`Correlations cover the first ${formatNumber(MAX_FEATURES)} numbers and levels.`);
  }
  for (const note of notes) onNote?.(note);
  const columns = pairs.map(({ before: { name } }, i) => (
    { name, own: findings[i], relation: relations.get(name) }
  ));
  return { ...correctAndRank({ columns, broken, density }, alpha), rows, added };
}

function sampleRows(table: Table, name: string, random: Random): Table {
  if (table.numRows === 0) throw new OddrowError(`The ${name} has no rows to compare.`);
  if (table.numRows <= DRIFT_ROWS) return table;
  return takeTableRows(table, random.sample(table.numRows, DRIFT_ROWS).sort());
}
