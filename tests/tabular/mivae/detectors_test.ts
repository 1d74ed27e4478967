import assert from "node:assert/strict";
import { rank } from "../../../src/api/scan.ts";
import { rankingQuality } from "../../../src/stats/metrics.ts";
import { gaussianRows } from "../../support/tables.ts";

for (const method of ["mivae", "miaead"]) {
  Deno.test(`${method} names the group that is at fault`, async () => {
    const rows = gaussianRows(300, 4, 1).map(({ x0, x1, x2, x3 }) => (
      { price: x0, weight: x1, total: x0 + x2 / 10, volume: x1 + x3 / 10 }
    ));
    const ordinary = { price: 0, weight: 0, total: 0, volume: 0 };
    const odd = [{ ...ordinary, price: 2, total: -2 }, { ...ordinary, weight: 2, volume: -2 }];
    const set = { [`${method}.groups`]: "money:price+total;size:weight+volume" };
    const ranking = await rank([...odd, ...rows], { reference: rows, method, set, workers: 0 });
    assert.deepEqual(new Set(ranking.order.slice(0, 2)), new Set([0, 1]));
    assert.equal((await ranking.explain(0)).group, "money");
    assert.equal((await ranking.explain(1)).group, "size");
  });
}

Deno.test("rows that are too typical escape MIVAE's error, but not its two tests", async () => {
  const reference = gaussianRows(400, 40, 2);
  const narrow = gaussianRows(50, 40, 3).map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, value / 3]))
  );
  const rows = [...narrow, ...gaussianRows(50, 40, 4)];
  const auroc = async (score: string) => {
    const set = { "mivae.score": score, "mivae.steps": 100 };
    const { scores } = await rank(rows, { reference, method: "mivae", set, workers: 0 });
    return rankingQuality(scores, rows.map((_, row) => Number(row < narrow.length))).auroc;
  };
  assert.ok(await auroc("error") < 0.1);
  for (const score of ["dose", "combined"]) {
    const found = await auroc(score);
    assert.ok(found > 0.85, `${score} has AUROC ${found}`);
  }
});
