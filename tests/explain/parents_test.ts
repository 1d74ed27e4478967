import assert from "node:assert/strict";
import { scan } from "../../mod.ts";
import { unusualGiven } from "../../src/explain/reasons/parents.ts";
import { Random } from "../../src/stats/random.ts";

Deno.test("with a graph, the reason of an odd row names the blamed column's parents", async () => {
  const random = new Random(1);
  const rows = Array.from({ length: 1000 }, () => {
    const [quantity, price] = [random.uniform(1, 5), random.uniform(10, 30)];
    return { amount: quantity * price, quantity, price };
  });
  rows[7] = { amount: 110, quantity: 2, price: 15 };
  const set = { "graph.edges": "amount:quantity+price", "graph.steps": 150 };
  const ranked = await scan(rows, { method: "graph", set, workers: 0, ignoreProblems: ["all"] });
  const [top, ...others] = ranked.toArray();
  assert.match(top.anomaly_reason, /^amount is unusual given quantity and price: it is 110\b/);
  assert.ok(others.slice(100).every((row) => !row.anomaly_reason.includes("unusual given")));
});

Deno.test("a long list of parents is cut short", () => {
  assert.equal(
    unusualGiven("x", ["a", "b", "c", "d", "e"], "time of x is 03:00"),
    "x is unusual given a, b, c and 2 more columns: time of x is 03:00",
  );
});
