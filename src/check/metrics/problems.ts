/**
 * The rate of problems in a batch, as found by a model of the batch before it. A model of the batch
 * itself would take a fault in many of its rows for the rule.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { takeTableRows } from "../../io/rows.ts";
import type { Problem, ProblemKind } from "../../rules/problem.ts";
import { Random } from "../../stats/random.ts";
import { counted } from "../../text/numbers.ts";
import { readModel } from "../history/file.ts";
import type { Recorded } from "../history/folder.ts";
import type { Summary } from "../history/summary.ts";
import type { Tally } from "./tallies.ts";

/** Fits models and finds problems with them. A model is the bytes of its file. */
export interface ProblemFinder {
  fit(table: Table): Promise<Uint8Array>;
  find(model: Uint8Array, table: Table): Promise<readonly Problem[]>;
}

/** The kinds that no other metric covers. */
const KINDS: readonly ProblemKind[] = [
  "placeholder",
  "typo",
  "format",
  "dependency",
  "formula",
  "order",
];
/** The rows that stand for a batch, and the fewest that a model is fitted to. */
const ROWS = { most: 5000, least: 50 };
/** A rise over the usual share that fails a batch. */
const LARGE_RISE = 0.05;

function sampleOf(table: Table): Table {
  if (table.numRows <= ROWS.most) return table;
  return takeTableRows(table, new Random(0).sample(table.numRows, ROWS.most).sort());
}

/** What is wrong with a table is the other metrics' to report, so here it only means "no result". */
function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error) => error instanceof OddrowError ? undefined : Promise.reject(error));
}

/** A model of a batch, or no bytes if it has too few rows or no usable column. */
export async function modelOf(table: Table, finder: ProblemFinder): Promise<Uint8Array> {
  const fitting = table.numRows < ROWS.least
    ? undefined
    : unlessRefused(finder.fit(sampleOf(table)));
  return await fitting ?? new Uint8Array();
}

/** Counts the rows with each kind of problem; undefined if the last batch has no model that fits. */
export async function countProblems(
  table: Table,
  { columns }: Summary,
  last: Recorded | undefined,
  finder: ProblemFinder,
): Promise<Tally[] | undefined> {
  const [model, sample] = [last && await readModel(last.path), sampleOf(table)];
  const problems = model?.length ? await unlessRefused(finder.find(model, sample)) : undefined;
  if (problems === undefined) return undefined;
  // A new label is reported as such, and only warns. The last model has never seen it either.
  const added = new Map(columns.map(({ name, newLabels }) => [name, newLabels]));
  const cells = problems.flatMap((problem) => problem.cells.map((cell) => ({ ...cell, problem })))
    .filter(({ column, value }) => !added.get(column!)?.includes(value.trim()));
  return KINDS.map((kind) => {
    const own = cells.filter((cell) => cell.kind === kind);
    const hits = new Set(own.map(({ row }) => row)).size;
    const [[commonest] = []] = [...Map.groupBy(own, ({ problem }) => problem)]
      .sort((a, b) => b[1].length - a[1].length);
    const where = sample === table
      ? counted(hits, "row")
      : `${hits} of ${counted(sample.numRows, "sampled row")}`;
    return {
      ...{
        key: `problems ${kind}`,
        kind: "problems",
        hits,
        of: sample.numRows,
        largeRise: LARGE_RISE,
      },
      column: commonest?.columns[0] ?? null,
      message: `${where} with a problem of the kind "${kind}", chiefly that ${commonest?.summary}`,
    };
  });
}
