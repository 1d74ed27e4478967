import assert from "node:assert/strict";
import { rareSupport } from "../../src/icl/supports.ts";
import { zeros } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";

Deno.test("a support has the size asked for, even if the normal rows are fewer", () => {
  const rows = [...range(100)];
  const table = { cells: zeros(100, 4), members: [rows.slice(0, 55), rows.slice(55)] };
  for (let seed = 0; seed < 100; seed++) {
    const support = rareSupport(table, 70, new Random(seed));
    assert.deepEqual([new Set(support.rows).size, support.labels.length], [70, 70]);
  }
});
