import type { Table } from "apache-arrow";
import { checkRuleColumns, furtherWrongCells } from "../check/wrong_cells.ts";
import { columnNames } from "../io/names.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import { findColumns } from "../schema/find_columns.ts";
import { checkColumnNames, checkReference } from "./column_names.ts";
import { startWorkers } from "../pipeline/workers.ts";
import { flagRule } from "../ensemble/flags.ts";
import { DIRTY } from "../ensemble/auto.ts";
import { type FitRequest, learn, type Learning } from "../pipeline/learn.ts";
import { scoreForRanking } from "../pipeline/rank.ts";
import { splitTable } from "../pipeline/split_table.ts";
import { NARROW_COLUMNS } from "../schema/parsed_table.ts";
import { reviewIn } from "../review/labels.ts";
import { checkFitRequest } from "./fit_request.ts";
import { FittedModel, isLight, scoringOf } from "./model.ts";
import type { FitOptions } from "../pipeline/options.ts";
import type { ScanOptions } from "./options.ts";
import { hasKeys, tableFor } from "./omitted_keys.ts";
import { RankedTable } from "./ranking.ts";
import { withOwnLabels } from "./teach.ts";
import type { Model, Ranking } from "./types.ts";
import { checkOptionNames } from "../text/option_names.ts";

/**
 * Whether the rules, on the calling thread, are most of a table's work. Workers then gain little, and
 * each would hold its own copy of the cells.
 */
function isMostlyRules({ plan: { members }, table }: FitRequest): boolean {
  return table.numCols > NARROW_COLUMNS && members.every(({ method }) => method in DIRTY);
}

/** Whether to fit members side by side would gain less than it takes to start the workers. */
function isSerial(request: FitRequest): boolean {
  const { plan: { members }, table } = request;
  return members.length === 1 || isMostlyRules(request) ||
    (isLight(table) && members.every(({ method }) => method in DIRTY));
}

/**
 * Learns what is ordinary in a table, as a model that can score other rows and be saved.
 *
 * ```ts
 * import { fit } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 9, total: 5 * (i % 9) }));
 * using model = await fit(orders, { method: "cells" });
 * const scored = await model.score([{ items: 2, total: 40 }]);
 * console.log(scored.get(0)?.anomaly_reason);
 * ```
 */
export async function fit(table: TableInput, options: FitOptions = {}): Promise<Model> {
  checkOptionNames(options);
  const training = toTable(table);
  checkColumnNames(options, columnNames(training));
  const request = checkFitRequest(splitTable(training), options);
  using workers = await startWorkers(options, isSerial(request), request.plan.members);
  const { fitted } = await learn(request, workers);
  const { note } = flagRule(fitted, {});
  if (note !== undefined) workers.note(note);
  return new FittedModel(fitted);
}

/**
 * Ranks a table's rows against the table itself, or against a `reference`. Beyond what
 * {@linkcode scan} gives, the result has the model, and explains any row in full.
 *
 * ```ts
 * import { rank } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 9, total: 5 * (i % 9) }));
 * const ranking = await rank([...orders, { items: 2, total: 400 }], { method: "cells" });
 * const { cells, votes, neighbours } = await ranking.explain(ranking.order[0]);
 * console.log(cells, votes, neighbours);
 * ```
 */
export function rank(table: TableInput, options: ScanOptions = {}): Promise<Ranking> {
  return fitAndRank(table, options, options.onNote);
}

/** {@linkcode rank}, with a listener of its own for notes on what the flags guarantee. */
export async function fitAndRank(
  table: TableInput,
  options: ScanOptions,
  onFlagNote?: ScanOptions["onNote"],
): Promise<RankedTable> {
  checkOptionNames(options);
  const ranked = toTable(table);
  const clean = options.reference !== undefined;
  const training = toTable(options.reference ?? ranked);
  checkColumnNames(options, [...new Set([ranked, training].flatMap(columnNames))]);
  checkRuleColumns(options.rulesFile, columnNames(ranked));
  if (clean) checkReference(options, columnNames(ranked), columnNames(training));
  const split = splitTable(training);
  const request = checkFitRequest(split, { ...options, clean }, true);
  const review = reviewIn(ranked, options.labels, request.verdicts);
  using workers = await startWorkers(
    options,
    isMostlyRules(request) || (isSerial(request) && isLight(ranked)),
    request.plan.members,
  );
  // A column that the table lacks is named now, rather than after the fit. Keys may be left out.
  const vet: Learning["vet"] = (specs) => {
    if (ranked.numCols === 0 || hasKeys(table)) return;
    findColumns(specs.map(({ name }) => name), columnNames(ranked));
  };
  // A rules file comes after the fit, and may change which cells are wrong.
  const keepsJudged = !clean && options.rulesFile === undefined;
  const learnt = await learn(request, workers, { vet, keepsJudged });
  const { fitted, rule } = scoringOf(learnt.fitted, { ...options, onNote: onFlagNote });
  const [own, known] = [!clean, clean ? undefined : learnt.known];
  const scored = clean ? splitTable(tableFor(fitted, table)) : split;
  const further = furtherWrongCells(scored.data, fitted.rules, options);
  const ranking = { split: scored, rule, own, known, judged: learnt.judged, further };
  const ordering = await scoreForRanking(fitted, ranking, workers);
  workers[Symbol.dispose]();
  const untaught = new RankedTable(await workers.paced(ordering), {
    model: new FittedModel(learnt.fitted),
    fitted,
    own,
    labels: request.verdicts,
    review,
    options: { device: options.device, workers: options.workers },
  });
  return await withOwnLabels(untaught, options.signal);
}

/**
 * Finds the odd rows in a table. Gives every row, oddest first: the result columns, then its own.
 *
 * ```ts
 * import { scan } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 9, total: 5 * (i % 9) }));
 * const ranked = await scan([...orders, { items: 2, total: 400 }]);
 * console.log(ranked.get(0)?.anomaly_reason);
 * ```
 */
export async function scan(table: TableInput, options: ScanOptions = {}): Promise<Table> {
  return (await rank(table, options)).toTable();
}
