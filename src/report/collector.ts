import type { Table } from "apache-arrow";
import type { Finding, Model } from "../api/types.ts";
import { UNSCORED } from "../pipeline/unscored.ts";
import { columnNames } from "../io/names.ts";
import { type Reading, readingOf } from "../io/reading.ts";
import { takeTableRows } from "../io/rows.ts";
import type { Problem, ProblemCell } from "../rules/problem.ts";
import { profileTable } from "../schema/profile.ts";
import { Random } from "../stats/random.ts";
import { clamp, countBelow, sum } from "../stats/summary.ts";
import { excerptsOf, nameFinder } from "./excerpts.ts";
import type { Example, Findings, ProblemSummary, SampleRow, TopRow } from "./findings.ts";
import { Lowest } from "./lowest.ts";

/** Some consecutive rows of a table, scored. A ranking is one such batch. */
export interface ScoredRows {
  /** The rows as they were read. */
  readonly table: Table;
  readonly scores: Float64Array;
  readonly flags: Uint8Array;
  /** By row, 1 if a review has settled it, so that it is not among the oddest. */
  readonly settled?: Uint8Array;
  /** For a row of `table`, the column most to blame and why. */
  at(row: number): Pick<Finding, "column" | "reason">;
  /** The problems in these rows, whose cells count their rows from the start of the first batch. */
  readonly problems: readonly Problem[];
}

/** The sample of rows behind the charts: as many as fit in `cells`, within bounds. */
const SAMPLE = { cells: 150_000, leastRows: 200, mostRows: 5000 };
/** The cells of a problem that are kept, for its examples and its chart. */
const EXAMPLES = 100;
/** Those of a `context` problem, which are kept with their whole rows: any cell may be the cause. */
const WHOLE_EXAMPLES = 5;
/** The rows that are kept of those in no problem, for their charts. */
const UNEXPLAINED = 12;
/** The columns that are shown of a row that is wrong as a whole. */
const WHOLE_ROW_COLUMNS = 5;

type Tally =
  & { -readonly [Key in Exclude<keyof ProblemSummary, "examples">]: ProblemSummary[Key] }
  & { readonly examples: Lowest<Example> };

/** Watches scored rows go by, and keeps what a report needs of them in bounded memory. */
export class FindingsCollector {
  readonly #model: Model;
  readonly #random = new Random(0);
  readonly #top: Lowest<TopRow>;
  readonly #unexplained = new Lowest<TopRow>(UNEXPLAINED);
  readonly #problems = new Map<string, Tally>();
  readonly #wrongCells = new Map<string, number>();
  #sample?: Lowest<SampleRow>;
  #columns: Findings["columns"] = [];
  #reading: Reading = { format: "memory", notes: [] };
  #offset = 0;
  #rows = 0;
  #flagged = 0;

  /** Keeps the `top` oddest rows. */
  constructor(model: Model, top: number) {
    this.#model = model;
    this.#top = new Lowest(top);
  }

  /** Takes the next rows into account. */
  add(batch: ScoredRows): void {
    const { table, scores, flags, problems } = batch;
    const offset = this.#offset;
    const nameOf = nameFinder(columnNames(table));
    const keys = (key: (row: number) => number): Float64Array =>
      new Float64Array(table.numRows).map((_, row) =>
        scores[row] === UNSCORED ? Infinity : key(row)
      );

    this.#sample ??= this.#start(table, nameOf);
    const sampleRows = (rows: readonly number[]): SampleRow[] =>
      excerptsOf(table, rows, offset).map((excerpt, i) => ({
        ...excerpt,
        flag: flags[rows[i]] === 1,
      }));
    this.#sample.offer(keys(() => this.#random.uniform()), sampleRows);

    const topRows = (rows: readonly number[]): TopRow[] =>
      sampleRows(rows).map((sampled, i) => {
        const { column, reason } = batch.at(rows[i]);
        const wrong = cellsInRow(problems, sampled.row).map((cell) => renamed(cell, nameOf));
        return { ...sampled, column: nameOf(column), reason, wrong };
      });
    const oddness = keys((row) => batch.settled?.[row] ? Infinity : -scores[row]);
    this.#top.offer(oddness, topRows);
    for (const { rows } of problems) for (const row of rows) oddness[row - offset] = Infinity;
    this.#unexplained.offer(oddness, topRows);
    for (const problem of problems) this.#addProblem(problem, table, nameOf);
    this.#reading = readingOf(table);
    this.#offset += table.numRows;
    this.#rows += scores.filter((score) => score !== UNSCORED).length;
    this.#flagged += sum(flags);
  }

