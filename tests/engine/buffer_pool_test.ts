import assert from "node:assert/strict";
import * as fc from "fast-check";
import { BufferPool } from "../../src/engine/gpu/buffer_pool.ts";
import { sum } from "../../src/stats/summary.ts";

/** A pool on a device that only keeps the set of its live buffers. */
function fakePool() {
  const live = new Set<GPUBuffer>();
  const pool = new BufferPool({
    createBuffer({ size, usage }) {
      const buffer = { size, usage, destroy: () => assert.ok(live.delete(buffer)) } as GPUBuffer;
      live.add(buffer);
      return buffer;
    },
  });
  return { pool, live };
}

const bytesOf = (buffers: Iterable<GPUBuffer>) => sum([...buffers].map(({ size }) => size));

Deno.test("a pool lends each buffer once, and holds at most twice the peak in use", () => {
  const call = fc.record({ release: fc.boolean(), size: fc.integer({ min: 1, max: 9 }) });
  fc.assert(
    fc.property(fc.array(call, { minLength: 60, maxLength: 200 }), (calls) => {
      const { pool, live } = fakePool();
      const used: GPUBuffer[] = [];
      let peak = 0;
      calls.forEach(({ release, size }, i) => {
        if (release && used.length > 0) pool.releaseBuffer(used.splice(size % used.length, 1)[0]);
        else {
          const buffer = pool.acquireBuffer(size, i % 2);
          assert.deepEqual([buffer.size, buffer.usage, used.includes(buffer)], [
            size,
            i % 2,
            false,
          ]);
          used.push(buffer);
        }
        peak = Math.max(peak, bytesOf(used));
        assert.ok(used.every((buffer) => live.has(buffer)));
        assert.ok(bytesOf(live) <= 2 * peak);
      });
    }),
    { seed: 1 },
  );
});

Deno.test("a pool reuses its buffers, but keeps no more than 256 MiB idle", () => {
  const { pool, live } = fakePool();
  const large = Array.from({ length: 10 }, () => pool.acquireBuffer(2 ** 26, 1));
  large.forEach((buffer) => pool.releaseBuffer(buffer));
  assert.equal(bytesOf(live), 2 ** 28);
  assert.equal(pool.acquireBuffer(2 ** 26, 1), large.at(-1));
});
