import type { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { type MethodVariant, variantsOf } from "../evaluation/variants.ts";
import { type Run, runExperiment } from "../evaluation/experiment.ts";
import { type Figures, figuresOf, meanFigures, spreadOf } from "../evaluation/figures.ts";
import { type Labelled, labelledBySeed, tableDigest } from "../evaluation/labelled.ts";
import { drawSplit, type Protocol, PROTOCOLS, type Split } from "../evaluation/protocols.ts";
import { columnNames } from "../io/names.ts";
import { type TableInput, takeTableRows, toTable } from "../io/rows.ts";
import type { ScanOptions } from "./options.ts";
import { labelsOf } from "../review/labels.ts";
import { Random } from "../stats/random.ts";
import { mean } from "../stats/summary.ts";
import { suggest } from "../text/nearest.ts";
import { checkOptionNames, OPTION_NAMES } from "../text/option_names.ts";
import { checkColumnNames } from "./column_names.ts";
import { fit, fitAndRank } from "./scan.ts";

/** Options for {@linkcode evaluate}. Each `method` is tried by itself; by default, all are. */
export interface EvaluateOptions extends ScanOptions {
  /** The column that says which rows are anomalies. No model sees it. Without it, faults are planted. */
  readonly truth?: string;
  /** Its value for an anomaly. By default 1, true, yes or anomaly; or the rarer of two values. */
  readonly positive?: string;
  /** How each table is split, by default `dirty`. It cannot go with a `reference` or labels. */
  readonly protocol?: Protocol | readonly Protocol[];
  /** The anomalies that the `few` protocol labels. By default 5. */
  readonly shots?: number;
  /** How many runs to average, with the seeds from `seed` on. By default 1. */
  readonly seeds?: number;
  /** Values to compare, such as `{ "drl.bases": [4, 8] }`. Every combination is tried. */
  readonly vary?: Readonly<Record<string, readonly (number | boolean | string)[]>>;
}

/** How well one method ranks the anomalies of one table: the mean over the seeds. */
export interface Evaluation extends Figures {
  /** The method. */
  readonly method: string;
  /** The time to fit and score. */
  readonly seconds: number;
  /** The sample standard deviation of each figure over the seeds; null for one seed. */
  readonly spread: Figures | null;
  /** The options that were set or varied for it. */
  readonly set: Readonly<Record<string, number | boolean | string>>;
  /** The protocol. With a `reference` it is `clean`, and with labelled anomalies `few`. */
  readonly protocol: Protocol;
  /** The table's key, where a `Map` of tables was given. */
  readonly table?: string;
  /** Whether the anomalies were planted faults. */
  readonly planted: boolean;
  /** The figures of each seed. */
  readonly runs: readonly (Figures & { readonly seed: number; readonly seconds: number })[];
}

/** The runs that make one {@linkcode Evaluation}. */
interface Trial {
  readonly variant: MethodVariant;
  readonly runs: readonly Run[];
}

const PLANTED_NOTE = "No --truth is given, so the methods are compared on faults planted in a " +
  "copy of the table. Real anomalies may be of other kinds, and any in the table count as normal.";

/** The options that say which runs there are, or how they are followed, but change no one run. */
const NOT_INPUTS = new Set(
  "checkpoint labels method onNote onProgress protocol reference related seeds set signal vary workers"
    .split(" "),
);

function checkCount(name: string, count: number): number {
  if (Number.isSafeInteger(count) && count >= 1) return count;
  throw new UsageError(`Cannot use ${count} ${name}: it takes a whole number from 1.`);
}

/** The protocols that split the table, or undefined if the caller's reference or labels stand for one. */
function protocolsOf(
  { protocol, reference, labels, labelColumn }: EvaluateOptions,
): Protocol[] | undefined {
  const protocols = [...new Set([protocol ?? []].flat())];
  const unknown = protocols.find((name) => !PROTOCOLS.includes(name));
  if (unknown !== undefined) {
    throw new UsageError(`Unknown protocol "${unknown}". ${suggest(unknown, PROTOCOLS)}`);
  }
  if ((reference ?? labels ?? labelColumn) === undefined) {
    return protocols.length > 0 ? protocols : ["dirty"];
  }
  if (protocols.length === 0) return undefined;
  throw new UsageError("A protocol draws its own reference and labels. Give a protocol, or those.");
}

/** The protocol that the caller's own reference or labels amount to. */
function impliedProtocol(table: Table, options: EvaluateOptions): Protocol {
  if (options.reference !== undefined) return "clean";
  return labelsOf(table, options).anomalies.length > 0 ? "few" : "dirty";
}

/** The scores of a split's test rows. Flags play no part, so nobody hears the notes on them. */
async function scoresOf(
  table: Table,
  { training, test, labelled }: Split,
  options: ScanOptions,
): Promise<Float64Array> {
  if (training === test) return (await fitAndRank(table, options)).scores;
  const [learnt, judged] = [training, test].map((rows) => takeTableRows(table, rows));
  if (labelled.length === 0) {
    return (await fitAndRank(judged, { ...options, reference: learnt })).scores;
  }
  const labels = labelled.map((place) => ({ source_row: place + 1, verdict: "anomaly" }));
  using model = await fit(learnt, { ...options, labels });
  return (await model.rank(judged, { ...options, onNote: undefined })).scores;
}

/** All that the runs on a table depend on, but for their variant and seed. */
function inputsOf(table: Table, options: EvaluateOptions): unknown {
  const tables = [table, options.reference, options.labels];
  return [
    tables.map((one) => one && tableDigest(toTable(one))),
    options.related?.map(({ table, ...rest }) => [tableDigest(toTable(table)), rest]),
    Object.entries(options).filter(([name, value]) =>
      value !== undefined && OPTION_NAMES.has(name) && !NOT_INPUTS.has(name)
    ).sort(),
  ];
}

function trialsOf(table: Table, seeds: readonly number[], options: EvaluateOptions): Trial[] {
  const { truth, exclude = [], shots = 5 } = options;
  checkColumnNames({ columns: truth === undefined ? [] : [truth] }, columnNames(table));
  if (truth === undefined) checkColumnNames(options, columnNames(table));
  const drawn = protocolsOf(options);
  const variants = variantsOf(drawn ?? [impliedProtocol(table, options)], options);
  const labelled = labelledBySeed(table, seeds, options);
  const shared = options.checkpoint === undefined ? undefined : inputsOf(table, options);

  return variants.map((variant) => {
    const { protocol, name, method, set } = variant;
    // Rules would find the same rows for every method, so only the default scan includes them.
    const { ignoreProblems = name === "auto" ? [] : ["all" as const] } = options;
    const own = { ...options, method, set, ignoreProblems, exclude: [exclude, truth ?? []].flat() };
    const runOf = (seed: number, { table, truth }: Labelled): Run => {
      const split = drawSplit(drawn ? protocol : "dirty", truth, shots, new Random(seed));
      return {
        inputs: typeof method === "string" ? [shared, protocol, method, set, seed] : undefined,
        kind: JSON.stringify([protocol, name, set]),
        size: table.numRows,
        async measure({ signal, onProgress, checkpoint }) {
          const scores = await scoresOf(table, split, {
            ...own,
            seed,
            signal,
            onProgress,
            checkpoint,
          });
          return figuresOf(scores, Int8Array.from(split.test, (row) => truth[row]));
        },
      };
    };
    return { variant, runs: seeds.map((seed, at) => runOf(seed, labelled[at])) };
  });
}

/** Runs `work`, and has any error about the data say which of several tables it is in. */
function inTable<T>(name: string | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (name !== undefined && error instanceof OddrowError) {
      error.message = `In ${name}: ${error.message}`;
    }
    throw error;
  }
}

