import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import lz4 from "lz4js";
import { Random } from "../../../src/stats/random.ts";
import { decompressLz4 } from "../../../src/io/ipc/lz4.ts";

const textOf = (hex: string) => Buffer.from(decompressLz4(Buffer.from(hex, "hex"))).toString();

Deno.test("frames from pyarrow, and those with checksums from Polars, are unpacked", () => {
  const pyarrow = "04224d18604082110000007f6f6464726f772007006d5064726f772000000000";
  assert.equal(textOf(pyarrow), "oddrow ".repeat(20));
  const polars = "04224d185440ae1f000000ff0561206c6f6e67206c696e65206f6620746578742014004c" +
    "507465787420f96b088b0000000003f60ae0";
  assert.equal(textOf(polars), "a long line of text ".repeat(6));
});

Deno.test("a frame of several blocks, some of them stored as they are, is unpacked", () => {
  const random = new Random(1);
  const bytes = new Uint8Array(2 ** 22 + 5000).fill(7);
  for (let at = 2 ** 22; at < bytes.length; at++) bytes[at] = random.integer(256);
  assert.ok(Buffer.from(bytes).equals(decompressLz4(lz4.compress(bytes))));
});
