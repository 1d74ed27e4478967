import { type Binary, Data, DataType, Type, type Utf8, Vector } from "apache-arrow";
import { bitmapOf, getBit, newBitmap, presence } from "./bits.ts";
import { BytesBuilder } from "./bytes_builder.ts";
import { allOf, locate, type Picks } from "./picks.ts";
import { plainType } from "./plain_type.ts";

/** `data` in its {@linkcode plainType}. */
export function plainData(data: Data): Data {
  return plainType(data.type) === data.type ? data : gather(data.type, [data], allOf(data));
}

/** Copies the picked cells into one new piece, of the {@linkcode plainType} of `source`. */
export function gather(source: DataType, pieces: readonly Data[], picks: Picks): Data {
  const type = plainType(source);
  const { length } = picks.index;
  const cells = withoutNulls(pieces, picks);
  if (DataType.isDictionary(source)) return lookUp(source.dictionary, pieces, cells);
  if (DataType.isUtf8(type) || DataType.isBinary(type)) return gatherBytes(type, pieces, cells);
  if (DataType.isNull(type)) return new Data(type, 0, length, length);

  const present = presentIn(cells.piece);
  const gatherChildren = (picks: Picks): Data[] =>
    source.children.map(({ type }, i) => gather(type, pieces.map((p) => p.children[i]), picks));
  if (DataType.isStruct(type)) {
    return new Data(type, 0, length, -1, [undefined, undefined, present], gatherChildren(cells));
  }
  if (type.children) {
    const { offsets, items } = listItems(pieces, cells);
    return new Data(type, 0, length, -1, [offsets, undefined, present], gatherChildren(items));
  }
  return new Data(type, 0, length, -1, [undefined, gatherValues(type, pieces, cells), present]);
}

/** The bitmap of the picks that are not null. */
function presentIn(piece: Int32Array): Uint8Array {
  const bitmap = newBitmap(piece.length);
  for (let i = 0; i < piece.length; i++) bitmap[i >> 3] |= (~piece[i] >>> 31) << (i & 7);
  return bitmap;
}

function withoutNulls(pieces: readonly Data[], picks: Picks): Picks {
  if (pieces.every(({ nullCount }) => nullCount === 0)) return picks;
  const present = pieces.map(presence);
  const { index } = picks;
  return { ...picks, piece: picks.piece.map((p, i) => p >= 0 && present[p](index[i]) ? p : -1) };
}

function wordsOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Int32Array {
  return new Int32Array(buffer, byteOffset, byteLength / 4);
}

/** Copies cells of `width` words each. One loop serves every type, and so stays compiled for one. */
function copyWords(
  sources: readonly Int32Array[],
  target: Int32Array,
  width: number,
  { piece, index, sweep }: Picks,
): void {
  for (let turn = 0; turn < index.length; turn++) {
    const i = sweep ? sweep[turn] : turn;
    if (piece[i] < 0) continue;
    const source = sources[piece[i]];
    for (let k = 0; k < width; k++) target[i * width + k] = source[index[i] * width + k];
  }
}

function gatherValues(type: DataType, pieces: readonly Data[], picks: Picks): unknown {
  const { piece, index } = picks;
  if (DataType.isBool(type)) {
    return bitmapOf(index.length, (i) => {
      return piece[i] >= 0 && getBit(pieces[piece[i]].values, pieces[piece[i]].offset + index[i]);
    });
  }
  const { stride } = new Data(type, 0, 0);
  const values = new type.ArrayType(index.length * stride);
  const sources = pieces.map((data) => data.values);
  if (values.BYTES_PER_ELEMENT % 4 > 0) {
    for (let i = 0; i < index.length; i++) {
      for (let k = 0; k < stride && piece[i] >= 0; k++) {
        values[i * stride + k] = sources[piece[i]][index[i] * stride + k];
      }
    }
  } else {copyWords(
      sources.map(wordsOf),
      wordsOf(values),
      stride * values.BYTES_PER_ELEMENT / 4,
      picks,
    );}
  return values;
}

