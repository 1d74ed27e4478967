import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { Random } from "../stats/random.ts";
import { type ColumnSpec, readingFrame } from "../table/cells.ts";
import { encoding, fittingEncoder } from "../table/encoder.ts";
import { readingOf } from "../table/reading.ts";
import { evidenceOf } from "../tabular/fewshot/evidence.ts";
import { inSlices, type Work } from "../work.ts";
import { chooseColumns } from "./columns.ts";
import { combineScores } from "./combine.ts";
import type { Crew } from "./crew.ts";
import { fitMembers } from "./fit_members.ts";
import type { Fitted } from "./fitted.ts";
import { calibrationNeeded, checkedFlags } from "./flags.ts";
import { labelsOf } from "./labels.ts";
import type { FitOptions, FlagOptions } from "./options.ts";
import { type Plan, planFor } from "./plan.ts";
import { takeCensus } from "./reasons/census.ts";
import { detectorNamed } from "./registry.ts";
import { checkRowCount, splitClean, splitDirty } from "./split.ts";
import { raiseStrays, strayFields } from "./strays.ts";

/** A request to fit, checked. */
export interface Brief {
  readonly table: Table;
  readonly options: FitOptions;
  readonly plan: Plan;
  readonly labels: Labels;
  readonly flags: FlagOptions;
}

/** Checks all that can be checked before any worker starts. The columns named must exist. */
export function briefFor(table: Table, options: FitOptions): Brief {
  const flags = checkedFlags(options);
  const labels = labelsOf(table, options);
  const plan = planFor(options, labels);
  checkRowCount(table.numRows, options.clean);
  const pupil = plan.members.find(({ method }) => detectorNamed(method).learnsFrom === "labelled");
  if (pupil !== undefined) evidenceOf(pupil.method, table.numRows, labels);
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
  brief: Brief,
  crew: Crew,
  vet?: (specs: readonly ColumnSpec[]) => void,
): Promise<Fitted> {
  const { table, options: { clean = false, context }, plan, flags } = brief;
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, crew.signal);
  const { columns, specs, id, notes } = await paced(chooseColumns(table, brief.options));
  vet?.(specs);
  notes.forEach(crew.note);

  const random = new Random(plan.seed);
  const split = clean
    ? splitClean(table.numRows, specs.length, calibrationNeeded(flags, plan.members.length), random)
    : splitDirty(table.numRows, specs.length, brief.labels, random);
  const frame = await paced(readingFrame(table, specs, split.training));
  const heldOut = await paced(readingFrame(table, specs, split.calibration));
  const encoder = await paced(fittingEncoder(frame, { context, clean }));
  const training = await paced(encoding(encoder, frame));
  const calibration = await paced(encoding(encoder, heldOut));

  const rows = Math.max(table.numRows, readingOf(table).rows ?? 0);
  const census = await paced(takeCensus(table, specs, rows));
  const [results, facts] = await Promise.all([
    fitMembers(plan, { training, calibration, labels: split.labels, clean }, crew),
    crew.pool.run("facts", { frame, encoder, specs, census }, { signal: crew.signal }),
  ]);
  const members = results.map(({ member }) => member);
  const scores = combineScores(members, results.map(({ raw }) => raw), plan.combine);
  return {
    rows,
    clean,
    seed: plan.seed,
    columns,
    id,
    specs,
    encoder,
    members,
    combine: plan.combine,
    calibration: raiseStrays(scores, strayFields(encoder, heldOut)).sort(),
    flags,
    facts,
  };
}
