/**
 * Random tables of every Arrow type that we read, built and decoded from Arrow's memory layout
 * alone, so that they share no code with what they test.
 */
import { Buffer } from "node:buffer";
import * as arrow from "apache-arrow";

const { DataType, Field } = arrow;
const UNITS = ["Second", "Millisecond", "Microsecond", "Nanosecond"];
const WORDS = ["", "a", "Köln", "=1+1", 'say "hi", twice', "two\nlines", "longer than a view 𠮷"];

const bytesOf = (Array, ...values) => Buffer.from(Array.from(values).buffer);
const int = (type, value) =>
  type.ArrayType.BYTES_PER_ELEMENT === 8
    ? bytesOf(type.ArrayType, BigInt(value))
    : bytesOf(type.ArrayType, value);
const noise = (random, length) => Buffer.from(Array.from({ length }, () => random.integer(256)));
const float = (random) => random.pick([0.1, -2.5, 1 / 3, 1e21, 1e-7, 0, NaN, Infinity]);

/** Each type without children, how to draw the bytes of a value, and a new text that it can hold. */
export const LEAVES = [
  [new arrow.Null()],
  [new arrow.Bool(), (random) => Buffer.of(random.integer(2)), "true"],
  ...["Int", "Uint"].flatMap((sign) =>
    [8, 16, 32, 64].map((bits) => [new arrow[sign + bits](), (r) => noise(r, bits / 8), "42"])
  ),
  [new arrow.Float16(), (r) => bytesOf(Uint16Array, r.integer(0x7c00)), "1.5"],
  ...[new arrow.Float32(), new arrow.Float64()]
    .map((type) => [type, (r) => bytesOf(type.ArrayType, float(r)), "1.5"]),
  ...[[9, 32], [18, 64], [30, 128], [38, 256]].map(([digits, bits]) => [
    new arrow.Decimal(2, digits, bits),
    (r) => Buffer.concat([noise(r, 3), Buffer.alloc(bits / 8 - 3, 255 * r.integer(2))]),
    "-12.50",
  ]),
  ...["Utf8", "LargeUtf8", "Utf8View"]
    .map((name) => [new arrow[name](), (r) => Buffer.from(r.pick(WORDS)), "a new text, 𠮷"]),
  ...["Binary", "LargeBinary", "BinaryView"]
    .map((name) => [new arrow[name](), (r) => noise(r, r.integer(20)), "new bytes"]),
  [new arrow.FixedSizeBinary(3), (r) => noise(r, 3), "abc"],
  [new arrow.DateDay(), (r) => bytesOf(Int32Array, r.integer(40_000) - 10_000), "2025-01-31"],
  [new arrow.DateMillisecond(), (r, type) => int(type, r.integer(40_000) * 864e5), "2025-01-31"],
  ...UNITS.flatMap((unit, power) => {
    const ticks = (seconds) => (r, type) =>
      int(type, r.integer(seconds) * 1000 ** power + r.integer(1000 ** power));
    return [
      [new arrow[`Time${unit}`](), ticks(86_400), "09:30:00"],
      [new arrow[`Duration${unit}`](), ticks(1e6), "90"],
      [new arrow[`Timestamp${unit}`](), ticks(2e9), "2025-01-31 09:30:00"],
      [new arrow[`Timestamp${unit}`]("Asia/Tokyo"), ticks(2e9), "2025-01-31 09:30:00+09:00"],
    ];
  }),
  [new arrow.IntervalYearMonth(), (r) => bytesOf(Int32Array, r.integer(99))],
  [new arrow.IntervalDayTime(), (r) => bytesOf(Int32Array, r.integer(99), r.integer(99))],
  [
    new arrow.IntervalMonthDayNano(),
    (r) => bytesOf(Int32Array, r.integer(99), r.integer(99), r.integer(99), 0),
  ],
];

const leafOf = (type) => LEAVES.find(([leaf]) => leaf === type);
const field = (name, type) => new Field(name, type, true, new Map([["note", name]]));

/** Ways to make a type of others, which `inner` draws. */
export const NESTINGS = [
  (inner) => new arrow.List(field("item", inner())),
  (inner) => new arrow.LargeList(field("item", inner())),
  (inner) => new arrow.FixedSizeList(2, field("item", inner())),
  (inner) => new arrow.Struct([field("x", inner()), field("y", inner())]),
  (inner) => {
    const entry = [new Field("key", new arrow.Utf8(), false), field("value", inner())];
    return new arrow.Map_(new Field("entries", new arrow.Struct(entry), false));
  },
  (_, random) => {
    const indices = random.pick([new arrow.Int8(), new arrow.Uint16(), new arrow.Int64()]);
    return new arrow.Dictionary(
      random.pick(LEAVES.slice(1))[0],
      indices,
      null,
      random.integer(2) > 0,
    );
  },
];

export function randomType(random, depth = 2) {
  return depth === 0 || random.integer(2) === 0
    ? random.pick(LEAVES)[0]
    : random.pick(NESTINGS)(() => randomType(random, depth - 1), random);
}

/** For each column that `type` is read as, a new text that it can hold, if there is one. */
export function newTexts(type) {
  if (DataType.isStruct(type)) return type.children.flatMap((member) => newTexts(member.type));
  return [leafOf(DataType.isDictionary(type) ? type.dictionary : type)?.[2]];
}

