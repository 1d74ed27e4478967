import { Zip, ZipDeflate } from "fflate";
import { OddrowError } from "../../errors.ts";
import { type Blocks, joinBytes } from "../files/source.ts";

/** A file in a zip archive: its name, and its content in pieces. */
export type ZipContent = readonly [
  name: string,
  content: Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>,
];

/** The most bytes in one file of an archive without the 64-bit extension. */
const ENTRY_BYTES = 2 ** 32 - 1;
/** XML repeats itself so much that higher levels gain little. */
const LEVEL = 2;
/** The same content gives the same bytes, whenever it is written. */
const FIXED_TIME = new Date(2000, 0, 1);

/** The bytes of a zip archive, as its entries come. */
export async function* zipBytes(entries: Iterable<ZipContent> | AsyncIterable<ZipContent>): Blocks {
  const written: Uint8Array[] = [];
  const zip = new Zip((error, bytes) => {
    if (error) throw error;
    written.push(bytes);
  });
  const encoder = new TextEncoder();
  for await (const [name, content] of entries) {
    const entry = Object.assign(new ZipDeflate(name, { level: LEVEL }), { mtime: FIXED_TIME });
    zip.add(entry);
    let size = 0;
    for await (const piece of content) {
      const bytes = typeof piece === "string" ? encoder.encode(piece) : piece;
      if ((size += bytes.length) > ENTRY_BYTES) {
        throw new OddrowError("The sheet would take over 4 GB. Write .csv or .parquet instead.");
      }
      entry.push(bytes);
      yield joinBytes(written.splice(0));
    }
    entry.push(new Uint8Array(), true);
  }
  zip.end();
  yield joinBytes(written);
}
