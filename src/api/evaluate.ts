import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { canFit } from "../detector/defaults.ts";
import { nonDataRows } from "../io/non_data/marks.ts";
import { OddrowError, UsageError } from "../errors.ts";
import { rankingQuality } from "../stats/metrics.ts";
import { range, sum } from "../stats/summary.ts";
import { columnNames, quoteSome } from "../io/names.ts";
import { cellTexts, type TableInput, toTable } from "../io/rows.ts";
import { suggest } from "../text/nearest.ts";
import { checkColumnNames } from "./column_names.ts";
import { labelsOf, parseVerdict } from "../review/labels.ts";
import type { ScanOptions } from "./options.ts";
import { methodNames, methodWeightsOf, planFor } from "../ensemble/plan.ts";
import { DETECTORS } from "../ensemble/registry.ts";
import { fitAndRank } from "./scan.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** Options for {@linkcode evaluate}. Each `method` is tried by itself; by default, all are. */
export interface EvaluateOptions extends ScanOptions {
  /** The column that says which rows are anomalies. No model sees it. */
  readonly truth: string;
  /** Its value for an anomaly. By default 1, true, yes or anomaly; or the rarer of two values. */
  readonly positive?: string;
}

/** How well one method ranks the known anomalies. */
export interface Evaluation {
  /** The method. */
  readonly method: string;
  /** The chance that an anomaly outranks a normal row. */
  readonly auroc: number;
  /** Average precision: the mean share of anomalies down to each anomaly's rank. */
  readonly ap: number;
  /** The time to fit and score. */
  readonly seconds: number;
}

/** Tells anomalies by their text, and says so where that is a guess. */
function anomalyTest(
  texts: string[],
  { truth, positive, onNote }: EvaluateOptions,
): (text: string) => boolean {
  const groups = [...Map.groupBy(texts, (text) => text)].sort(([, a], [, b]) =>
    a.length - b.length
  );
  const values = groups.map(([value]) => value);
  if (positive !== undefined) {
    if (values.includes(positive)) return (text) => text === positive;
    throw new OddrowError(
      `Column "${truth}" never holds "${positive}". ${suggest(positive, values)}`,
    );
  }
  if (values.every((value) => parseVerdict(value) !== undefined)) {
    return (text) => !!parseVerdict(text);
  }
  if (values.length !== 2) {
    throw new OddrowError(
      `Column "${truth}" holds ${
        quoteSome(values)
      }. Name the value that marks an anomaly with --positive.`,
    );
  }
  onNote?.(`Taking the rarer value of "${truth}", "${values[0]}", to mark anomalies.`);
  return (text) => text === values[0];
}

/** The rows whose truth is known and was not given away as a label, and 1 for each anomaly. */
function truthOf(
  table: Table,
  options: EvaluateOptions,
  { anomalies, normals }: Labels,
): { rows: Uint32Array; truth: number[] } {
  const cell = cellTexts(table, columnNames(table).indexOf(options.truth));
  const told = new Set([...anomalies, ...normals, ...nonDataRows(table).map(({ row }) => row)]);
  const rows = range(table.numRows).filter((row) =>
    parseVerdict(cell(row)) !== null && !told.has(row)
  );
  const texts = Array.from(rows, (row) => cell(row)!.trim());
  const isAnomaly = anomalyTest(texts, options);
  const truth = texts.map((text) => +isAnomaly(text));
  if (sum(truth) > 0 && sum(truth) < truth.length) return { rows, truth };
  throw new OddrowError(
    `Column "${options.truth}" marks ${
      sum(truth) > 0 ? "every" : "no"
    } row as an anomaly. It takes both kinds to compare methods.`,
  );
}

/** The options for each method to try, checked before any runs. */
function trialsOf(options: EvaluateOptions, labels: Labels): ScanOptions[] {
  const { truth, exclude = [], set = {} } = options;
  const setting = { ...options, clean: options.reference !== undefined };
  const given = { anomalies: labels.anomalies.length > 0, classes: !!options.context?.length };
  const able = DETECTORS.filter((detector) => canFit(detector, given));
  const methods = options.method ? methodNames(options) : ["auto", ...able.map(({ name }) => name)];
  planFor({ ...setting, method: methods }, labels);
  return methods.map((method) => {
    const weights = methodWeightsOf({ ...setting, method }, labels);
    // Rules would find the same rows for every method, so only the default scan includes them.
    const { ignoreProblems = method === "auto" ? [] : ["all" as const] } = options;
    const own = Object.entries(set).filter(([key]) => key.split(".")[0] in weights);
    return {
      ...options,
      method,
      exclude: [...exclude, truth],
      ignoreProblems,
      set: Object.fromEntries(own),
    };
  });
}

/** Compares methods on a table whose anomalies are known. */
export async function evaluate(input: TableInput, options: EvaluateOptions): Promise<Evaluation[]> {
  checkOptionNames(options);
  const table = toTable(input);
  checkColumnNames({ columns: [options.truth] }, columnNames(table));
  if (options.labelColumn === options.truth) {
    throw new UsageError(`Cannot learn from "${options.truth}": it is the truth to compare with.`);
  }
  const labels = labelsOf(table, { ...options, clean: options.reference !== undefined });
  const { rows, truth } = truthOf(table, options, labels);
  const results: Evaluation[] = [];
  for (const trial of trialsOf(options, labels)) {
    const start = performance.now();
    // Flags play no part here, so nobody hears the notes on them.
    const { scores } = await fitAndRank(table, trial);
    const seconds = (performance.now() - start) / 1000;
    const quality = rankingQuality(Array.from(rows, (row) => scores[row]), truth);
    results.push({ method: String(trial.method), ...quality, seconds });
  }
  return results;
}
