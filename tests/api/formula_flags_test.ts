import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { rowsOf } from "../rules/support.ts";

Deno.test("rows that obey a formula of few values are not flagged for being rare, and a wrong result is", async () => {
  const rates = { standard: 45, double: 60, suite: 90, loft: 120, dorm: 15 };
  const rows = rowsOf(3000, (random) => {
    const room = random.pick(Object.keys(rates));
    const nights = 1 + [0, 1, 2, 3].filter(() => random.uniform() < 0.2).length;
    const rebate = random.pick([0, 0, 0, 0, 0, 0.1, 0.25]);
    return { room, nights, rebate, rate: rates[room], bill: nights * rates[room] * (1 - rebate) };
  });
  rows[17].bill += 40;
  const { flags } = await rank(rows, { workers: 0 });
  assert.deepEqual([...flags.keys()].filter((row) => flags[row]), [17]);
});