/** Copies cells that have 32-bit offsets, as nearly all have. */
function copyBytes(
  type: Utf8 | Binary,
  pieces: readonly Data[],
  { piece, index, sweep }: Picks,
): Data {
  const { length } = index;
  const [starts, offsets] = [new Int32Array(length), new Int32Array(length + 1)];
  const places = pieces.map(({ valueOffsets }): Int32Array => valueOffsets);
  for (let turn = 0; turn < length; turn++) {
    const i = sweep ? sweep[turn] : turn;
    if (piece[i] < 0) continue;
    starts[i] = places[piece[i]][index[i]];
    offsets[i + 1] = places[piece[i]][index[i] + 1] - starts[i];
  }
  for (let i = 0; i < length; i++) offsets[i + 1] += offsets[i];
  const bytes = new Uint8Array(offsets[length]);
  const sources = pieces.map(({ values }): Uint8Array => values);
  for (let turn = 0; turn < length; turn++) {
    const i = sweep ? sweep[turn] : turn;
    if (piece[i] < 0) continue;
    const source = sources[piece[i]], end = offsets[i + 1];
    for (let at = offsets[i], from = starts[i]; at < end; at++, from++) bytes[at] = source[from];
  }
  return new Data(type, 0, length, -1, [offsets, bytes, presentIn(piece)]);
}

function gatherBytes(type: Utf8 | Binary, pieces: readonly Data[], picks: Picks): Data {
  if (pieces.every(({ valueOffsets }) => valueOffsets instanceof Int32Array)) {
    return copyBytes(type, pieces, picks);
  }
  const { piece, index } = picks;
  const builder = new BytesBuilder(index.length);
  // Views and fixed widths have no offsets; they are rare enough to go through Arrow's getters.
  const vectors = pieces.map((data) => data.valueOffsets ? undefined : new Vector([data]));
  for (let i = 0; i < index.length; i++) {
    const at = index[i];
    if (piece[i] < 0) builder.addNull();
    else if (vectors[piece[i]] === undefined) {
      const { values, valueOffsets } = pieces[piece[i]];
      builder.add(values, Number(valueOffsets[at]), Number(valueOffsets[at + 1]));
    } else if (type.typeId === Type.Utf8) builder.addText(vectors[piece[i]]!.get(at));
    else builder.add(vectors[piece[i]]!.get(at));
  }
  return builder.finish(type);
}

/** Decodes dictionary cells. Every piece may have a dictionary of its own. */
function lookUp(type: DataType, pieces: readonly Data[], { piece, index }: Picks): Data {
  const entries: Data[] = [];
  let total = 0;
  const starts = pieces.map(({ dictionary }) => {
    entries.push(...dictionary!.data);
    total += dictionary!.length;
    return total - dictionary!.length;
  });
  const rows = index.map((at, i) =>
    piece[i] < 0 ? total : starts[piece[i]] + Number(pieces[piece[i]].values[at])
  );
  const picks = locate([...entries, { length: 1 }], rows);
  const known = picks.piece.map((p) => p < entries.length ? p : -1);
  return gather(type, entries, { piece: known, index: picks.index });
}

/** The items of the picked lists, as cells of the pieces' children. */
function listItems(pieces: readonly Data[], lists: Picks): { offsets: Int32Array; items: Picks } {
  const offsets = new Int32Array(lists.index.length + 1);
  const piece: number[] = [];
  const index: number[] = [];
  lists.index.forEach((list, i) => {
    if (lists.piece[i] >= 0) {
      const { valueOffsets, stride } = pieces[lists.piece[i]];
      const start = (at: number): number => valueOffsets ? Number(valueOffsets[at]) : at * stride;
      for (let item = start(list), end = start(list + 1); item < end; item++) {
        piece.push(lists.piece[i]);
        index.push(item);
      }
    }
    offsets[i + 1] = index.length;
  });
  return { offsets, items: { piece: Int32Array.from(piece), index: Uint32Array.from(index) } };
}
