/**
 * One verdict on a batch, from its rules, its related tables and its history.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { columnsOf, tableOf } from "../io/arrow/columns.ts";
import { readingOf } from "../io/reading.ts";
import { splitTable } from "../pipeline/split_table.ts";
import { judgeBatch, type Judgement, placeBatch, type Settings } from "./against_history.ts";
import { formatDate } from "./dates.ts";
import { openHistory } from "./history/folder.ts";
import { distinct } from "./history/hashes.ts";
import type { Summary } from "./history/summary.ts";
import { modelOf } from "./metrics/problems.ts";
import type { Tally } from "./metrics/tallies.ts";
import { isUsuallyEmpty } from "./metrics/volume.ts";
import { tallyOf } from "./related/faults.ts";
import type { RelatedTable } from "./related/read.ts";
import { compareRelated } from "./related/related.ts";
import { type CheckFinding, type CheckReport, merged, type Outcome, statusOf } from "./report.ts";
import type { RulesFile } from "./rules/rule.ts";
import { checkRules } from "./rules/verdict.ts";

/** A request to check a batch, with its options checked. */
export interface CheckRequest extends Settings {
  readonly history?: string;
  readonly rulesFile?: RulesFile;
  readonly related: readonly RelatedTable[];
}

/** Checks a batch, and records it in the history unless it fails. */
export async function checkBatch(whole: Table, request: CheckRequest): Promise<CheckReport> {
  const split = splitTable(whole);
  const { data, rows } = split;
  const { related, rulesFile, history, accept, asOf, onNote } = request;
  const { faults, unlinked } = compareRelated(
    data,
    data.numRows > 0 ? related : [],
    rulesFile,
    onNote,
  );
  const references = faults.map((fault) => tallyOf(fault, rows));
  const outcomes: Outcome[] = [
    { checked: ["volume"], findings: readingOf(whole).cutShort ? [CUT_SHORT] : [] },
    { findings: unlinked.map(unlinkedFinding) },
    rulesFile && data.numRows > 0 ? checkRules(split, rulesFile, { related, today: asOf }) : {},
  ];
  if (history !== undefined) {
    return await checkInHistory(data, history, outcomes, references, request);
  }

  const found = references.filter(({ hits }) => hits > 0)
    .map(({ kind, severity, column, message }) => ({ kind, severity: severity!, column, message }));
  return reportOf(data, accept, [
    ...outcomes,
    { findings: data.numRows === 0 ? [EMPTY] : found, checked: references.map(({ kind }) => kind) },
  ]);
}

async function checkInHistory(
  data: Table,
  folder: string,
  outcomes: readonly Outcome[],
  references: readonly Tally[],
  request: CheckRequest,
): Promise<CheckReport> {
  const { accept, alpha, finder, isChosen } = request;
  const chosen = columnsOf(data).filter(({ field }) => isChosen(field.name));
  const table = tableOf(chosen, data.schema.metadata);
  using history = await openHistory(folder);
  const batch = placeBatch(table, history.batches, request);
  const judgement: Judgement = table.numRows > 0 ? await judgeBatch(batch, references, request) : {
    summary: batch.summary,
    unusual: [],
    findings: isUsuallyEmpty(batch.summary, batch.earlier) ? [] : [EMPTY],
  };
  const report = reportOf(data, accept, [...outcomes, judgement]);
  const recorded = report.status !== "fail";
  if (recorded) {
    const model = await modelOf(table, finder);
    const { rowHashes, keyHashes } = batch.hashes;
    request.signal?.throwIfAborted();
    await history.record(
      accept ? asAccepted(judgement) : judgement.summary,
      { rowHashes: distinct(rowHashes), keyHashes: distinct(keyHashes), model },
      batch.replaced,
    );
    if (batch.replaced && batch.replaced.content !== batch.summary.content) {
      request.onNote?.("The history had other rows for this date. This batch takes their place.");
    }
  }
  const date = formatDate(batch.summary.date);
  return { ...report, history: { date, batches: batch.earlier.length, alpha, recorded } };
}

function reportOf(
  { numRows }: Table,
  accepted: boolean,
  outcomes: readonly Outcome[],
): CheckReport {
  const outcome = merged(outcomes);
  const status = accepted ? "pass" : statusOf(outcome.findings);
  return { status, ...outcome, rows: numRows, accepted };
}

/** The summary of a batch whose new columns, new labels and unusual metrics are normal. */
function asAccepted({ summary, unusual }: Judgement): Summary {
  const columns = summary.columns.map(({ isNew: _isNew, newLabels: _labels, ...column }) => column);
  return { ...summary, columns, accepted: unusual };
}

const EMPTY: CheckFinding = {
  kind: "volume",
  severity: "fail",
  column: null,
  message: "the batch has no rows",
};
const CUT_SHORT: CheckFinding = { ...EMPTY, message: "the file stops in the middle of a row" };

function unlinkedFinding(name: string): CheckFinding {
  return {
    kind: "reference",
    severity: "warn",
    column: null,
    message: `no column refers to ${name}`,
  };
}
