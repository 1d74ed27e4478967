import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";
import { growTrees } from "../../src/tabular/trees/grow.ts";
import { findLeaves, leafOf } from "../../src/tabular/trees/tree.ts";

/** A number with gaps, a category of 200 levels, a constant, and a target that the first two decide. */
function taskOf(rows, seed, classify = false) {
  const random = new Random(seed);
  const column = (cell) => Float32Array.from({ length: rows }, cell);
  const number = column(() => random.uniform() < 0.1 ? NaN : random.normal());
  const code = column(() => random.integer(200));
  const target = column((_, row) => +(number[row] > 0) + 2 * (code[row] % 2));
  const table = [number, code, column(() => 1)];
  return {
    table,
    levels: [0, 200, 0],
    predictors: [0, 1, 2],
    target,
    classify,
    tries: 3,
    leafRows: 3,
  };
}

function walk({ columns, children, thresholds, categorical, sets }, table, row) {
  let node = 0;
  while (columns[node] >= 0) {
    const value = table[columns[node]][row];
    const passes = categorical[node]
      ? sets[thresholds[node] + (value >> 5)] >>> (value & 31) & 1
      : value > thresholds[node];
    node = children[node] + +passes;
  }
  return children[node];
}

Deno.test("the kernels put every row in the leaf that a plain walk reaches", async () => {
  const check = (rows, seed, classify) => {
    const task = taskOf(rows, seed, classify);
    const [{ tree, leaves, sizes }] = growTrees(task, [range(rows)], new Random(seed));
    const walked = range(rows).map((row) => walk(tree, task.table, row));
    leaves.forEach((own, leaf) => assert.ok(own.every((row) => walked[row] === leaf)));
    assert.equal(sizes[0], leaves.reduce((total, { length }) => total + length, 0));
    assert.ok(leaves.length === 1 || leaves.every(({ length }) => length >= task.leafRows));

    assert.deepEqual(range(rows).map((row) => leafOf(tree, task.table, row)), walked);
    const found = findLeaves(task.table, [{ tree, rows: range(rows), firstLeaf: 7 }]);
    assert.deepEqual(found.leaves, walked.map((leaf) => leaf + 7));
    assert.deepEqual(found.order.toSorted(), range(rows));
    const runs = found.order.filter((row, at) => walked[row] !== walked[found.order[at - 1]]);
    assert.equal(runs.length, new Set(walked).size);
  };
  await fc.assert(fc.property(fc.integer({ min: 0, max: 1500 }), fc.nat(), fc.boolean(), check), {
    seed: 1,
    numRuns: 40,
  });
});

Deno.test("a tree learns a target that a number and a category decide together", () => {
  const task = taskOf(8000, 2);
  const [{ tree, leaves }] = growTrees(task, [range(4000)], new Random(3));
  const right = range(8000).subarray(4000).filter((row) =>
    task.target[leaves[walk(tree, task.table, row)][0]] === task.target[row]
  );
  assert.ok(right.length > 0.9 * 4000, `${right.length}`);
});

Deno.test("trees go on with the stream that they are given, and hand it back", () => {
  const task = { ...taskOf(300, 4), predictors: [0] };
  const together = growTrees(task, [range(300), range(300)], new Random(5));
  const random = new Random(5);
  assert.deepEqual([0, 1].flatMap(() => growTrees(task, [range(300)], random)), together);
  assert.notDeepEqual(together[0].tree, together[1].tree);

  // A node whose rows all have one target draws twice, and is a leaf.
  const [lent, own] = [new Random(6), new Random(6)];
  growTrees({ ...task, target: new Float32Array(300) }, [range(300)], lent);
  assert.equal(lent.bits(), [own.bits(), own.bits(), own.bits()][2]);
});
