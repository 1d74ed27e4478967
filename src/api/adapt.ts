import { OddrowError, UsageError } from "../errors.ts";
import { withBatch } from "../generative/exposure/exposure.ts";
import { columnNames } from "../io/names.ts";
import type { TableInput } from "../io/rows.ts";
import type { Fitted } from "../model/fitted.ts";
import { type Batch, batchOf, scoreBatch } from "../pipeline/adapt/batch.ts";
import { type AdaptRound, adaptRound, baseOf } from "../pipeline/adapt/round.ts";
import { cleanRowsOf } from "../pipeline/adapt/suspects.ts";
import type { RunOptions } from "../pipeline/options.ts";
import { startWorkers } from "../pipeline/workers.ts";
import { type LabelOptions, labelsOf } from "../review/labels.ts";
import { Random } from "../stats/random.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { checkColumnNames } from "./column_names.ts";
import { FittedModel, isLight } from "./model.ts";
import type { Model } from "./types.ts";
import { checkScoredColumns } from "../pipeline/rules_alone.ts";
import { checkOptionNames } from "../text/option_names.ts";
import { tableFor } from "./omitted_keys.ts";

export type { AdaptRound };

/** Options for adapting a model. */
export interface AdaptOptions extends RunOptions {
  /** For each batch in turn, its verdicts (`source_row`, `verdict`), or undefined if it has none. */
  readonly labels?: readonly (TableInput | undefined)[];
  /** In place of `labels`: a column of every batch that holds verdicts, empty where there is none. */
  readonly labelColumn?: string;
  /** Hears what each round found. */
  readonly onRound?: (round: AdaptRound) => void;
}

/** Checks a batch and its verdicts. */
function readBatch(input: TableInput, options: LabelOptions, base: Fitted): Batch {
  const whole = tableFor(base, input);
  checkColumnNames({ labelColumn: options.labelColumn }, columnNames(whole));
  return batchOf(whole, labelsOf(whole, options), base);
}

/** What the user must know of the adapted model. */
function outcome(base: Fitted, adapted: Fitted, { rows, confirmed, suspects }: AdaptRound): string {
  const seen = counted(rows, "row");
  if (adapted.members.length > base.members.length) {
    const share = `anomaly_p is now a share of the ${seen} seen, which may hold anomalies`;
    return base.clean
      ? `The guarantees of --alpha, --fdr and --strict no longer hold: ${share}.`
      : `Recalibrated: ${share}. As before, flags carry no guarantee.`;
  }
  if (confirmed + suspects > 0) {
    return `Only ${formatNumber(rows - confirmed - suspects)} of the ${seen} seen can stand for ` +
      "normal, which is too few to learn from. The model scores as it was fitted until it sees more.";
  }
  const hint = cleanRowsOf(base)
    ? ""
    : " A model from fit --clean with knn among its methods, as auto has, finds suspects far better.";
  return `No suspects among the ${seen} seen, so the model scores as it was fitted.${hint}`;
}

/**
 * Adapts a model to batches of new, unlabelled rows, a round for each. Rows that are odd together
 * are taken for anomalies, and the new model ranks their like higher. Verdicts outrank those guesses.
 * Once it has learnt anything, its flags carry no guarantee. The given model does not change.
 *
 * ```ts
 * import { adapt, fit } from "@oddrow/oddrow";
 *
 * const usual = Array.from({ length: 300 }, (_, i) => ({ items: i % 9, total: 5 * (i % 9) }));
 * const faulty = Array.from({ length: 30 }, (_, i) => ({ items: 2, total: 90 + i / 10 }));
 * using model = await fit(usual, { method: "knn", clean: true });
 * using adapted = await adapt(model, [[...usual, ...faulty]], { onRound: console.log });
 * console.log(adapted.members.map(({ method }) => method));
 * ```
 */
export async function adapt(
  model: Model,
  batches: readonly TableInput[],
  options: AdaptOptions = {},
): Promise<Model> {
  checkOptionNames(options);
  const { labels = [], labelColumn, onNote, onRound } = options;
  if (!Array.isArray(batches) || batches.length === 0) {
    throw new UsageError("Give an array of one or more batches to adapt to.");
  }
  if (labels.length > 0 && labels.length !== batches.length) {
    throw new UsageError(
      `There are labels for ${formatNumber(labels.length)} of ${formatNumber(batches.length)} ` +
        "batches. Give them for each batch in turn, or adapt to the labelled batches separately.",
    );
  }
  let fitted = FittedModel.fittedOf(model);
  checkScoredColumns(fitted, "adapt");
  const base = baseOf(fitted);
  const read = batches.map((batch, at) =>
    readBatch(batch, { labels: labels[at], labelColumn, onNote }, base)
  );
  const empty = read.findIndex(({ table }) => table.numRows === 0);
  if (empty >= 0) throw new OddrowError(`Cannot adapt to batch ${empty + 1}: it has no rows.`);

  using workers = await startWorkers(
    options,
    read.every(({ table }) => isLight(table)),
    fitted.members,
  );
  for (const batch of read) {
    const rows = await scoreBatch(base, batch, workers);
    const seen = withBatch(fitted.exposure?.seen, rows, new Random(rows.batches[0]));
    const next = await adaptRound(fitted, seen, workers);
    fitted = next.fitted;
    onRound?.(next.round);
    if (batch === read.at(-1)) onNote?.(outcome(base, fitted, next.round));
  }
  return new FittedModel(fitted);
}
