import { Buffer } from "node:buffer";
import { open } from "node:fs/promises";
import {
  decodeStruct,
  encodeStruct,
  i32,
  i64,
  integerAt,
  type ThriftStruct,
  type ThriftValue,
  WIRE,
} from "./thrift.ts";

/** The numbers of the fields in parquet.thrift, by struct. */
const FILE = { schema: 2, rowGroups: 4, metadata: 5 };
const ELEMENT = {
  type: 1,
  length: 2,
  repetition: 3,
  name: 4,
  children: 5,
  convertedType: 6,
  precision: 8,
  fieldId: 9,
  logicalType: 10,
};
const ROW_GROUP = { columns: 1, rows: 3, start: 5, storedSize: 6 };
const COLUMN = { start: 2, metadata: 3, path: 3 };
const PAIR = { key: 1, value: 2 };
/** The logical type of a column that can hold only nulls. */
const UNKNOWN = 11;
const TIMESTAMP = { logicalType: 8, isAdjustedToUtc: 1, unit: 2, nanoseconds: 3 };
/** `TIMESTAMP_MILLIS` and `TIMESTAMP_MICROS`. */
const CONVERTED_TIMESTAMPS = [9, 10];
const INT96 = 3;
const FIXED_BYTES = 7;
const FLOAT16 = 15;
/** `TIME_MILLIS`, as a converted type. */
const TIME_MILLIS = 7;
const TIME = { logicalType: 7, unit: 2, milliseconds: 1 };
const REPEATED = 2;

/** A file starts with this. It ends in its footer, the footer's length in four bytes, and this. */
export const MAGIC = "PAR1";
const TRAILER_BYTES = 8;

/** A column of timestamps, at any depth. */
export interface StoredTimestamp {
  readonly nanoseconds: boolean;
  /** Whether they are instants in UTC, as opposed to readings of a clock in no known zone. */
  readonly zoned: boolean;
  setZoned(zoned: boolean): void;
}

/** How a column that is not nested is stored. */
export interface StoredType {
  readonly name: string;
  /** Its physical type. */
  readonly type: number;
  /** The size of its values, if that is fixed by the column. */
  readonly bytes: number;
  /** Which of the types that DuckDB widens it has, if any. */
  readonly narrow?: "float16" | "milliseconds" | "bytes";
}

interface LeafPair {
  /** The name of the column that they are, or are `nested` in. */
  readonly name: string;
  readonly nested: boolean;
  readonly was: ThriftStruct;
  readonly is: ThriftStruct;
}

/** The footer of a Parquet file: what DuckDB does not tell about a file, or cannot write into it. */
export class Footer {
  private constructor(readonly root: ThriftStruct, public start: number) {}

  /** The footer of the file at `path`. */
  static async read(path: string): Promise<Footer> {
    await using file = await open(path);
    const bytesAt = async (position: number, length: number): Promise<Buffer> => {
      if (position < MAGIC.length) throw new Error("it has no footer");
      return (await file.read(Buffer.alloc(length), 0, length, position)).buffer;
    };
    const end = (await file.stat()).size - TRAILER_BYTES;
    const trailer = await bytesAt(end, TRAILER_BYTES);
    if (trailer.toString("latin1", 4) !== MAGIC) throw new Error("it has no footer");
    const start = end - trailer.readUInt32LE();
    return new Footer(decodeStruct(await bytesAt(start, end - start)), start);
  }

  /** Replaces the footer of the file that this one came from, or of a copy of it. */
  async write(path: string): Promise<void> {
    const bytes = encodeStruct(this.root);
    const trailer = Buffer.from(MAGIC.padStart(TRAILER_BYTES), "latin1");
    trailer.writeUInt32LE(bytes.length);
    await Deno.truncate(path, this.start);
    await Deno.writeFile(path, Buffer.concat([bytes, trailer]), { append: true });
  }

  /** The rows by the row groups' own counts. Some writers get the file's total wrong. */
  get rows(): number {
    return this.rowGroups.reduce((total, { rows }) => total + rows, 0);
  }

  /** For each row group: its rows, and the metadata of a chunk for each leaf of the schema. */
  get rowGroups(): { rows: number; chunks: ThriftStruct[] }[] {
    return structsAt(this.root, FILE.rowGroups).map((group) => ({
      rows: integerAt(group, ROW_GROUP.rows),
      chunks: structsAt(group, ROW_GROUP.columns)
        .flatMap((column) => column.get(COLUMN.metadata)?.fields ?? []),
    }));
  }

