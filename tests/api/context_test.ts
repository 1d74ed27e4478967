import assert from "node:assert/strict";
import { scan } from "../../src/api/scan.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";

/** The airport is small and far from the rest: too small to quote by weekday, and easily trimmed. */
const SALES = { north: 100, south: 200, east: 300, airport: 900 };
const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

Deno.test("context alone finds misfiled rows in a dirty table, and names column and group", async () => {
  const random = new Random(1);
  const stores = Object.keys(SALES) as (keyof typeof SALES)[];
  const rows = Array.from({ length: 1200 }, (_, row) => {
    const own = row % 30 === 1 ? 3 : random.integer(3);
    const misfiled = row % 60 === 0;
    return {
      store: stores[row === 0 ? 3 : misfiled ? (own + 1) % 3 : own],
      weekday: random.pick(WEEKDAYS),
      wait: random.normal(),
      sales: SALES[stores[own]] + 10 * random.normal(),
      basket: random.normal(),
      misfiled,
    };
  });
  const options = { context: ["store", "weekday"], exclude: ["misfiled"], workers: 0 };
  const ranked = (await scan(rows, options)).toArray();

  const { auroc, ap } = rankingQuality(
    ranked.map((row) => row.anomaly_score),
    ranked.map((row) => Number(row.misfiled)),
  );
  assert.ok(auroc > 0.98 && ap > 0.8, `AUROC ${auroc}, AP ${ap}`);
  for (const row of ranked.filter(({ misfiled }) => misfiled)) {
    assert.equal(row.anomaly_column, "sales");
    assert.match(row.anomaly_reason, new RegExp(`most rows with store "${row.store}"`));
  }
});
