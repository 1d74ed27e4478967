import lz4 from "lz4js";

const MAGIC = 0x184d2204;
const FLAGS = { blockChecksums: 0x10, contentSize: 0x08 };
/** The bit in a block's size that marks it as stored without compression. */
const STORED = 2 ** 31;

/**
 * Unpacks an LZ4 frame. The library is given only the blocks: its own reader of frames turns those
 * with block checksums, which Polars writes, into wrong bytes, and reports no error.
 *
 * lz4js is old, but no newer package can stand in. lz4-napi is native code, so Arrow files would
 * need `--allow-ffi`. hyparquet-compressors and lz4-wasm unpack each block alone, and in a frame one
 * block may refer back to another.
 */
export function decompressLz4(frame: Uint8Array): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  if (view.getUint32(0, true) !== MAGIC) throw new Error("a buffer is not in LZ4's frame format");
  const [flags, sizeCode] = frame.subarray(4);
  const blocks: { start: number; size: number; stored: boolean }[] = [];
  let at = flags & FLAGS.contentSize ? 15 : 7;
  for (let word; (word = view.getUint32(at, true)) !== 0;) {
    blocks.push({ start: at + 4, size: word % STORED, stored: word >= STORED });
    at += 4 + word % STORED + (flags & FLAGS.blockChecksums ? 4 : 0);
  }

  const largestBlock = 2 ** (8 + 2 * (sizeCode >> 4 & 7));
  const bytes = new Uint8Array(blocks.length * largestBlock);
  let length = 0;
  for (const { start, size, stored } of blocks) {
    if (stored) bytes.set(frame.subarray(start, start + size), length);
    length = stored ? length + size : lz4.decompressBlock(frame, bytes, start, size, length);
  }
  return bytes.subarray(0, length);
}
