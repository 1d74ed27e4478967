import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Scanner } from "../../../src/io/csv/scanner.ts";
import { SEEDED, times } from "../support.ts";

function scan(text: string, blockSize: number, delimiter = ",") {
  const bytes = new TextEncoder().encode(text);
  const scanner = new Scanner({ delimiter });
  const records: { line: number; cells: string[] }[] = [];
  const drain = () => {
    while (scanner.next()) {
      records.push({
        line: scanner.line,
        cells: times(scanner.width, (i) => scanner.text(i)),
      });
    }
  };
  for (let at = 0; at < bytes.length; at += blockSize) {
    scanner.feed(bytes.subarray(at, at + blockSize));
    drain();
  }
  scanner.end();
  drain();
  return records;
}

const tricky = fc.string({ unit: fc.constantFrom(...'a1é😀 ,;"\\\n\r\t') });
const blockSizes = fc.integer({ min: 1, max: 40 });

Deno.test("any cells come back, with any line end and wherever the blocks are cut", async () => {
  const rows = fc.array(fc.array(tricky, { minLength: 2 }), { minLength: 1 });
  const ends = fc.constantFrom("\n", "\r\n", "\r");
  await fc.assert(
    fc.property(
      rows,
      ends,
      fc.constantFrom(",", ";", "\t"),
      blockSizes,
      (rows, end, delimiter, size) => {
        const quote = (cell: string) =>
          /[",;\t\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
        const text = rows.map((cells) => cells.map(quote).join(delimiter)).join(end);
        assert.deepEqual(scan(text, size, delimiter).map(({ cells }) => cells), rows);
      },
    ),
    SEEDED,
  );
});

Deno.test("even malformed text is split the same wherever the blocks are cut", async () => {
  await fc.assert(
    fc.property(fc.array(tricky), blockSizes, (parts, size) => {
      assert.deepEqual(scan(parts.join(""), size), scan(parts.join(""), 1e6));
    }),
    SEEDED,
  );
});

Deno.test("lines are counted through quoted line breaks", () => {
  assert.deepEqual(scan('a\r\n"b\r\nc\nd"\r\n\r\ne', 3).map(({ line }) => line), [1, 2, 5, 6]);
});

Deno.test("a quote that is never closed does not swallow the rows after it", () => {
  assert.deepEqual(scan('"a,1\nb,2\n"c",3\n', 100).map(({ cells }) => cells), [['"a', "1"], [
    "b",
    "2",
  ], ["c", "3"]]);
});
