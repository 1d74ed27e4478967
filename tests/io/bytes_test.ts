/** The paths that work on a column's bytes give what going by way of strings would. */
import assert from "node:assert/strict";
import { Utf8, vectorFromArray } from "apache-arrow";
import * as fc from "fast-check";
import { columnAt, concatenate, tableOf, withTraits } from "../../src/io/arrow/columns.ts";
import { distinctTexts } from "../../src/io/arrow/distinct.ts";
import { plainNumbers, plainValues } from "../../src/io/arrow/plain_numbers.ts";
import { paddedRows, withDecimals } from "../../src/io/arrow/texts.ts";
import { csvLines, neutralise } from "../../src/io/csv/write.ts";
import { cellTexts, takeTableRows, toTable } from "../../src/io/rows.ts";
import { writeInOrder, writeTable } from "../../src/io/write.ts";
import { Random } from "../../src/stats/random.ts";
import { parseNumber } from "../../src/text/parse/number.ts";
import { scratch, SEEDED } from "./support.ts";

const textsOf = (alphabet: string, maxLength: number) =>
  fc.array(fc.option(fc.string({ unit: fc.constantFrom(...alphabet), maxLength })), {
    size: "large",
  });

/** A column of text in two pieces, of which the first is a slice. */
function textTable(texts: (string | null)[]) {
  const table = toTable(["x", ...texts].map((text) => ({ text })));
  const middle = 1 + (texts.length >> 1);
  return concatenate([table.slice(1, middle), table.slice(middle)]);
}

function csvOf(table) {
  return [...csvLines(table, {})].map(({ bytes }) => new TextDecoder().decode(bytes)).join("");
}

Deno.test("a plain number is read as the parser reads it, and nothing else is read", async () => {
  const digits = fc.stringMatching(/^-?\d{1,12}(\.\d{1,8})?$/);
  await fc.assert(
    fc.property(textsOf("-.019 e,", 5), fc.array(digits), (odd, numbers) => {
      const texts = [...odd, ...numbers];
      const [piece] = vectorFromArray(texts, new Utf8()).data;
      const [{ values, decimals }, withComma] = [plainNumbers(piece), plainValues(piece, ",")];
      texts.forEach((text, i) => {
        const plain = /^-?(0|[1-9]\d*)(\.\d+)?$/.test(text ?? "") &&
          text!.match(/\d/g)!.length <= 15;
        assert.equal(values[i], plain ? parseNumber(text!, ".") : NaN, `${text}`);
        assert.equal(withComma[i], text?.includes(".") ? NaN : values[i]);
        if (plain) assert.equal(decimals[i], text!.split(".")[1]?.length ?? 0);
      });
    }),
    SEEDED,
  );
});

Deno.test("texts are numbered in the order in which they first appear", async () => {
  await fc.assert(
    fc.property(textsOf("abé ", 4), (texts) => {
      const distinct = [...new Set(texts)].filter((text) => text !== null);
      const found = distinctTexts(columnAt(textTable(texts), 0));
      assert.deepEqual(found.texts, distinct);
      assert.deepEqual([...found.codes], texts.map((text) => distinct.indexOf(text!)));
    }),
    SEEDED,
  );
  // Among so many, some hashes are equal.
  const many = Array.from({ length: 150_000 }, (_, i) => (i * 7919).toString(36));
  assert.deepEqual(distinctTexts(columnAt(textTable([...many, ...many]), 0)).texts, many);
});

Deno.test("padded cells are those that trimming changes", async () => {
  await fc.assert(
    fc.property(textsOf("aé \t\u00a0\u3000", 3), (texts) => {
      const padded = [...texts.keys()].filter((row) =>
        texts[row]?.trim() !== (texts[row] ?? undefined)
      );
      assert.deepEqual(paddedRows(columnAt(textTable(texts), 0)), padded);
    }),
    SEEDED,
  );
});

Deno.test("CSV text is made harmless and then quoted", async () => {
  await fc.assert(
    fc.property(textsOf('a1é=-＝ \u00a0",;\t\r\n', 4), (texts) => {
      const lines = texts.map((text) => {
        const inert = neutralise(text ?? "");
        return /^$|[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"\n` : `${inert}\n`;
      });
      assert.equal(csvOf(textTable(texts)), lines.join(""));
    }),
    SEEDED,
  );
});

Deno.test("CSV numbers have their shortest text, padded to their column's decimals", async () => {
  const scaled = fc.tuple(fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.nat(2000)), fc.nat(7))
    .map(([digits, places]) => digits / 10 ** places);
  await fc.assert(
    fc.property(fc.array(fc.oneof(scaled, fc.double())), fc.nat(5), (some, decimals) => {
      const values = [0.5, 0, -0, 2 ** 31, ...some];
      const { field, pieces } = columnAt(toTable([{ x: 0.5 }]), 0);
      const column = {
        field: withTraits(field, { decimals }),
        pieces: vectorFromArray(values, pieces[0].type).data,
      };
      const lines = values.map((value) => `${withDecimals(value, decimals)}\n`);
      assert.equal(csvOf(tableOf([column])), lines.join(""));
    }),
    SEEDED,
  );
});

Deno.test("rows from all over a long table are taken, and written, in the order given", async () => {
  const record = (row: number) => (
    {
      n: row,
      x: row % 7 ? row / 4 : null,
      text: row % 5 ? `a "long", row\n${row} of é`.repeat(2) : null,
    }
  );
  const whole = toTable(Array.from({ length: 40_000 }, (_, row) => record(row)));
  const table = concatenate([whole.slice(0, 15_001), whole.slice(15_001)]);
  const order = new Random(1).sample(table.numRows, 9000);
  const expected = toTable(Array.from(order, record));
  const taken = takeTableRows(table, order);
  for (const column of [0, 1, 2]) {
    const [found, wanted] = [taken, expected].map((one) => cellTexts(one, column));
    order.forEach((_, row) => assert.equal(found(row), wanted(row)));
  }
  using folder = scratch();
  for (const extension of ["csv", "jsonl"]) {
    const [found, wanted] = ["a", "b"].map((name) => folder.at(`${name}.${extension}`));
    await writeInOrder(found, table, order, {});
    await writeTable(wanted, expected);
    assert.equal(await Deno.readTextFile(found), await Deno.readTextFile(wanted));
  }
});
