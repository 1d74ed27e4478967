/**
 * Which rows the results show, and in which order.
 *
 * @module
 */
import { DataType } from "apache-arrow";
import { readFrame } from "../../schema/read_frame.ts";
import type { Work } from "../../work.ts";
import { filter, forEach, sort } from "../../stats/loops.ts";
import { columnTable } from "../source.ts";
import type { Verdict } from "../verdicts/file.ts";
import { matches } from "./list.ts";
import { adjust, blamedColumn, currentRow, isFlagged } from "./review.ts";
import { ask, moveTo, type Ranked, type State } from "./state.ts";

/** Filters, all of which a row must pass, and an order other than that of the ranking. */
export interface Query {
  readonly flagged?: boolean;
  readonly verdict?: Verdict | "none";
  readonly blamed?: number;
  /** In lower case. */
  readonly text?: string;
  /** Column -1 is the row's number. */
  readonly sort?: { readonly column: number; readonly descending: boolean };
}

/** The rows that are parsed between two chances to pause. */
const PARSED_ROWS = 8192;

/** A query in words, a phrase for each of its parts. */
export function describe(query: Query, names: readonly string[]): string[] {
  const { flagged, verdict, blamed, text, sort } = query;
  return [
    flagged !== undefined && (flagged ? "flagged" : "not flagged"),
    verdict && (verdict === "none" ? "no verdict" : `marked ${verdict}`),
    blamed !== undefined && `blamed on ${names[blamed]}`,
    text && `with "${text}"`,
    sort && `by ${names[sort.column] ?? "row"} ${sort.descending ? "↓" : "↑"}`,
  ].filter((phrase) => typeof phrase === "string");
}

/** Gives the texts of a row that `search` might be in: its cells, its reason and its number. */
export function rowTexts({ source, review }: Ranked, search: string): (row: number) => string[] {
  // Spelling out numbers is the slow part, and most searches are for words.
  const isWord = !/^[-+.\de]*$/.test(search) && !"-infinity nan".includes(search);
  const skipped = source.table.schema.fields.map(({ type }) =>
    isWord && (DataType.isInt(type) || DataType.isFloat(type))
  );
  return (row) => {
    const texts = skipped.map((skip, column) => skip ? "" : source.text(row, column));
    texts.push(review.ranking.at(row).reason, review.id < 0 ? `${row + 1}` : "");
    return texts;
  };
}

/** Compares two rows by a column. Rows without a value come last either way. */
function* comparison(
  { source, review }: Ranked,
  column: number,
  sign: number,
): Work<(a: number, b: number) => number> {
  if (column < 0) return (a, b) => sign * (a - b);
  const { numRows } = source.table;
  const sketch = source.sketch(column, review.roles[column]);
  if (sketch.kind === "levels") {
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
    const [parsed] = readFrame(piece, [sketch.spec]).columns;
    if (parsed.role === "category") continue;
    keys.set(parsed.values.map((value) => Number.isNaN(value) ? Infinity : sign * value), start);
    yield;
  }
  return (a, b) => keys[a] - keys[b] || 0;
}

/** The rows that a query shows. */
export function* arrange(state: Ranked, query: Query): Work<Uint32Array> {
  const { review, judging: { verdicts }, source } = state;
  const { flagged, verdict, blamed, text, sort: by } = query;
  let rows = review.reranked?.order ?? review.ranking.order;
  if ((flagged ?? verdict ?? blamed ?? text) !== undefined) {
    const textsOf = rowTexts(state, text ?? "");
    const passes = (row: number): boolean =>
      (flagged === undefined || isFlagged(review, row) === flagged) &&
      (verdict === undefined || (verdicts.get(row) ?? "none") === verdict) &&
      (blamed === undefined || blamedColumn(review, row) === blamed) &&
      (text === undefined || textsOf(row).some((cell) => matches(cell, text)));
    rows = yield* filter(rows, text === undefined ? 1 : source.names.length, passes);
  }
  if (by === undefined) return rows;
  return yield* sort(rows, yield* comparison(state, by.column, by.descending ? -1 : 1));
}

/** Shows the rows of a query. A new order starts at its top; otherwise the cursor keeps its row. */
export function arranged(state: Ranked, query: Query, rows: Uint32Array): Ranked {
  const kept = query.sort === state.review.query.sort ? rows.indexOf(currentRow(state) ?? -1) : 0;
  return moveTo(adjust(state, { query, rows }), Math.max(0, kept), "results");
}

/** Asks for the query with some of its parts changed. */
export function requery(state: Ranked, change: Query): Ranked {
  return ask(state, { kind: "arrange", query: { ...state.review.query, ...change } });
}

/** Sorts by the column under the cursor: descending, then ascending, then by rank again. */
export function cycleSort(state: Ranked): State {
  const { column, query: { sort } } = state.review;
  const fresh = sort?.column !== column;
  const next = fresh || sort.descending ? { column, descending: fresh } : undefined;
  return requery(adjust(state, { follows: next === undefined }), { sort: next });
}
