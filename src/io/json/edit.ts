import { parseNumber } from "../../text/parse/number.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import type { TableCells } from "../edit/cells.ts";
import type { Edits } from "../edit/edits.ts";
import { rowsNotFound } from "../edit/refusals.ts";
import type { Splice, TextFile } from "../edit/text_file.ts";
import { keyPathOf } from "./records.ts";
import { type Member, membersOf, nextToken, recordsOf, type Span } from "./spans.ts";

/** How many of a column's values are looked at to tell its type. */
const SAMPLE_VALUES = 25;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** The splices that make `edits` to JSON Lines, or to a JSON array of objects. */
export function jsonSplices(file: TextFile, cells: TableCells, edits: Edits): Splice[] {
  const records = recordsOf(file.units);
  if (records.length !== cells.table.numRows) throw rowsNotFound();
  const paths = cells.table.schema.fields.map(keyPathOf);
  const strings: boolean[] = [];
  const splices = removals(file, records, edits.dropped);
  for (const [row, texts] of edits.cells) {
    const values = [...texts].map(([index, text]) => {
      strings[index] ??= holdsStrings(file, records, paths[index]);
      return { path: paths[index], json: literalOf(text, strings[index]) };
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

/** Whether most of the values under the keys `path` are strings. */
function holdsStrings(file: TextFile, records: readonly Span[], path: readonly string[]): boolean {
  const values: string[] = [];
  for (let row = 0; row < records.length && values.length < SAMPLE_VALUES; row++) {
    const member = memberAt(file, records[row], path);
    const value = member && !member.isObject ? file.text(member.start, member.end) : "null";
    if (value !== "null") values.push(value);
  }
  return values.filter((value) => value[0] === '"').length * 2 >= values.length;
}

function memberAt(file: TextFile, object: Span, path: readonly string[]): Member | undefined {
  const member = membersOf(file, object).findLast(({ key }) => key === path[0]);
  if (path.length === 1) return member;
  return member?.isObject ? memberAt(file, member, path.slice(1)) : undefined;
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