  /** What was found. `order` has the keys of the problems, the most important first. */
  finish(order: readonly string[], rule?: string): Findings {
    const problems = order.flatMap((key) => this.#problems.get(key) ?? []).map((tally) => (
      { ...tally, examples: tally.examples.items.sort((a, b) => a.row - b.row) }
    ));
    return {
      model: this.#model,
      reading: this.#reading,
      columns: this.#columns,
      rows: this.#rows,
      flagged: this.#flagged,
      wrongCells: this.#wrongCells,
      top: this.#top.items,
      unexplained: this.#unexplained.items,
      sample: this.#sample?.items ?? [],
      ...{ rule, problems },
    };
  }

  /** Learns from the first batch how cells are parsed, and how many rows the sample can have. */
  #start(table: Table, nameOf: (name: string) => string): Lowest<SampleRow> {
    const size = clamp(Math.floor(SAMPLE.cells / table.numCols), SAMPLE.leastRows, SAMPLE.mostRows);
    const present = new Set(columnNames(table));
    const roles = this.#model.columns.map(({ name, role }) => [nameOf(name), role] as const)
      .filter(([name]) => present.has(name));
    const some = takeTableRows(table, this.#random.sample(table.numRows, size).sort());
    this.#columns = profileTable(some, { roles: Object.fromEntries(roles) });
    return new Lowest(size);
  }

  #addProblem(problem: Problem, table: Table, nameOf: (name: string) => string): void {
    const { key, kind, summary, evidence, consequence, confidence, cells } = problem;
    const columns = problem.columns.map(nameOf);
    const tally = this.#problems.get(key) ??
      {
        key,
        kind,
        columns,
        summary,
        evidence,
        consequence,
        confidence,
        cells: 0,
        suggested: 0,
        guessed: 0,
        examples: new Lowest(kind === "context" ? WHOLE_EXAMPLES : EXAMPLES),
      };
    this.#problems.set(key, tally);
    tally.cells += cells.length;
    tally.confidence += (confidence - tally.confidence) * cells.length / tally.cells;
    for (const { column, suggestion, guess } of cells) {
      if (suggestion !== null) tally.suggested++;
      if (guess !== null) tally.guessed++;
      if (column === null) continue;
      this.#wrongCells.set(nameOf(column), (this.#wrongCells.get(nameOf(column)) ?? 0) + 1);
    }
    // A later chunk may have cells of the same problem in further columns.
    tally.columns = [...new Set([...tally.columns, ...columns])];
    const shown = columns.length > 0
      ? tally.columns
      : columnNames(table).slice(0, WHOLE_ROW_COLUMNS);
    const names = kind === "context" ? undefined : [this.#model.id ?? [], shown].flat();
    const offset = this.#offset;
    tally.examples.offer(
      cells.map(() => this.#random.uniform()),
      (picks) =>
        excerptsOf(table, picks.map((pick) => cells[pick].row - offset), offset, names)
          .map((excerpt, i) => ({ ...excerpt, cell: renamed(cells[picks[i]], nameOf) })),
    );
  }
}

function cellsInRow(problems: readonly Problem[], row: number): ProblemCell[] {
  return problems.filter(({ rows }) => rows[countBelow(rows, row)] === row)
    .flatMap(({ cells }) => cells.filter((cell) => cell.row === row));
}

function renamed(cell: ProblemCell, nameOf: (name: string) => string): ProblemCell {
  return cell.column === null ? cell : { ...cell, column: nameOf(cell.column) };
}
