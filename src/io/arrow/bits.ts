import { type Data, Type } from "apache-arrow";

/** A bitmap of `length` clear bits, padded to whole 64-bit words as Arrow and DuckDB expect. */
export function newBitmap(length: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(((length + 63) >> 6) << 3);
}

/** Whether a bit is set. */
export function getBit(bitmap: Uint8Array, index: number): boolean {
  return (bitmap[index >> 3] & (1 << (index & 7))) !== 0;
}

/** Sets a bit. */
export function setBit(bitmap: Uint8Array, index: number): void {
  bitmap[index >> 3] |= 1 << (index & 7);
}

/** A test for the cells of `data` that are not null, many times faster than `getValid`. */
export function presence(data: Data): (index: number) => boolean {
  const { nullBitmap, offset } = data;
  if (data.typeId === Type.Null) return () => false;
  return data.nullCount === 0 ? () => true : (index) => getBit(nullBitmap, offset + index);
}

/** The bitmap of the indices below `length` that pass `test`. */
export function bitmapOf(
  length: number,
  test: (index: number) => boolean,
): Uint8Array<ArrayBuffer> {
  const bitmap = newBitmap(length);
  for (let index = 0; index < length; index++) if (test(index)) setBit(bitmap, index);
  return bitmap;
}
