import assert from "node:assert/strict";
import { Buffer, isUtf8 } from "node:buffer";
import * as fc from "fast-check";
import { Decoder } from "../../../src/io/files/decoder.ts";
import { SEEDED } from "../support.ts";

/** The blocks that come out when `bytes` go in as a head of 8, and then `size` at a time. */
function decode(bytes: Uint8Array, size: number, stated?: string) {
  const blocks = [bytes.subarray(0, 8)];
  for (let at = 8; at < bytes.length; at += size) blocks.push(bytes.subarray(at, at + size));
  return Array.fromAsync(new Decoder(blocks[0], stated).decode(ReadableStream.from(blocks)));
}

const SIZES = fc.integer({ min: 1, max: 9 });

Deno.test("any text comes back from UTF-8 and UTF-16, wherever the blocks are cut", async () => {
  const texts = fc.string({ unit: "binary" }).map((text) => `name,age${text}`);
  const encodings = fc.constantFrom("utf8", "utf16le");
  const marks = fc.constantFrom("", "\ufeff");
  await fc.assert(
    fc.asyncProperty(texts, encodings, marks, SIZES, async (text, encoding, mark, size) => {
      const blocks = await decode(Buffer.from(mark + text, encoding), size);
      assert.equal(blocks.map((block) => Buffer.from(block).toString()).join(""), text);
    }),
    SEEDED,
  );
});

Deno.test("any bytes after a UTF-8 header become valid UTF-8", async () => {
  await fc.assert(
    fc.asyncProperty(fc.uint8Array({ size: "medium" }), SIZES, async (bytes, size) => {
      const blocks = await decode(Buffer.concat([Buffer.from("é,name,"), bytes]), size);
      assert.ok(blocks.every((block) => isUtf8(block)));
    }),
    SEEDED,
  );
});

Deno.test("an encoding may go by its name in Python", async () => {
  const cases = [["cp932", "93fa967b", "日本"], ["cp1251", "c4e0", "Да"], ["latin_1", "e9", "é"]];
  for (const [name, hex, text] of cases) {
    assert.equal(Buffer.concat(await decode(Buffer.from(hex, "hex"), 1, name)).toString(), text);
  }
});
