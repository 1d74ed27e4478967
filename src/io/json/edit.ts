import { parseNumber } from "../../text/parse/number.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import type { TableCells } from "../edit/cells.ts";
import type { Edits } from "../edit/edits.ts";
import { rowsNotFound } from "../edit/refusals.ts";
import type { Splice, TextFile } from "../edit/text_file.ts";
import { type Member, membersOf, nextToken, recordsOf, type Span } from "./spans.ts";

/** How many of a column's values are looked at to tell its type. */
const SAMPLE_VALUES = 25;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** How the rows write a column. */
interface JsonColumn {
  /** The keys that lead to it, outermost first. */
  readonly path: readonly string[];
  /** Whether most of its values are strings. */
  readonly strings: boolean;
}

/** The splices that make `edits` to JSON Lines, or to a JSON array of objects. */
export function jsonSplices(file: TextFile, cells: TableCells, edits: Edits): Splice[] {
  const records = recordsOf(file.units);
  if (records.length !== cells.table.numRows) throw rowsNotFound();
  const columns: JsonColumn[] = [];
  const splices = removals(file, records, edits.dropped);
  for (const [row, texts] of edits.cells) {
    const values = [...texts].map(([index, text]) => {
      const { path, strings } = columns[index] ??= surveyColumn(file, records, cells.names[index]);
      return { path, json: literalOf(text, strings) };
    });
    splices.push(...assignments(file, records[row], values));
  }
  return splices.sort((a, b) => a.start - b.start);
}

/** Each dropped record goes with the separator after it; those at the end, with the one before. */
function removals(file: TextFile, records: readonly Span[], dropped: Edits["dropped"]): Splice[] {
  const last = records.findLastIndex((_, row) => !dropped.has(row));
  const inner = [...dropped].filter((row) => row < last)
    .map((row) => ({ ...records[row], end: nextToken(file.units, records[row].end), text: "" }));
  if (last === records.length - 1) return inner;
  const end = records.at(-1)?.end ?? file.units.length;
  return [...inner, { start: last < 0 ? records[0].start : records[last].end, end, text: "" }];
}

function surveyColumn(file: TextFile, records: readonly Span[], name: string): JsonColumn {
  let path: readonly string[] | undefined;
  const values: string[] = [];
  for (let row = 0; row < records.length && values.length < SAMPLE_VALUES; row++) {
    const keys = findColumn(file, records[row], name);
    if (keys === undefined) continue;
    path ??= keys.map(({ key }) => key);
    const { start, end } = keys[keys.length - 1];
    const value = file.text(start, end);
    if (value !== "null") values.push(value);
  }
  if (path === undefined) throw rowsNotFound();
  return { path, strings: values.filter((value) => value[0] === '"').length * 2 >= values.length };
}

/** The members that lead to the column `a.b`, which is either one key or a member of `a`. */
function findColumn(file: TextFile, object: Span, name: string): Member[] | undefined {
  for (const member of membersOf(file, object).reverse()) {
    if (member.key === name) return [member];
    if (!member.isObject || !name.startsWith(`${member.key}.`)) continue;
    const inner = findColumn(file, member, name.slice(member.key.length + 1));
    if (inner !== undefined) return [member, ...inner];
  }
}

function literalOf(text: string, strings: boolean): string {
  if (text === "") return "null";
  if (strings) return JSON.stringify(text);
  if (JSON_NUMBER.test(text)) return text;
  const number = parseNumber(text.trim(), ".");
  if (Number.isFinite(number)) return String(number);
  return isList(text) ? text : JSON.stringify(parseBoolean(text.trim()) ?? text);
}

function isList(text: string): boolean {
  try {
    return !/[\r\n]/.test(text) && Array.isArray(JSON.parse(text));
  } catch {
    return false;
  }
}

interface Assignment {
  readonly path: readonly string[];
  readonly json: string;
}

/** Replaces the values that an object has, and adds at its end those that it lacks. */
function assignments(file: TextFile, object: Span, values: readonly Assignment[]): Splice[] {
  const members = membersOf(file, object);
  const splices: Splice[] = [];
  const lacking: Assignment[] = [];
  for (const [key, group] of Map.groupBy(values, ({ path }) => path[0])) {
    // Of two members with one key, the last counts.
    const member = members.findLast((member) => member.key === key);
    const inner = group.map(descend);
    if (member === undefined) lacking.push(...group);
    else if (member.isObject && inner.every(({ path }) => path.length > 0)) {
      splices.push(...assignments(file, member, inner));
    } else splices.push({ start: member.start, end: member.end, text: valueOf(inner) });
  }
  if (lacking.length === 0) return splices;
  const end = members.at(-1)?.end ?? object.start + 1;
  const text = (members.length > 0 ? "," : "") + valueOf(lacking).slice(1, -1);
  return [...splices, { start: end, end, text }];
}

function descend({ path, json }: Assignment): Assignment {
  return { path: path.slice(1), json };
}

/** The JSON value that holds all of `values`, in as many objects as their paths need. */
function valueOf(values: readonly Assignment[]): string {
  const whole = values.find(({ path }) => path.length === 0);
  if (whole !== undefined) return whole.json;
  const members = [...Map.groupBy(values, ({ path }) => path[0])]
    .map(([key, group]) => `${JSON.stringify(key)}:${valueOf(group.map(descend))}`);
  return `{${members.join(",")}}`;
}