  /** Records that a row group now lies from `start` to `end`, and has these `chunks`. */
  moveRowGroup(number: number, start: number, end: number, chunks: readonly ThriftStruct[]): void {
    const group = structsAt(this.root, FILE.rowGroups)[number];
    group.set(ROW_GROUP.start, i64(start)).set(ROW_GROUP.storedSize, i64(end - start));
    structsAt(group, ROW_GROUP.columns).forEach((column, at) =>
      column.set(COLUMN.start, i64(0)).set(COLUMN.metadata, {
        type: WIRE.struct,
        fields: chunks[at],
      })
    );
  }

  /** The place of a column's first chunk among those of a row group. */
  firstChunkOf(column: number): number {
    return leavesOf(this.#columns.slice(0, column).flat()).length;
  }

  /** For each column, how it is stored, unless it is nested. */
  get storedTypes(): (StoredType | undefined)[] {
    return this.#columns.map(([top, ...inner]) =>
      inner.length > 0 || integerAt(top, ELEMENT.repetition) === REPEATED ? undefined : {
        name: textOf(top.get(ELEMENT.name)),
        type: integerAt(top, ELEMENT.type),
        bytes: integerAt(top, ELEMENT.length),
        narrow: narrowKindOf(top),
      }
    );
  }

  /** Gives a column that is not nested the type that it has in `original`. It still allows nulls. */
  copyType(original: Footer, column: number): void {
    const [[was], [is]] = [original.#columns[column], this.#columns[column]];
    const repetition = is.get(ELEMENT.repetition)!;
    is.clear();
    for (const [id, value] of was) is.set(id, value);
    is.set(ELEMENT.repetition, repetition);
  }

  /** Gives the columns the numbers by which Iceberg and the like know them in `original`. */
  keepFieldIds(original: Footer): void {
    const columns = this.#columns;
    original.#columns.forEach((elements, column) => {
      const alike = elements.length === columns[column].length ? elements : [elements[0]];
      alike.forEach((was, k) => {
        const id = was.get(ELEMENT.fieldId);
        if (id !== undefined) columns[column][k].set(ELEMENT.fieldId, id);
      });
    });
  }

  /** The first column in which a member has got a suffix, since another differs from it only in case. */
  renamedMemberIn(original: Footer): string | undefined {
    const nameOf = (element: ThriftStruct): string => textOf(element.get(ELEMENT.name));
    return this.#leavesBeside(original)
      .find(({ nested, was, is }) => nested && nameOf(is).startsWith(`${nameOf(was)}_`))?.name;
  }

  /** Has the INT96 timestamps read as the twelve bytes that they are. */
  markInt96AsBytes(): void {
    for (const element of this.#columns.flat()) {
      if (integerAt(element, ELEMENT.type) !== INT96) continue;
      element.set(ELEMENT.type, i32(FIXED_BYTES)).set(ELEMENT.length, i32(12));
    }
  }

  /** The names of the columns. DuckDB would add a suffix to those that differ only in case. */
  get names(): string[] {
    return this.#columns.map(([top]) => textOf(top.get(ELEMENT.name)));
  }

  /** The first column with decimals of more than `digits` digits, if any. */
  decimalsWiderThan(digits: number): string | undefined {
    const index = this.#columns.findIndex((elements) =>
      elements.some((element) => integerAt(element, ELEMENT.precision) > digits)
    );
    return this.names[index];
  }

  /** The columns that hold timestamps of the older kind, in 96 bits, at any depth. */
  get int96Names(): string[] {
    const columns = this.#columns;
    return this.names.filter((_, i) =>
      columns[i].some((element) => integerAt(element, ELEMENT.type) === INT96)
    );
  }

  /** For each column, the timestamps in it: itself, or its members and items in order. */
  get timestamps(): StoredTimestamp[][] {
    return this.#columns.map((elements) =>
      elements.flatMap((element): StoredTimestamp[] => {
        const type = element.get(ELEMENT.logicalType)?.fields?.get(TIMESTAMP.logicalType)?.fields;
        if (type === undefined) return [];
        return [{
          nanoseconds: type.get(TIMESTAMP.unit)?.fields?.has(TIMESTAMP.nanoseconds) ?? false,
          zoned: type.get(TIMESTAMP.isAdjustedToUtc)?.type === WIRE.true,
          setZoned: (zoned) => type.set(TIMESTAMP.isAdjustedToUtc, { type: WIRE[`${zoned}`] }),
        }];
      })
    );
  }

  /** The value that a writer left under `key`. */
  metadata(key: string): string | undefined {
    const pair = structsAt(this.root, FILE.metadata).find((p) => textOf(p.get(PAIR.key)) === key);
    return pair && textOf(pair.get(PAIR.value));
  }

  /** All that writers left, by key. */
  get allMetadata(): Map<string, string> {
    const pairs = structsAt(this.root, FILE.metadata);
    return new Map(pairs.map((pair) => [textOf(pair.get(PAIR.key)), textOf(pair.get(PAIR.value))]));
  }

  /** Marks as holding only nulls the columns that `original` marks so, if they are `stillNull`. */
  keepNullTypes(original: Footer, stillNull: (name: string) => boolean): void {
    for (const { name, nested, was, is } of this.#leavesBeside(original)) {
      const type = was.get(ELEMENT.logicalType);
      if (!type?.fields?.has(UNKNOWN) || !(nested || stillNull(name))) continue;
      is.set(ELEMENT.logicalType, type).delete(ELEMENT.convertedType);
    }
  }

  /** Older writers mark instants in UTC by a converted type alone. DuckDB's logical type denies it. */
  keepLegacyTimestamps(original: Footer): void {
    const isTimestamp = (element: ThriftStruct): boolean =>
      CONVERTED_TIMESTAMPS.includes(integerAt(element, ELEMENT.convertedType));
    for (const { was, is } of this.#leavesBeside(original)) {
      const isLegacy = isTimestamp(was) && !was.has(ELEMENT.logicalType);
      if (isLegacy && isTimestamp(is)) is.delete(ELEMENT.logicalType);
    }
  }

  /** The columns whose values have another physical type than in `original`, but for decimals. */
  storedOtherwise(original: Footer): string[] {
    const changed = this.#leavesBeside(original).filter(({ was, is }) =>
      integerAt(was, ELEMENT.type) !== integerAt(is, ELEMENT.type) && !is.has(ELEMENT.precision)
    );
    return [...new Set(changed.map(({ name }) => name))];
  }

  /** Each element that holds values, with its counterpart in the `original` of this file. */
  #leavesBeside(original: Footer): LeafPair[] {
    const [names, columns] = [this.names, this.#columns];
    return original.#columns.flatMap((column, i) => {
      const leaves = leavesOf(columns[i]);
      const nested = column.length > 1;
      return leavesOf(column).map((was, k) => ({ name: names[i], nested, was, is: leaves[k] }));
    });
  }

  /** Leaves a value under a key, in place of any that it had. */
  addMetadata(key: string, value: string): void {
    const fields = new Map([[PAIR.key, binary(key)], [PAIR.value, binary(value)]]);
    const others = this.root.get(FILE.metadata)?.items
      ?.filter((pair) => textOf(pair.fields?.get(PAIR.key)) !== key);
    const items = [...others ?? [], { type: WIRE.struct, fields }];
    this.root.set(FILE.metadata, { type: WIRE.list, itemType: WIRE.struct, items });
  }

  /** Gives the columns new names, in the schema and in every row group. */
  rename(names: readonly string[]): void {
    const renamed = new Map(this.names.map((name, i) => [name, binary(names[i])]));
    this.#columns.forEach(([top], i) => top.set(ELEMENT.name, binary(names[i])));
    for (const group of structsAt(this.root, FILE.rowGroups)) {
      for (const column of structsAt(group, ROW_GROUP.columns)) {
        const path = column.get(COLUMN.metadata)!.fields!.get(COLUMN.path)!.items!;
        path[0] = renamed.get(textOf(path[0]))!;
      }
    }
  }

  /** The schema is a tree, listed depth first. Each column is a run of it below the root. */
  get #columns(): ThriftStruct[][] {
    const columns: ThriftStruct[][] = [];
    let pending = 0;
    for (const element of structsAt(this.root, FILE.schema).slice(1)) {
      if (pending === 0) columns.push([]);
      else pending--;
      columns[columns.length - 1].push(element);
      pending += integerAt(element, ELEMENT.children);
    }
    return columns;
  }
}

function leavesOf(elements: readonly ThriftStruct[]): ThriftStruct[] {
  return elements.filter((element) => integerAt(element, ELEMENT.children) === 0);
}

function narrowKindOf(element: ThriftStruct): StoredType["narrow"] {
  const logical = element.get(ELEMENT.logicalType)?.fields;
  if (logical?.has(FLOAT16)) return "float16";
  const unit = logical?.get(TIME.logicalType)?.fields?.get(TIME.unit)?.fields;
  if (unit?.has(TIME.milliseconds) || integerAt(element, ELEMENT.convertedType) === TIME_MILLIS) {
    return "milliseconds";
  }
  const isPlain = logical === undefined && !element.has(ELEMENT.convertedType);
  return isPlain && integerAt(element, ELEMENT.type) === FIXED_BYTES ? "bytes" : undefined;
}

function structsAt(struct: ThriftStruct, id: number): ThriftStruct[] {
  return struct.get(id)?.items?.flatMap(({ fields }) => fields ?? []) ?? [];
}

function textOf(value?: ThriftValue): string {
  return Buffer.from(value?.bytes ?? []).toString();
}

function binary(text: string): ThriftValue {
  return { type: WIRE.binary, bytes: Buffer.from(text) };
}
