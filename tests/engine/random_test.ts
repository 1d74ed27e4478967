import assert from "node:assert/strict";
import { Batches } from "../../src/engine/batches.ts";
import { fillNormal } from "../../src/engine/random.ts";
import { zeros } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { logNormalTail } from "../../src/stats/special.ts";
import { countBelow, range } from "../../src/stats/summary.ts";

Deno.test("normal numbers follow the normal distribution, far into both tails", () => {
  const count = 1_000_000;
  const values = fillNormal(new Float32Array(count), new Random(1), 3, 2).sort();
  for (let z = -4; z <= 4; z += 0.25) {
    const share = Math.exp(logNormalTail(-z));
    const excess = countBelow(values, 3 + 2 * z) - count * share;
    assert.ok(
      Math.abs(excess) < 4 * Math.sqrt(count * share * (1 - share)),
      `${excess} below ${z}`,
    );
  }
});

Deno.test("batches deal every row once an epoch, in a new order", () => {
  using batches = new Batches(zeros(30, 1), 4, new Random(0));
  const dealt = Array.from({ length: 15 }, () => [...batches.nextRows()]).flat();
  const epochs = [dealt.slice(0, 30), dealt.slice(30)];
  for (const epoch of epochs) assert.deepEqual(Uint32Array.from(epoch).sort(), range(30));
  assert.notDeepEqual(epochs[0], epochs[1]);
  assert.equal(new Batches(zeros(3, 1), 4, new Random(0)).nextRows().length, 3);
});
