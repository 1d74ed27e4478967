import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { Random } from "../stats/random.ts";
import { type ColumnSpec, readingFrame } from "../schema/read_frame.ts";
import { encoding, fittingEncoder } from "../encode/encoder.ts";
import { describeFeatures, withFeatureReasons } from "../encode/describe.ts";
import { populationOf } from "../encode/population.ts";
import { readingOf } from "../io/reading.ts";
import { evidenceOf } from "../tabular/fewshot/evidence.ts";
import { inSlices, type Work } from "../work.ts";
import { chooseColumns } from "./columns.ts";
import { combineScores } from "../ensemble/combine.ts";
import type { Workers } from "./workers.ts";
import { fitMembers } from "./fit_members.ts";
import type { Fitted } from "../model/fitted.ts";
import { calibrationNeeded, checkedFlags, type FlagOptions } from "../ensemble/flags.ts";
import { labelsOf } from "../review/labels.ts";
import type { FitOptions } from "./options.ts";
import { type Plan, planFor } from "../ensemble/plan.ts";
import { countTableLevels } from "../explain/reasons/level_counts.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { checkRowCount, splitClean, splitDirty } from "../ensemble/split.ts";
import { invalidFields, raiseInvalid } from "../ensemble/invalid_cells.ts";

/** A request to fit, checked. */
export interface FitRequest {
  readonly table: Table;
  readonly options: FitOptions;
  readonly plan: Plan;
  readonly labels: Labels;
  readonly flags: FlagOptions;
}

/** Checks all that can be checked before any worker starts. The columns named must exist. */
export function checkFitRequest(table: Table, options: FitOptions): FitRequest {
  const flags = checkedFlags(options);
  const labels = labelsOf(table, options);
  const plan = planFor(options, labels);
  checkRowCount(table.numRows, options.clean);
  const supervised = plan.members.find(({ method }) =>
    detectorNamed(method).learnsFrom === "labelled"
  );
  if (supervised !== undefined) evidenceOf(supervised.method, table.numRows, labels);
  else if (labels.anomalies.length > 0) {
    options.onNote?.(
      "No method in use learns from labels, so labelled anomalies are only set aside.",
    );
  } else if ((options.labels ?? options.labelColumn) !== undefined) {
    options.onNote?.("No row is labelled as an anomaly, so the labels change nothing.");
  }
  return { table, options, plan, labels, flags };
}

/** Learns all that a model holds. `vet` sees the columns that it will read, before any is learnt. */
export async function learn(
  request: FitRequest,
  workers: Workers,
  vet?: (specs: readonly ColumnSpec[]) => void,
): Promise<Fitted> {
  const { table, options: { clean = false, context, time }, plan, flags } = request;
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, workers.signal);
  const { columns, specs, id, notes } = await paced(chooseColumns(table, request.options));
  vet?.(specs);
  notes.forEach(workers.note);

  const random = new Random(plan.seed);
  const split = clean
    ? splitClean(table.numRows, specs.length, calibrationNeeded(flags, plan.members.length), random)
    : splitDirty(table.numRows, specs.length, request.labels, random);
  const frame = await paced(readingFrame(table, specs, split.training));
  const heldOut = await paced(readingFrame(table, specs, split.calibration));
  const population = populationOf(table, specs, clean ? split.calibration : []);
  const encoder = await paced(
    fittingEncoder(frame, { context, clean, baselines: { time, population } }),
  );
  const names = specs.map(({ name }) => name);
  describeFeatures(encoder.features, names, time).forEach(workers.note);
  const training = await paced(encoding(encoder, frame));
  const calibration = await paced(encoding(encoder, heldOut));

  const rows = Math.max(table.numRows, readingOf(table).rows ?? 0);
  const counts = await paced(countTableLevels(table, specs, rows));
  const [results, facts] = await Promise.all([
    fitMembers(plan, { training, calibration, labels: split.labels, clean }, workers),
    workers.pool.run("facts", { frame, encoder, specs, counts }, { signal: workers.signal }),
  ]);
  const members = results.map(({ member }) => member);
  const scores = combineScores(members, results.map(({ raw }) => raw), plan.combine);
  return {
    rows,
    clean,
    seed: plan.seed,
    columns: withFeatureReasons(columns, encoder.features, names),
    id,
    specs,
    encoder,
    members,
    combine: plan.combine,
    calibration: raiseInvalid(scores, invalidFields(encoder, heldOut)).sort(),
    flags,
    facts,
  };
}
