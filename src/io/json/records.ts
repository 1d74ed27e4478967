import {
  Bool,
  Data,
  type DataType,
  Field,
  Float64,
  Int64,
  type Table,
  TimestampMillisecond,
  Utf8,
} from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { bitmapOf } from "../arrow/bits.ts";
import { BytesBuilder } from "../arrow/bytes_builder.ts";
import { type ArrowColumn, tableOf, traitsOf, withTraits } from "../arrow/columns.ts";
import { checkColumnCount, MAX_NESTING, tooDeep } from "../limits.ts";
import { uniqueNames } from "../names.ts";

type Kind = "integer" | "float" | "bigint" | "boolean" | "date" | "list" | "text";

/** One key, at any depth of nesting, and what was found under it. */
interface Key {
  readonly kinds: Set<Kind>;
  readonly members: Map<string, Key>;
}

/** Finds the columns in plain objects, and then turns such objects into Arrow tables. */
export class RecordSurvey {
  readonly #root: Key = { kinds: new Set(), members: new Map() };
  #keys = 0;
  #rows = 0;

  /** The keys that were found, at any depth. */
  get keys(): number {
    return this.#keys;
  }

  /** Takes the keys and the types of one more row into account. */
  add(record: unknown): void {
    this.#rows++;
    if (!isRecord(record)) {
      const row = formatNumber(this.#rows);
      throw new OddrowError(`Row ${row} is not an object. Give each row as {"column": value}.`);
    }
    this.#visit(this.#root, record, 1);
  }

  /** A table of `records`, all of which were added. A member `b` of `a` becomes the column `a.b`. */
  table(records: readonly unknown[], metadata?: Map<string, string>): Table {
    const leaves = [...this.#root.members].flatMap(([name, key]) => leavesOf([name], key));
    if (leaves.length === 0 && records.length > 0) {
      throw new OddrowError('No row has any key. Give each row as {"column": value}.');
    }
    const names = uniqueNames(leaves.map(({ path }) => path.join(".")));
    const columns = leaves.map(({ path, kinds }, i) => {
      const cells = records.map((record) => cellAt(record, path));
      const { field, pieces } = buildColumn(names[i], kinds, cells);
      const isTold = names[i] === path.join(".") && !path.some((key) => key.includes("."));
      return { field: isTold ? field : withTraits(field, { keys: path }), pieces };
    });
    return tableOf(columns, metadata);
  }

  #visit(parent: Key, record: Record<string, unknown>, depth: number): void {
    if (depth > MAX_NESTING) throw tooDeep(`Row ${formatNumber(this.#rows)}`);
    for (const name of Object.keys(record)) {
      let key = parent.members.get(name);
      if (key === undefined) {
        checkColumnCount(++this.#keys);
        parent.members.set(name, key = { kinds: new Set(), members: new Map() });
      }
      const value = record[name];
      if (isRecord(value)) this.#visit(key, value, depth + 1);
      else if (value !== null && value !== undefined) key.kinds.add(kindOf(value));
    }
  }
}

/** The keys that lead to a column's cells, outermost first. `a.b` may be one key, or two. */
export function keyPathOf(field: Field): readonly string[] {
  return traitsOf(field).keys ?? field.name.split(".");
}

/** Whether a value can be a row, or a group of columns within one. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null &&
    Object.prototype.toString.call(value) === "[object Object]";
}

function kindOf(value: unknown): Kind {
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "float";
  if (typeof value === "bigint") return BigInt.asIntN(64, value) === value ? "bigint" : "text";
  if (typeof value === "boolean") return "boolean";
  if (value instanceof Date) return "date";
  return Array.isArray(value) || ArrayBuffer.isView(value) ? "list" : "text";
}

function leavesOf(path: string[], { kinds, members }: Key): { path: string[]; kinds: Set<Kind> }[] {
  const below = [...members].flatMap(([name, key]) => leavesOf([...path, name], key));
  return kinds.size > 0 || below.length === 0 ? [{ path, kinds }, ...below] : below;
}

function cellAt(record: unknown, path: readonly string[]): unknown {
  let value = record;
  for (const name of path) {
    value = isRecord(value) && Object.hasOwn(value, name) ? value[name] : null;
  }
  const invalid = value instanceof Date && Number.isNaN(value.getTime());
  return isRecord(value) || invalid ? null : value ?? null;
}

function buildColumn(name: string, kinds: ReadonlySet<Kind>, cells: unknown[]): ArrowColumn {
  const only = (...allowed: Kind[]): boolean =>
    kinds.size > 0 && kinds.isSubsetOf(new Set(allowed));
  const typed = (type: DataType, values: unknown): ArrowColumn => {
    const present = bitmapOf(cells.length, (i) => cells[i] !== null);
    const data = new Data(type, 0, cells.length, -1, [undefined, values, present]);
    return { field: new Field(name, type, true), pieces: [data] };
  };
  const integers = (): BigInt64Array =>
    BigInt64Array.from(cells, (cell) => typeof cell === "bigint" ? cell : BigInt(Number(cell)));
  if (only("integer", "float")) return typed(new Float64(), Float64Array.from(cells, Number));
  if (only("integer", "bigint")) return typed(new Int64(), integers());
  if (only("date")) return typed(new TimestampMillisecond("UTC"), integers());
  if (only("boolean")) return typed(new Bool(), bitmapOf(cells.length, (i) => cells[i] === true));

  const builder = new BytesBuilder(cells.length);
  for (const cell of cells) builder.addText(cell === null ? null : textOf(cell));
  const field = new Field(name, new Utf8(), true);
  return {
    field: only("list") ? withTraits(field, { standsFor: "JSON" }) : field,
    pieces: [builder.finish()],
  };
}

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString();
  if (kindOf(cell) !== "list") return String(cell);
  const items = Array.from(cell as ArrayLike<unknown>);
  return JSON.stringify(items, (_, item) => typeof item === "bigint" ? String(item) : item);
}
