import assert from "node:assert/strict";
import { balanceGroups, weighErrors } from "../../../src/tabular/mivae/layout.ts";

const groupOf = Uint32Array.of(0, 1, 1);

Deno.test("a row's score is its groups' mean errors, each weighted by its β", () => {
  // The groups' mean scores are 1 and 3, so their βs are 1/2 and 3/2.
  const training = { rows: 2, columns: 3, values: Float32Array.of(0, 1, 3, 2, 8, 0) };
  const row = { rows: 1, columns: 3, values: Float32Array.of(4, 2, 6) };
  const { scores, blame } = weighErrors(balanceGroups(groupOf, training), row);
  assert.deepEqual([...scores], [0.5 * 4 + 1.5 * (2 + 6) / 2]);
  assert.deepEqual([...blame.values], [2, 1.5, 4.5]);
});

Deno.test("groups that were rebuilt without error all count alike", () => {
  const perfect = { rows: 1, columns: 3, values: new Float32Array(3) };
  assert.deepEqual([...balanceGroups(groupOf, perfect)], [1, 0.5, 0.5]);
});
