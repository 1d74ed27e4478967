import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { Random } from "../stats/random.ts";
import { type ColumnSpec, readingFrame } from "../schema/read_frame.ts";
import { encoding } from "../encode/encoder.ts";
import { describeFeatures, withFeatureReasons } from "../encode/describe.ts";
import { populationOf, sampleLearnable } from "../encode/population.ts";
import { readingOf } from "../io/reading.ts";
import { splitByLabel } from "../tabular/fewshot/examples.ts";
import { splitData } from "../io/non_data/marks.ts";
import { takingTableRows } from "../io/rows.ts";
import { prepareRules } from "../rules/learn.ts";
import type { ProblemKind } from "../rules/problem.ts";
import { checkedKinds } from "../rules/problems.ts";
import { checkedExpressions } from "../rules/stated.ts";
import { clamp, countBelow } from "../stats/summary.ts";
import { calibrated } from "./calibrate.ts";
import { awaitedLater, inSlices, type Work } from "../work.ts";
import { chooseColumns } from "./columns.ts";
import type { Workers } from "./workers.ts";
import { fitEncoderWith } from "./fit_encoder.ts";
import { fitMembers } from "./fit_members.ts";
import type { Fitted } from "../model/fitted.ts";
import { calibrationNeeded, checkedFlags, type FlagOptions } from "../ensemble/flags.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import { labelsOf } from "../review/labels.ts";
import type { FitOptions } from "./options.ts";
import { type Plan, planFor } from "../ensemble/plan.ts";
import { countTableLevels } from "../explain/reasons/level_counts.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { checkRowCount, splitClean, splitDirty } from "../ensemble/split.ts";

/** A request to fit, checked. */
export interface FitRequest {
  /** The rows that are data. */
  readonly table: Table;
  readonly options: FitOptions;
  readonly plan: Plan;
  /** The verdicts, as rows of the whole table and as rows of `table`. */
  readonly verdicts: Labels;
  readonly labels: Labels;
  readonly flags: FlagOptions;
  readonly stated: readonly string[];
  readonly ignored: readonly ProblemKind[];
}

/** The most rows and cells that rules are learnt from. */
const RULE_SAMPLE = { rows: 100_000, cells: 3_000_000, least: 2000 };

/** The rows that rules are learnt from. They must not see those that are `heldOut`. */
function* ruleSample(table: Table, heldOut: Iterable<number>, random: Random): Work<Table> {
  const size = clamp(
    Math.floor(RULE_SAMPLE.cells / table.numCols),
    RULE_SAMPLE.least,
    RULE_SAMPLE.rows,
  );
  const rows = sampleLearnable(table.numRows, new Set(heldOut), size, random);
  return rows ? yield* takingTableRows(table, rows) : table;
}

/** Checks all that can be checked before any worker starts. The columns named must exist. */
export function checkFitRequest(whole: Table, options: FitOptions): FitRequest {
  const flags = checkedFlags(options);
  const [stated, ignored] = [
    checkedExpressions(options.rules),
    checkedKinds(options.ignoreProblems),
  ];
  const { data: table, rows } = splitData(whole);
  const verdicts = labelsOf(whole, options);
  const [anomalies, normals] = [verdicts.anomalies, verdicts.normals].map((judged) =>
    judged.flatMap((row) => rows[countBelow(rows, row)] === row ? countBelow(rows, row) : [])
  );
  const labels = { anomalies, normals };
  const plan = planFor(options, labels);
  checkRowCount(table.numRows, options.clean);
  const supervised = plan.members.find(({ method }) =>
    detectorNamed(method).learnsFrom === "labelled"
  );
  if (supervised !== undefined) splitByLabel(supervised.method, table.numRows, labels);
  else if (labels.anomalies.length > 0) {
    if (!plan.members.some(({ method }) => detectorNamed(method).usesAnomalies)) {
      options.onNote?.(
        "No method in use learns from labels, so labelled anomalies are only set aside.",
      );
    }
  } else if ((options.labels ?? options.labelColumn) !== undefined) {
    options.onNote?.("No row is labelled as an anomaly, so the labels change nothing.");
  }
  return { table, options, plan, verdicts, labels, flags, stated, ignored };
}

/** A model, and what its members have already said of some rows of its training table. */
export interface Learnt {
  readonly fitted: Fitted;
  readonly known: KnownScores;
}

/** Learns all that a model holds. `vet` sees the columns that it will read, before any is learnt. */
export async function learn(
  request: FitRequest,
  workers: Workers,
  vet?: (specs: readonly ColumnSpec[]) => void,
): Promise<Learnt> {
  const { table, options: { clean = false, context, time }, plan, flags, stated, ignored } =
    request;
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, workers.signal);
  const choice = await paced(chooseColumns(table, request.options));
  vet?.(choice.specs);
  choice.notes.forEach(workers.note);

  const random = new Random(plan.seed);
  const split = clean
    ? splitClean(
      table.numRows,
      choice.specs.length,
      calibrationNeeded(flags, plan.members.length),
      random,
    )
    : splitDirty(table.numRows, choice.specs.length, request.labels, random);
  const sample = await paced(ruleSample(table, clean ? split.calibration : [], random));
  const prepared = await paced(
    prepareRules(sample, {
      specs: choice.ruleSpecs,
      searched: choice.searched,
      clean,
      stated,
      ignored,
    }),
  );
  const formats = new Map(prepared.specs.map(({ name, format }) => [name, format]));
  const specs = choice.specs.map((spec) => ({ ...spec, format: formats.get(spec.name)! }));
  const frame = await paced(readingFrame(table, specs, split.training));
  const heldOut = await paced(readingFrame(table, specs, split.calibration));
  const population = populationOf(table, specs, clean ? split.calibration : []);
  // A residual against a row's own class has lost what tells the classes apart.
  const classifies = plan.members.some(({ method }) => detectorNamed(method).needsContext);
  const baselines = classifies ? undefined : { time, population };
  const rows = Math.max(table.numRows, readingOf(table).rows ?? 0);
  // The counting fills the time that this thread would wait for the baselines.
  const counting = awaitedLater(paced(countTableLevels(table, specs, rows)));
  const encoder = await fitEncoderWith(workers, frame, { context, clean, baselines });
  const names = specs.map(({ name }) => name);
  describeFeatures(encoder.features, names, time).forEach(workers.note);
  const training = await paced(encoding(encoder, frame));
  const calibration = await paced(encoding(encoder, heldOut));

  const { pool, signal } = workers;
  const [results, facts, rules] = await Promise.all([
    fitMembers(plan, { training, calibration, labels: split.labels, clean }, workers),
    counting.then((counts) => pool.run("facts", { frame, encoder, specs, counts }, { signal })),
    paced(prepared.finish()),
  ]);
  const members = results.map(({ member }) => member);
  const model = { encoder, members, combine: plan.combine, clean, specs, facts };
  const columns = withFeatureReasons(choice.columns, encoder.features, names);
  const memberScores = results.map(({ scores }) => scores);
  const known = { rows: split.calibration, scores: memberScores };
  const uncalibrated = { ...model, rows, seed: plan.seed, columns, id: choice.id, flags, rules };
  const labelled = Uint32Array.from(split.labels.anomalies, (at) => split.training[at]);
  return { fitted: await calibrated(uncalibrated, { table, known, labelled }, workers), known };
}
