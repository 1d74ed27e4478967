import { Buffer } from "node:buffer";
import { crc32, inflateRawSync } from "node:zlib";

/** A file in a zip archive. */
export interface ZipEntry {
  readonly name: string;
  /** Its bytes when unpacked, by the archive's own account. */
  readonly size: number;
  /** Unpacks it, and fails if it has another size or checksum than the archive says. */
  unpack(): Buffer;
}

/** The signatures of the records, and the places of their fields (PKWARE's APPNOTE, 4.3). */
const END = { signature: "PK\x05\x06", directory: 16 };
const END_64 = { signature: "PK\x06\x06", directory: 48 };
const CENTRAL = {
  signature: 0x02014b50,
  method: 10,
  checksum: 16,
  packedSize: 20,
  size: 24,
  lengths: 28,
  offset: 42,
  bytes: 46,
};
const LOCAL = { lengths: 26, bytes: 30 };
/** A field of 32 bits with this value is found in an extension of 64 bits, which has this tag. */
const ZIP_64 = { marker: 0xffffffff, tag: 1 };
const STORED = 0;

/**
 * Lists an archive without unpacking it. SheetJS's own reader unpacks every file, to whatever size,
 * and checks no checksum.
 */
export function zipEntries(bytes: Uint8Array): ZipEntry[] {
  const zip = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return withinBounds("its zip directory", () => directoryOf(zip));
}

/** Damage shows as a place or a size that is out of range. Such errors would mean nothing to a user. */
function withinBounds<T>(subject: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    throw cause instanceof RangeError ? new Error(`${subject} has a wrong size`, { cause }) : cause;
  }
}

function directoryOf(zip: Buffer): ZipEntry[] {
  const end = zip.lastIndexOf(END.signature, undefined, "latin1");
  if (end < 0) throw new Error("its zip directory is missing");
  let at = zip.readUInt32LE(end + END.directory);
  if (at === ZIP_64.marker) {
    const end64 = zip.lastIndexOf(END_64.signature, end, "latin1");
    at = Number(zip.readBigUInt64LE(end64 + END_64.directory));
  }
  const entries: ZipEntry[] = [];
  while (at < end && zip.readUInt32LE(at) === CENTRAL.signature) {
    const [name, extra, comment] = [0, 2, 4].map((i) => zip.readUInt16LE(at + CENTRAL.lengths + i));
    const record = zip.subarray(at, at += CENTRAL.bytes + name + extra + comment);
    const nameEnd = CENTRAL.bytes + name;
    const path = record.toString("utf8", CENTRAL.bytes, nameEnd);
    entries.push(entryOf(zip, record, path, record.subarray(nameEnd, nameEnd + extra)));
  }
  if (entries.length === 0) throw new Error("its zip directory is empty");
  return entries;
}

function entryOf(zip: Buffer, record: Buffer, name: string, extensions: Buffer): ZipEntry {
  const wide = wideFields(extensions);
  const [size, packedSize, offset] = [CENTRAL.size, CENTRAL.packedSize, CENTRAL.offset]
    .map((at) => record.readUInt32LE(at))
    .map((value) => value === ZIP_64.marker ? wide.shift() ?? value : value);
  const unpack = (): Buffer => {
    const lengths = offset + LOCAL.lengths;
    const start = offset + LOCAL.bytes + zip.readUInt16LE(lengths) + zip.readUInt16LE(lengths + 2);
    const packed = zip.subarray(start, start + packedSize);
    const content = record.readUInt16LE(CENTRAL.method) === STORED
      ? packed
      // One block for the whole, so that it need not be copied together.
      : inflateRawSync(packed, { maxOutputLength: size + 1, chunkSize: Math.max(size + 1, 64) });
    if (content.length === size && crc32(content) === record.readUInt32LE(CENTRAL.checksum)) {
      return content;
    }
    throw new Error(`${name} fails its checksum`);
  };
  return { name: name.replaceAll("\\", "/"), size, unpack: () => withinBounds(name, unpack) };
}

function wideFields(extensions: Buffer): number[] {
  for (let at = 0; at + 4 <= extensions.length; at += 4 + extensions.readUInt16LE(at + 2)) {
    if (extensions.readUInt16LE(at) !== ZIP_64.tag) continue;
    const length = extensions.readUInt16LE(at + 2) / 8;
    return Array.from({ length }, (_, i) => Number(extensions.readBigUInt64LE(at + 4 + 8 * i)));
  }
  return [];
}