function bits(flags) {
  const bytes = new Uint8Array(8 * Math.ceil((flags.length + 1) / 64));
  flags.forEach((flag, i) => bytes[i >> 3] |= +flag << (i & 7));
  return bytes;
}

const isLarge = (type) => /^Large/.test(type);
const isView = (type) => DataType.isUtf8View(type) || DataType.isBinaryView(type);
const hasOffsets = (type) => /^(Large)?(Utf8$|Binary$|List<)|^Map</.test(type);

function offsetsOf(type, sizes) {
  let end = 0;
  const offsets = [0, ...sizes.map((size) => end += size)];
  return isLarge(type) ? BigInt64Array.from(offsets, BigInt) : Int32Array.from(offsets);
}

function viewOf(bytes, offset) {
  const view = Buffer.concat([bytesOf(Int32Array, bytes.length), bytes], 16);
  return bytes.length > 12
    ? Buffer.concat([view.subarray(0, 8), bytesOf(Int32Array, 0, offset)])
    : view;
}

function randomData(random, { type, name, nullable }, length, dictionaries) {
  const times = (make) => Array.from({ length }, make);
  const present = bits(times(() => !nullable || random.integer(4) > 0));
  const data = (offsets, values, ...rest) =>
    new arrow.Data(type, 0, length, -1, [offsets, values, present], ...rest);
  const children = (count) =>
    type.children.map((child) => randomData(random, child, count, dictionaries));
  const joined = (cells, Array = Uint8Array) =>
    new Array(new Uint8Array(Buffer.concat(cells)).buffer);
  if (DataType.isNull(type)) return new arrow.Data(type, 0, length, length);
  if (DataType.isDictionary(type)) {
    const dictionary = dictionaries.getOrInsertComputed(
      type,
      () => new arrow.Vector([randomData(random, { type: type.dictionary }, 3, dictionaries)]),
    );
    const codes = times(() => int(type.indices, random.integer(3)));
    return data(undefined, joined(codes, type.indices.ArrayType), [], dictionary);
  }
  if (type.children && !hasOffsets(type)) {
    return data(undefined, undefined, children(length * (type.listSize ?? 1)));
  }
  if (type.children) {
    const offsets = offsetsOf(type, times(() => random.integer(3)));
    return data(offsets, undefined, children(Number(offsets.at(-1))));
  }
  const cells = times((_, i) =>
    name === "key" ? Buffer.from(`k${i}`) : leafOf(type)[1](random, type)
  );
  const offsets = offsetsOf(type, cells.map(({ length }) => length));
  if (DataType.isBool(type)) return data(undefined, bits(cells.map(([bit]) => bit)));
  if (hasOffsets(type)) return data(offsets, joined(cells));
  if (!isView(type)) return data(undefined, joined(cells, type.ArrayType));
  const views = cells.map((cell, i) => viewOf(cell, offsets[i]));
  return data(undefined, joined(views), [], undefined, [joined(cells)]);
}

/** A table in two batches, with the keys `r0`, `r1` and so on, and then a column of each type. */
export function randomTable(random, types) {
  const fields = types.map((type, i) => field(`c${i}`, type));
  const schema = new arrow.Schema(
    [new Field("id", new arrow.Utf8(), false), ...fields],
    new Map([["owner", "sales"]]),
  );
  const dictionaries = new Map();
  let rows = 0;
  const batches = [3 + random.integer(9), 1 + random.integer(3)].map((length) => {
    const ids = arrow.vectorFromArray(Array.from({ length }, () => `r${rows++}`), new arrow.Utf8());
    const children = [
      ids.data[0],
      ...fields.map((of) => randomData(random, of, length, dictionaries)),
    ];
    const type = new arrow.Struct(schema.fields);
    return new arrow.RecordBatch(schema, arrow.makeData({ type, length, children }));
  });
  return new arrow.Table(schema, batches);
}

/** A cell's bytes in hexadecimal, in arrays as deep as its type is; or null. */
function storedValue(data, i) {
  const { type, values, valueOffsets: offsets, children, stride } = data;
  if (DataType.isNull(type) || !data.getValid(i)) return null;
  if (DataType.isDictionary(type)) return storedValue(data.dictionary.data[0], Number(values[i]));
  if (DataType.isStruct(type)) return children.map((child) => storedValue(child, i));
  if (DataType.isBool(type)) return values[i >> 3] >> (i & 7) & 1;
  const [start, end] = [i, i + 1].map((at) => offsets ? Number(offsets[at]) : at * stride);
  if (type.children) {
    return Array.from({ length: end - start }, (_, k) => storedValue(children[0], start + k));
  }
  const bytes = Buffer.from(values.slice(start, end).buffer);
  if (!isView(type)) return bytes.toString("hex");
  const [size, buffer, offset] = [0, 8, 12].map((at) => bytes.readInt32LE(at));
  return size <= 12
    ? bytes.toString("hex", 4, 4 + size)
    : Buffer.from(data.variadicBuffers[buffer]).toString("hex", offset, offset + size);
}

/** What each row stores. A struct gives an entry for each member, as it does a column. */
export function storedRows(table) {
  const leaves = (type, value) =>
    DataType.isStruct(type)
      ? type.children.flatMap((member, i) => leaves(member.type, value?.[i] ?? null))
      : [value];
  return table.batches.flatMap(({ data }) =>
    Array.from({ length: data.length }, (_, i) => leaves(data.type, storedValue(data, i)))
  );
}
