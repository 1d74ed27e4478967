import assert from "node:assert/strict";
import { profit } from "../../mod.ts";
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

Deno.test("the size of a proxy task and its support's share change what is learnt", async () => {
  const rows = Array.from(range(90), (i) => [Math.sin(i), Math.cos(i), i % 7]);
  const losses = [];
  for (const change of [{}, { taskRows: 16 }, { taskRows: 16, supportShare: 0.25 }]) {
    await profit({ steps: 1, residuals: 0, supports: 1, ...change }).fit(rows, {
      labels: rows.map((_, i) => i === 0),
      onProgress: ({ loss }) => loss === undefined || losses.push(loss),
    });
  }
  assert.equal(new Set(losses).size, 3);
});
