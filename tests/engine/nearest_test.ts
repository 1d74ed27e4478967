import assert from "node:assert/strict";
import { nearestRows } from "../../src/engine/nearest.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { range } from "../../src/stats/summary.ts";
import { onDevice, testOnGpus } from "../support/devices.ts";
import { normalMatrix } from "./support/toy.ts";

async function check(rows: number, k: number) {
  const [reference, queries] = [normalMatrix(rows, 3, 1), normalMatrix(70, 3, 2)];
  const expected = Array.from({ length: queries.rows }, (_, query) => {
    const point = rowOf(queries, query);
    const distances = [...range(rows)].map((row) =>
      Math.hypot(...rowOf(reference, row).map((value, i) => value - point[i]))
    );
    return [...range(rows).sort((a, b) => distances[a] - distances[b]).subarray(0, k)];
  });
  assert.deepEqual([...await nearestRows(reference, queries, k)], expected.flat());
}

Deno.test("the nearest rows are those that sorting every distance gives", async () => {
  for (const [rows, k] of [[1, 1], [9, 0], [9, 9], [50, 7], [2500, 3]]) await check(rows, k);
});

await testOnGpus("the nearest rows are the same", (device) =>
  onDevice(device, async () => {
    for (const [rows, k] of [[1, 1], [9, 9], [50, 7]]) await check(rows, k);
  }));
