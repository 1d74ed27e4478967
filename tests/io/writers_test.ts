import assert from "node:assert/strict";
import { readTable } from "../../src/io/read.ts";
import { grid, seen } from "./support.ts";

const FOLDER = `${import.meta.dirname}/writers`;

for (const { name } of Deno.readDirSync(FOLDER)) {
  if (/\.(csv|py)$|^(types|workbooks)$/.test(name)) continue;
  Deno.test(`${name} reads like the CSV file that it was made from`, async () => {
    const [csv, copy] = [
      await readTable(`${FOLDER}/table.csv`),
      await readTable(`${FOLDER}/${name}`),
    ];
    assert.deepEqual(Object.keys(seen(csv)), ["zip", "city", "at", "price", "count", "paid"]);
    assert.deepEqual(seen(copy), seen(csv));
    assert.deepEqual(grid(copy.select(["key", "zip"])), grid(csv.select(["key", "zip"])));
  });
}
