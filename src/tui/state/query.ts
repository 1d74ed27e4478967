/**
 * Which rows the results show, and in which order.
 *
 * @module
 */
import { readFrame } from "../../table/cells.ts";
import { counted } from "../../text/numbers.ts";
import type { Work } from "../../work.ts";
import { filter, forEach, sort } from "../loops.ts";
import { columnTable } from "../source.ts";
import type { Verdict } from "../verdicts/file.ts";
import { type Item, menu } from "./dialog.ts";
import { matches } from "./list.ts";
import { adjust, blamedColumn, currentRow, flaggedCount, isFlagged } from "./review.ts";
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

/** The texts of a row that a search looks in: its cells, its reason and its number. */
export function rowTexts({ source, review }: Ranked, row: number): string[] {
  const texts = source.names.map((_, column) => source.text(row, column));
  texts.push(review.ranking.at(row).reason, review.id < 0 ? `${row + 1}` : "");
  return texts;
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
    const passes = (row: number): boolean =>
      (flagged === undefined || isFlagged(review, row) === flagged) &&
      (verdict === undefined || (verdicts.get(row) ?? "none") === verdict) &&
      (blamed === undefined || blamedColumn(review, row) === blamed) &&
      (text === undefined || rowTexts(state, row).some((cell) => matches(cell, text)));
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

/** Each column that is blamed for any row, with those rows and the flagged among them. */
function blameCounts({ review, source }: Ranked): { column: number; all: number; odd: number }[] {
  const { blamed, model } = review.ranking;
  const [all, odd] = [0, 1].map(() => new Uint32Array(model.columns.length));
  for (let row = 0; row < source.table.numRows; row++) {
    all[blamed[row]]++;
    if (isFlagged(review, row)) odd[blamed[row]]++;
  }
  return model.columns
    .map(({ name }, i) => ({ column: review.places.get(name)!, all: all[i], odd: odd[i] }))
    .filter(({ all }) => all > 0).sort((a, b) => b.odd - a.odd || b.all - a.all);
}

/** Offers the filters. Picking one that holds takes it off. */
export function filterMenu(state: Ranked): State {
  const { review, source: { names, table: { numRows } }, judging: { verdicts }, search } = state;
  const item = <Part extends keyof Query>(
    part: Part,
    value: Query[Part],
    detail: string,
  ): Item<Ranked> => {
    const chosen = review.query[part] === value;
    const [label] = describe({ [part]: value }, names);
    return {
      label,
      detail,
      chosen,
      pick: (now) => requery(now, { [part]: chosen ? undefined : value }),
    };
  };
  const rows = (count: number): string => counted(count, "row");
  const anomalies = [...verdicts.values()].filter((verdict) => verdict === "anomaly").length;
  const text = search || review.query.text;
  return menu(state, "Show only the rows that are", [
    item("flagged", true, rows(flaggedCount(review))),
    item("flagged", false, rows(numRows - flaggedCount(review))),
    item("verdict", "none", rows(numRows - verdicts.size)),
    item("verdict", "anomaly", rows(anomalies)),
    item("verdict", "normal", rows(verdicts.size - anomalies)),
    ...text ? [item("text", text, "the search")] : [],
    ...blameCounts(state).map(({ column, all, odd }) =>
      item("blamed", column, `${rows(all)}, ${odd.toLocaleString("en")} flagged`)
    ),
  ]);
}