/**
 * Compares methods on one table, or on a `Map` of tables by name. Gives a result for each table,
 * protocol, method and setting, in that order.
 *
 * ```ts
 * import { drl, evaluate } from "@oddrow/oddrow";
 *
 * const parcels = Array.from({ length: 200 }, (_, i) => ({ kg: 1 + i % 40, fee: 4 + i % 40 / 2 }));
 * const method = ["knn", drl({ bases: 4 }), drl({ bases: 8 })];
 * for (const { method: name, set, ap } of await evaluate(parcels, { method })) {
 *   console.log(name, set, ap);
 * }
 * ```
 */
export async function evaluate(
  input: TableInput | Map<string, TableInput>,
  options: EvaluateOptions = {},
): Promise<Evaluation[]> {
  checkOptionNames(options);
  const { truth, seed: first = 0 } = options;
  if (truth !== undefined && options.labelColumn === truth) {
    throw new UsageError(`Cannot learn from "${truth}": it is the truth to compare with.`);
  }
  if (truth === undefined && options.positive !== undefined) {
    throw new UsageError("--positive names a value of the --truth column. Name that too.");
  }
  checkCount("shots", options.shots ?? 1);
  const seeds = Array.from(
    { length: checkCount("seeds", options.seeds ?? 1) },
    (_, at) => first + at,
  );
  const tables: [string | undefined, TableInput][] = input instanceof Map
    ? [...input]
    : [[undefined, input]];
  if (tables.length > 1 && options.labels !== undefined) {
    throw new UsageError(
      "A file of labels belongs to one table. Use --label-column, or --protocol few.",
    );
  }
  const trials = tables.flatMap(([name, table]) =>
    inTable(tables.length > 1 ? name : undefined, () => trialsOf(toTable(table), seeds, options))
      .map((trial) => ({ ...trial, name }))
  );
  if (truth === undefined) options.onNote?.(PLANTED_NOTE);
  const outcomes = await runExperiment(trials.flatMap(({ runs }) => runs), options);
  return trials.map(({ variant: { name: method, set, protocol }, name }) => {
    const runs = seeds.map((seed) => ({ seed, ...outcomes.shift()! }));
    return {
      method,
      ...meanFigures(runs),
      seconds: mean(runs.map(({ seconds }) => seconds)),
      spread: spreadOf(runs),
      set,
      protocol,
      ...name !== undefined && { table: name },
      planted: truth === undefined,
      runs,
    };
  });
}
