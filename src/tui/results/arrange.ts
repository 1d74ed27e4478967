/**
 * Finds the rows of a query, and puts them in its order.
 *
 * @module
 */
import { rowFilter } from "../../api/filter.ts";
import { readFrame } from "../../schema/read_frame.ts";
import { filter, forEach, sort } from "../../stats/loops.ts";
import { inSlices, type Work } from "../../work.ts";
import type { Host } from "../core/host.ts";
import { matches } from "../core/list.ts";
import { ask, moveTo, type Ranked } from "../core/state.ts";
import { rowsHolding } from "../table/search.ts";
import { columnTable } from "../table/source.ts";
import { isOpenRow, scopeOf } from "./causes.ts";
import type { Filter, MARKS, Query } from "./query.ts";
import { adjust, blamedColumn, correctionsAt, currentRow, isFlagged, reviewAt } from "./results.ts";

type RowTest = (row: number) => boolean;

/** The rows that are parsed between two chances to pause. */
const PARSED_ROWS = 8192;

/** What a search looks in besides a row's cells: its reason if it is flagged, and its number. */
function otherTexts({ results: { ranking, id } }: Ranked, row: number): string[] {
  return [ranking.flags[row] ? ranking.at(row).reason : "", id < 0 ? `${row + 1}` : ""];
}

/** The texts of a row that a search looks in: its cells, and then the others. */
export function rowTexts(state: Ranked, row: number): string[] {
  const { source } = state;
  return [...source.names.map((_, column) => source.text(row, column)), ...otherTexts(state, row)];
}

/** Gives the test of whether any of a row's texts holds `search`. */
export function* searchTest(state: Ranked, search: string): Work<RowTest> {
  const { source, results: { ranking: { flags }, id } } = state;
  const holds = yield* rowsHolding(source.table, search);
  const mayBeNumber = id < 0 && /^\d+$/.test(search);
  return (row) =>
    holds[row] === 1 ||
    (flags[row] === 1 || mayBeNumber) && otherTexts(state, row).some((of) => matches(of, search));
}

/** Gives the test of an expression, with each column in the role that the user chose for it. */
export function expressionTest(
  { source, results }: Ranked,
  expression: string,
  table = source.table,
): RowTest {
  return rowFilter(table, expression, { roles: results.choices.roles });
}

/** Whether the review says a thing of a row. */
export function hasMark(state: Ranked, row: number, mark: keyof typeof MARKS): boolean {
  if (mark === "open") return isOpenRow(state, row);
  const { verdict, note, changed } = reviewAt(state, row);
  if (mark === "corrected") return correctionsAt(state, row).size > 0;
  if (mark === "changed") return changed.length > 0;
  return mark === "noted" ? note !== undefined : verdict === mark;
}

function* testOf(state: Ranked, wanted: Filter): Work<RowTest> {
  const { results, source } = state;
  switch (wanted.kind) {
    case "flag":
      return (row) => isFlagged(results, row) === wanted.flagged;
    case "mark":
      return (row) => hasMark(state, row, wanted.mark);
    case "new":
      return (row) => results.news?.rows.has(row) ?? false;
    case "blame":
      return (row) => blamedColumn(results, row) === wanted.column;
    case "text":
      return yield* searchTest(state, wanted.text);
    case "cell":
      return (row) => source.text(row, wanted.column) === wanted.text;
    case "expression":
      return expressionTest(state, wanted.expression);
  }
}

/** Compares two rows by a column. Rows without a value come last either way. */
function* comparison(
  { source, results }: Ranked,
  column: number,
  sign: number,
): Work<(a: number, b: number) => number> {
  if (column < 0) return (a, b) => sign * (a - b);
  const { numRows } = source.table;
  const sample = source.columnSample(column, results.roles[column]);
  if (sample.kind === "levels") {
    const { compare } = new Intl.Collator("en", { numeric: true });
    const texts: string[] = [];
    yield* forEach(numRows, 1, (row) => texts.push(source.text(row, column)));
    return (a, b) => {
      const [first, second] = [texts[a], texts[b]];
      return first === second ? 0 : +!first - +!second || sign * compare(first, second);
    };
  }
  const [cells, keys] = [columnTable(source.table, column), new Float64Array(numRows)];
  for (let start = 0; start < numRows; start += PARSED_ROWS) {
    const piece = cells.slice(start, Math.min(numRows, start + PARSED_ROWS));
    const [parsed] = readFrame(piece, [sample.spec]).columns;
    if (parsed.role === "category") continue;
    keys.set(parsed.values.map((value) => Number.isNaN(value) ? Infinity : sign * value), start);
    yield;
  }
  return (a, b) => keys[a] - keys[b] || 0;
}

/** The rows that a query lists. */
export function* arrange(state: Ranked, { filters, sort: by }: Query): Work<Uint32Array> {
  let rows = scopeOf(state.results);
  for (const wanted of filters) rows = yield* filter(rows, 2, yield* testOf(state, wanted));
  if (by === undefined) return rows;
  return yield* sort(rows, yield* comparison(state, by.column, by.descending ? -1 : 1));
}

/** Lists the rows of a query. A new order starts at its top; otherwise the cursor keeps its row. */
export function arranged(state: Ranked, query: Query, rows: Uint32Array): Ranked {
  const kept = query.sort === state.results.query.sort ? rows.indexOf(currentRow(state) ?? -1) : 0;
  return moveTo(adjust(state, { query, rows }), Math.max(0, kept), "rows");
}

/** Asks for the rows of a query; by default of the present one, whose rows may have changed. */
export function requery(state: Ranked, query = state.results.query): Ranked {
  return ask(state, { kind: "arrange", query });
}

/** Finds and lists the rows of a query. */
export async function showQuery(
  host: Host<Ranked>,
  query: Query,
  signal: AbortSignal,
): Promise<void> {
  const { cause } = host.state.results;
  const rows = await inSlices(arrange(host.state, query), signal);
  // A cause that has learnt from a decision meanwhile is another object with the same rows.
  if (signal.aborted || host.state.results.cause?.rows !== cause?.rows) return;
  host.apply((state) => arranged(state, query, rows));
}
