import { Data, DataType, type Dictionary, Field, Vector, vectorFromArray } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { gather, plainData } from "./gather.ts";
import { plainType } from "./plain_type.ts";
import { textReader } from "./texts.ts";

/** Plain pieces in the type from which they came: with its dictionary, views or wide offsets. */
export function withType(type: DataType, plain: Data[], before: readonly Data[]): Data[] {
  if (plainType(type) === type) return plain;
  if (DataType.isDictionary(type)) return withDictionary(type, plain, before);
  return plain.map((piece) => rebuilt(type, piece));
}

function rebuilt(type: DataType, plain: Data): Data {
  return plainType(type) === type ? plain : vectorFromArray([...new Vector([plain])], type).data[0];
}

/** The old entries keep their order, which ranks an ordered category. New ones follow. */
function withDictionary(type: Dictionary, plain: Data[], before: readonly Data[]): Data[] {
  const old = new Set(before.flatMap(({ dictionary }) => dictionary?.data ?? []));
  const sources = [...[...old].map(plainData), ...plain];
  const codes = new Map<string, number>();
  const [piece, index]: number[][] = [[], []];
  const coded = sources.map((source, at) => {
    const read = textReader(new Field("", source.type), source);
    return Array.from({ length: source.length }, (_, i) => {
      const text = read(i);
      if (text !== null && !codes.has(text)) {
        codes.set(text, piece.push(at) - 1);
        index.push(i);
      }
      return text === null ? 0 : codes.get(text)!;
    });
  }).slice(old.size);
  const { ArrayType, bitWidth, isSigned } = type.indices;
  if (codes.size > 2 ** (bitWidth - Number(isSigned))) {
    throw new OddrowError("A column of categories has no room for more. Write Parquet or CSV.");
  }
  const picks = { piece: Int32Array.from(piece), index: Uint32Array.from(index) };
  const entries = gather(plainType(type), sources, picks);
  const dictionary = new Vector([rebuilt(type.dictionary, entries)]);
  return plain.map(({ length, nullBitmap }, i) => {
    const indices = new (ArrayType as DataType["ArrayType"])(
      bitWidth > 32 ? coded[i].map(BigInt) : coded[i],
    );
    return new Data(type, 0, length, -1, [undefined, indices, nullBitmap], [], dictionary);
  });
}
