import assert from "node:assert/strict";
import { reweightByLabels } from "../../src/ensemble/reweight.ts";
import { fitScale } from "../../src/ensemble/scale.ts";
import { range } from "../../src/stats/summary.ts";

const raw = Float32Array.from(range(1000));

/** The members that are left, when `cells` gives the labelled anomalies these scores of 0 to 999. */
function membersFor(marked) {
  const candidates = ["profit", "cells"].map((method) => ({
    member: { method, weight: 1, scale: fitScale(raw, 20) },
    raw,
    marked: Float32Array.from(marked),
  }));
  return reweightByLabels(candidates, ["cells"]).map(({ member }) => member);
}

Deno.test("a member that finds every labelled anomaly unaided keeps its weight and its reach", () => {
  const [profit, cells] = membersFor([2000, 3000]);
  assert.deepEqual([profit.weight, cells.weight, cells.scale.reach], [0.5, 0.5, 20]);
});

Deno.test("one that ranks them only fairly high counts less, and its high votes are compressed", () => {
  // An AUROC of 0.75 leaves it a quarter of its weight.
  const [profit, cells] = membersFor([700, 800]);
  assert.deepEqual([profit.weight, cells.weight], [0.8, 0.2]);
  assert.deepEqual([profit.scale.reach, cells.scale.reach], [20, 0.5]);
});

Deno.test("one that ranks them no higher than chance is dropped", () => {
  const left = membersFor([100, 800]).map(({ method, weight }) => [method, weight]);
  assert.deepEqual(left, [["profit", 1]]);
});
