/**
 * Learning, step by step. The steps are in `learn/`.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { describeFeatures, withFeatureReasons } from "../encode/describe.ts";
import type { FlagOptions } from "../ensemble/flags.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import type { Plan } from "../ensemble/plan.ts";
import { countTableLevels } from "../explain/reasons/level_counts.ts";
import { readingOf } from "../io/reading.ts";
import { shippedWeights } from "../judge/weights.ts";
import type { Fitted } from "../model/fitted.ts";
import { PROBLEM_KINDS } from "../rules/problem.ts";
import type { ColumnSpec } from "../schema/spec.ts";
import { Random } from "../stats/random.ts";
import { awaitedLater } from "../work.ts";
import { calibrate } from "./learn/calibrate.ts";
import { chooseColumns } from "./learn/columns.ts";
import { encodeRows } from "./learn/encode.ts";
import { fitMembers } from "./learn/members.ts";
import { chooseRows } from "./learn/rows.ts";
import type { FitOptions } from "./options.ts";
import { type RuleChoices, startingRules } from "./rules.ts";
import { hasRulesAlone, RULES_ALONE_NOTE } from "./rules_alone.ts";
import type { Judged } from "./score/raise.ts";
import type { Workers } from "./workers.ts";

/** A request to fit, checked. */
export interface FitRequest extends RuleChoices {
  /** The rows that are data. */
  readonly table: Table;
  readonly options: FitOptions;
  readonly plan: Plan;
  /** The verdicts, as rows of the whole table and as rows of `table`. */
  readonly verdicts: Labels;
  readonly labels: Labels;
  readonly flags: FlagOptions;
}

/** A model, and what its members have already said of some rows of its training table. */
export interface Learnt {
  readonly fitted: Fitted;
  readonly known: KnownScores;
  /** Of a small table, all the rows have been judged already. */
  readonly judged?: Judged;
}

/** What a scan asks of a fit, beyond the model. */
export interface Learning {
  /** Sees the columns that the model will read, before any is learnt. */
  readonly vet?: (specs: readonly ColumnSpec[]) => void;
  /** Whether to give what was `judged`, if that is every row. */
  readonly keepsJudged?: boolean;
}

/** Learns all that a model holds. */
export async function learn(
  request: FitRequest,
  workers: Workers,
  { vet, keepsJudged }: Learning = {},
): Promise<Learnt> {
  const { table, options, flags, labels, stated, ignored, minConfidence } = request;
  const { clean = false } = options;
  const { pool, signal, paced } = workers;
  const rows = Math.max(table.numRows, readingOf(table).rows ?? 0);
  const random = new Random(request.plan.seed);

  // 1. Choose the columns to read, and the rows to train and to calibrate on.
  const findsProblems = ignored.length < PROBLEM_KINDS.length;
  const choice = await paced(chooseColumns(table, options, findsProblems));
  const rulesAlone = hasRulesAlone(choice);
  const plan = rulesAlone ? { ...request.plan, members: [], reweighted: [] } : request.plan;
  const { context, time } = rulesAlone ? {} : options;
  if (rulesAlone) workers.note(RULES_ALONE_NOTE);
  vet?.(choice.specs);
  choice.notes.forEach(workers.note);
  const split = chooseRows(
    table.numRows,
    choice.specs.length,
    { clean, plan, flags, labels },
    random,
  );
  const heldOut = clean ? split.calibration : new Uint32Array();

  // 2. Find the placeholders, which every later step reads as missing.
  const weights = await shippedWeights();
  const { specs, remainingRules } = await paced(
    startingRules(table, choice, {
      clean,
      stated,
      ignored,
      minConfidence,
      heldOut,
      random,
      weights,
    }),
  );

  // 3. Fit the encoder. Counting labels fills the time that this thread would wait for baselines.
  const counting = awaitedLater(paced(countTableLevels(table, specs, rows)));
  const { frame, encoder, data } = await encodeRows(
    table,
    { specs, split, heldOut, plan, clean, context, time },
    workers,
  );
  const names = specs.map(({ name }) => name);
  describeFeatures(encoder.features, names, time).forEach(workers.note);

  // 4. The workers fit the members and gather facts for reasons. This thread learns the rules, and
  // fits the judge to the table.
  const [trials, facts, cellModel] = await Promise.all([
    fitMembers(plan, data, workers, options.checkpoint),
    counting.then((counts) => pool.run("facts", { frame, encoder, specs, counts }, { signal })),
    paced(remainingRules),
  ]);

  // 5. Calibrate.
  const model = {
    encoder,
    members: trials.map(({ member }) => member),
    combine: plan.combine,
    clean,
    specs,
    facts,
    rows,
    seed: plan.seed,
    columns: withFeatureReasons(choice.columns, encoder.features, names),
    id: choice.id,
    flags,
    ...cellModel,
  };
  const known = { rows: split.calibration, scores: trials.map(({ scores }) => scores) };
  const labelled = Uint32Array.from(split.labels.anomalies, (at) => split.training[at]);
  return { ...await calibrate(model, { table, known, labelled, keepsJudged }, workers), known };
}
