import assert from "node:assert/strict";
import {
  Bool,
  Dictionary,
  Field,
  Int8,
  LargeUtf8,
  List,
  Struct,
  Table,
  Utf8,
  vectorFromArray,
} from "apache-arrow";
import * as fc from "fast-check";
import { takeTableRows, toTable } from "../../src/io/rows.ts";
import { grid, SEEDED } from "./support.ts";

Deno.test("objects become typed columns, whatever keys each has", () => {
  const table = toTable([
    { n: 1, big: 2n ** 60n, at: new Date(0), mixed: 1, box: { w: 2 } },
    { n: undefined, big: 1, ok: false, mixed: "two", box: null, constructor: "x" },
  ]);
  assert.deepEqual(grid(table), [
    ["n", "big", "at", "mixed", "box.w", "ok", "constructor"],
    ["1", "1152921504606846976", "1970-01-01 00:00:00Z", "1", "2", null, null],
    [null, "1", null, "two", null, "false", "x"],
  ]);
  assert.equal(toTable(table), table);
  assert.throws(() => toTable([{ a: 1 }, [1, 2]]), /Row 2 is not an object/);
});

Deno.test("the members of a null struct are null", () => {
  const box = vectorFromArray([{ w: 1 }, null], new Struct([new Field("w", new Int8(), true)]));
  assert.deepEqual(grid(toTable(new Table({ box }))), [["box.w"], ["1"], [null]]);
});

Deno.test("a column replaced through Arrow's setChild has its new type", () => {
  const table = toTable([{ x: "a" }]).setChild("x", vectorFromArray([5], new Int8()));
  assert.equal(`${toTable(table).schema.fields[0].type}`, "Int8");
});

Deno.test("any rows of any slices are taken as Arrow's own getters give them", async () => {
  const maybe = <T>(value: fc.Arbitrary<T>) => fc.option(value, { freq: 3 });
  const text = maybe(fc.string({ unit: "grapheme" }));
  const row = fc.record({ flag: maybe(fc.boolean()), text, list: maybe(fc.array(fc.nat(99))) });
  const part = fc.array(row, { minLength: 2 }).map((rows) => {
    const texts = rows.map(({ text }) => text);
    return new Table({
      flag: vectorFromArray(rows.map(({ flag }) => flag), new Bool()),
      large: vectorFromArray(texts, new LargeUtf8()),
      coded: vectorFromArray(texts, new Dictionary(new Utf8(), new Int8(), 0)),
      list: vectorFromArray(rows.map(({ list }) => list), new List(new Field("item", new Int8()))),
    }).slice(1);
  });
  await fc.assert(
    fc.property(part, part, fc.array(fc.nat()), (first, second, draws) => {
      const table = first.concat(second);
      const rows = draws.map((draw) => draw % table.numRows);
      assert.equal(
        JSON.stringify(takeTableRows(table, rows).toArray()),
        JSON.stringify(rows.map((row) => table.get(row))),
      );
    }),
    { ...SEEDED, numRuns: 100 },
  );
});
