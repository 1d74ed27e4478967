import assert from "node:assert/strict";
import * as fc from "fast-check";
import { fit, loadModel, OddrowError, readTable } from "../../mod.ts";
import { decodeModel } from "../../src/model/file.ts";
import { deserialise, serialise } from "../../src/model/envelope.ts";
import { QUICK, sales } from "../support/tables.ts";
import { fixture, grid, scratch, SEEDED } from "../io/support.ts";

const model = await fit(sales(60), QUICK);
const rows = sales(30, 2);

async function savedBytes() {
  using folder = scratch();
  await model.save(folder.at("m.oddrow"));
  return Deno.readFileSync(folder.at("m.oddrow"));
}
const bytes = await savedBytes();

Deno.test("a loaded model gives the same results", async () => {
  using folder = scratch();
  using loaded = await loadModel(folder.file("m.oddrow", bytes));
  assert.deepEqual(grid(await loaded.score(rows)), grid(await model.score(rows)));
  assert.deepEqual(loaded.members, model.members);
});

Deno.test("columns match by name, and a missing one is named", async () => {
  const scores = async (records) => (await model.rank(records)).scores;
  const reversed = rows.map((row) => ({
    extra: 1,
    ...Object.fromEntries(Object.entries(row).reverse()),
  }));
  assert.deepEqual(await scores(reversed), await scores(rows));
  await assert.rejects(
    scores(rows.map(({ total: _, ...rest }) => rest)),
    /lacks the column "total"/,
  );
});

Deno.test("any plain data with typed arrays survives a file", async () => {
  const leaf = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.double().map((n) => n + 0),
    fc.float32Array(),
    fc.uint8Array(),
    fc.float64Array(),
  );
  await fc.assert(
    fc.property(
      fc.array(fc.array(leaf)),
      (data) => assert.deepEqual(deserialise(serialise(data)).data, data),
    ),
    SEEDED,
  );
});

Deno.test("a file cut anywhere is refused as cut", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(bytes.length - 1), (length) =>
      assert.rejects(decodeModel(bytes.slice(0, length)), /cut short/)),
    SEEDED,
  ));

Deno.test("a file with any bit changed, or a byte added, is refused", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.oneof(fc.nat(40), fc.nat(bytes.length - 1)),
      fc.nat(7),
      (at, bit) => assert.rejects(decodeModel(bytes.with(at, bytes[at] ^ 1 << bit)), OddrowError),
    ),
    SEEDED,
  );
  await assert.rejects(decodeModel(Uint8Array.from([...bytes, 0])), /altered/);
});

Deno.test("a newer file, a table and other data each get their own message", async () => {
  await assert.rejects(decodeModel(bytes.with(8, 4)), /format 4, from a newer oddrow/);
  await assert.rejects(loadModel(fixture("orders.csv")), /orders.csv": it is not a model file/);
  await assert.rejects(loadModel(fixture("models")), /it is a folder/);
  await assert.rejects(decodeModel(serialise({ members: [] })), /holds no model/);
  const { data } = deserialise(bytes);
  await assert.rejects(
    decodeModel(serialise({ ...data, members: [{ method: "later" }] })),
    /"later", from a newer/,
  );
});

for (const { name } of Deno.readDirSync(fixture("models"))) {
  if (!name.endsWith(".oddrow")) continue;
  Deno.test(`the stored model ${name} still gives its results`, async () => {
    using stored = await loadModel(fixture(`models/${name}`));
    const expected = await readTable(fixture(`models/${name.replace(/oddrow$/, "csv")}`));
    const ranking = await stored.rank(expected, { device: "cpu" });
    [...expected].forEach(({ anomaly_score, anomaly_column, anomaly_flag }, row) => {
      const { score, column, flag } = ranking.at(row);
      assert(
        Math.abs(score - anomaly_score) <= 5e-3 * (1 + Math.abs(score)),
        `${score} is not ${anomaly_score}`,
      );
      assert.equal(String(flag), String(anomaly_flag));
      if (flag) assert.equal(column, anomaly_column);
    });
  });
}
