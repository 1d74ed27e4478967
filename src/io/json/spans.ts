/**
 * Finds where values lie in JSON text that is known to be valid.
 *
 * @module
 */
import type { TextFile } from "../edit/text_file.ts";

/** Where a value starts, and where it has ended. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** A member of an object: its key, and the span of its value. */
export interface Member extends Span {
  readonly key: string;
  readonly isObject: boolean;
}

const [SPACE, QUOTE, BACKSLASH, COMMA, COLON, OPEN, CLOSE, OPEN_LIST, CLOSE_LIST] =
  new TextEncoder().encode(' "\\,:{}[]');
const [LF, CR, ...COMMENT_STARTS] = new TextEncoder().encode("\n\r/#`");

/** The outermost objects, whether they stand one to a line or in one array, amid any comments. */
export function recordsOf(units: Uint8Array): Span[] {
  const records: Span[] = [];
  for (let at = 0, inComment = false; at < units.length;) {
    const unit = units[at];
    inComment = inComment ? unit !== LF && unit !== CR : COMMENT_STARTS.includes(unit);
    if (inComment || unit !== OPEN) at++;
    else records.push({ start: at, end: at = endOfValue(units, at) });
  }
  return records;
}

/** The members of an object, in the order in which they are written. */
export function membersOf(file: TextFile, object: Span): Member[] {
  const { units } = file;
  const members: Member[] = [];
  for (let at = nextToken(units, object.start + 1); units[at] === QUOTE;) {
    const keyEnd = endOfString(units, at);
    const start = nextToken(units, keyEnd);
    const end = endOfValue(units, start);
    const key = JSON.parse(file.text(at, keyEnd));
    members.push({ key, start, end, isObject: units[start] === OPEN });
    at = nextToken(units, end);
  }
  return members;
}

function isSeparator(unit: number): boolean {
  return unit <= SPACE || unit === COMMA || unit === COLON;
}

/** Where the next token starts, past any white space, commas and colons. */
export function nextToken(units: Uint8Array, from: number): number {
  let at = from;
  while (isSeparator(units[at])) at++;
  return at;
}

function endOfString(units: Uint8Array, start: number): number {
  let at = start + 1;
  while (at < units.length && units[at] !== QUOTE) at += units[at] === BACKSLASH ? 2 : 1;
  return at + 1;
}

function endOfValue(units: Uint8Array, start: number): number {
  let [at, depth] = [start, 0];
  while (at < units.length) {
    const unit = units[at];
    const closes = unit === CLOSE || unit === CLOSE_LIST;
    if (depth === 0 && (closes || isSeparator(unit))) break;
    at = unit === QUOTE ? endOfString(units, at) : at + 1;
    if (unit === OPEN || unit === OPEN_LIST) depth++;
    else if (closes && --depth === 0) break;
  }
  return at;
}
