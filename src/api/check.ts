import { checkBatch } from "../check/check.ts";
import { parseAsOf } from "../check/dates.ts";
import { recordedColumns } from "../check/history/folder.ts";
import type { ProblemFinder } from "../check/metrics/problems.ts";
import type { CheckReport } from "../check/report.ts";
import { UsageError } from "../errors.ts";
import { columnNames } from "../io/names.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import { serialise } from "../model/envelope.ts";
import { decodeModel } from "../model/file.ts";
import type { ColumnOptions, RunOptions } from "../pipeline/options.ts";
import { checkOptionNames } from "../text/option_names.ts";
import { checkColumnNames } from "./column_names.ts";
import { FittedModel } from "./model.ts";
import type { RelatedOptions, RulesFileOptions } from "./options.ts";
import { fit } from "./scan.ts";

/** Options for {@linkcode check}. */
export interface CheckOptions
  extends
    Omit<ColumnOptions, "context">,
    RelatedOptions,
    RulesFileOptions,
    Pick<RunOptions, "signal" | "onNote"> {
  /** The folder that keeps a summary of each batch that does not fail. It is made if need be. */
  readonly history?: string;
  /** The batch's date, such as `2025-03-04`. By default, that of its time column. */
  readonly asOf?: string | Date;
  /** Takes the batch as normal, whatever is found. */
  readonly accept?: boolean;
  /** How often an ordinary batch may fail against its history. The default is 0.01. */
  readonly alpha?: number;
}

/**
 * Passes, warns of or fails a batch of a table that arrives again and again.
 *
 * ```ts
 * import { check } from "@oddrow/oddrow";
 *
 * const history = await Deno.makeTempDir();
 * await check([{ order: 1, price: 3 }], { history, asOf: "2025-03-03" });
 * const { status, findings } = await check([{ order: 2 }], { history, asOf: "2025-03-04" });
 * console.log(status, findings[0].message); // fail, the column price is gone
 * await Deno.remove(history, { recursive: true });
 * ```
 */
export async function check(input: TableInput, options: CheckOptions = {}): Promise<CheckReport> {
  checkOptionNames(options);
  const { history, asOf, accept = false, alpha = 0.01, related = [], columns, exclude = [] } =
    options;
  if (!(alpha > 0 && alpha < 1)) {
    throw new UsageError(`Cannot use ${alpha} as alpha: it takes a number between 0 and 1.`);
  }
  if (accept && history === undefined) {
    throw new UsageError("To accept a batch is to record it, so give a history too.");
  }
  options.signal?.throwIfAborted();
  const table = toTable(input);
  const names = columnNames(table);
  const present = (name?: string): string | undefined => names.find((own) => own === name);
  if (table.numRows > 0) checkNamed(options, names, await recordedColumns(history));
  const [id, time] = [present(options.id), present(options.time)];
  const isChosen = (name: string): boolean =>
    !exclude.includes(name) && (!columns || [...columns, id, time].includes(name));
  const roles = Object.fromEntries(
    Object.entries(options.roles ?? {}).filter(([name]) => present(name) && isChosen(name)),
  );
  if (table.numRows > 0 && !names.some(isChosen)) {
    throw new UsageError("No column of the batch is left to check. Exclude fewer.");
  }
  return await checkBatch(table, {
    ...{ history, accept, alpha, related, id, time, isChosen, signal: options.signal },
    roles,
    rulesFile: options.rulesFile,
    asOf: asOf === undefined ? undefined : parseAsOf(asOf),
    finder: problemFinder({ ...options, roles }),
    onNote: options.onNote,
  });
}

/** A named column that the batch lacks is a finding if its history has had it, and else a mistake. */
function checkNamed(options: CheckOptions, names: string[], recorded: string[]): void {
  if (recorded.length === 0) return checkColumnNames(options, names);
  // A history has no record of the columns that were left out, which `exclude` and `roles` may name.
  const { columns, id, time } = options;
  checkColumnNames({ columns, id, time }, [...new Set([...names, ...recorded])]);
}

/** Problems come from a model's rules, so its detector is the cheapest one. */
function problemFinder({ signal, roles }: CheckOptions): ProblemFinder {
  const run = { signal, workers: 0, device: "cpu" } as const;
  return {
    async fit(table) {
      using model = await fit(table, { ...run, method: "hbos", roles });
      return serialise(FittedModel.fittedOf(model));
    },
    async find(bytes, table) {
      using model = new FittedModel(await decodeModel(bytes));
      return (await model.rank(table, run)).problems;
    },
  };
}
