import assert from "node:assert/strict";
import { fuzz, TARGETS } from "../../scripts/fuzz/run.ts";

for (const name of Object.keys(TARGETS)) {
  Deno.test(`fuzzing ${name}: what is cut and altered gives a right result or a clear error`, async () => {
    const { read, refused, faults } = await fuzz(name, 0);
    assert.deepEqual(faults, []);
    assert(read + refused >= 30);
  });
}
