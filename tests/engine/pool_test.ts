import assert from "node:assert/strict";
import { DeviceError } from "../../src/engine/device_error.ts";
import { Pool } from "../../src/engine/pool.ts";
import { OddrowError, UsageError } from "../../src/errors.ts";
import { jobs } from "./support/jobs.ts";

const open = (size: number) =>
  new Pool<typeof jobs>(new URL("./support/jobs.ts", import.meta.url), { size });

for (const size of [0, 2]) {
  Deno.test(`a pool of ${size} passes on progress and results`, async () => {
    using pool = open(size);
    const seen: number[] = [];
    const result = await pool.run("count", 3, { onProgress: (i) => seen.push(i) });
    assert.deepEqual([result, seen], [Float32Array.of(3), [1, 2, 3]]);
  });

  Deno.test(`a pool of ${size} keeps the class of an error, and carries on`, async () => {
    using pool = open(size);
    await assert.rejects(pool.run("fail", "usage"), UsageError);
    await assert.rejects(pool.run("fail", "data"), OddrowError);
    await assert.rejects(pool.run("fail", "device"), DeviceError);
    await assert.rejects(pool.run("fail", "bug"), { name: "RangeError", message: "a bug fault" });
    assert.deepEqual(await pool.run("count", 1), Float32Array.of(1));
  });

  Deno.test(`a pool of ${size} uses that many other threads`, async () => {
    using pool = open(size);
    pool.warm();
    const threads = await Promise.all([1, 2, 3, 4, 5].map(() => pool.run("thread", undefined)));
    assert.equal(new Set(threads).difference(new Set([jobs.thread()])).size, size);
  });
}

Deno.test("trained weights do not depend on the number of workers", async () => {
  const fit = async (size: number) => {
    using pool = open(size);
    return await Promise.all([1, 2, 3].map((seed) => pool.run("fit", seed)));
  };
  assert.deepEqual(await fit(2), await fit(0));
});

Deno.test("an abort stops a job that never yields, and spares the jobs behind it", async () => {
  using pool = open(1);
  const stop = new AbortController();
  const run = { signal: stop.signal, onProgress: () => stop.abort(new Error("enough")) };
  const stopped = [pool.run("spin", null, run), pool.run("spin", null, run)];
  const spared = pool.run("count", 2);
  await Promise.all(stopped.map((job) => assert.rejects(job, /enough/)));
  assert.deepEqual(await spared, Float32Array.of(2));
});

Deno.test("a worker that crashes fails its job and is replaced", async () => {
  using pool = open(1);
  await assert.rejects(pool.run("crash", undefined), /stray/);
  assert.deepEqual(await pool.run("count", 1), Float32Array.of(1));
});

Deno.test("disposing rejects running, waiting and later jobs", async () => {
  const pool = open(1);
  const running = pool.run("spin", null, { onProgress: () => pool[Symbol.dispose]() });
  const aborted = (job: Promise<unknown>) => assert.rejects(job, { name: "AbortError" });
  await Promise.all([running, pool.run("count", 1)].map(aborted));
  await aborted(pool.run("count", 1));
});

Deno.test("a shared value goes to a worker once, and again to the worker that replaces it", async () => {
  using pool = open(1);
  const [a, b, plain] = [{ name: "a" }, { name: "b" }, { name: "plain" }];
  pool.share(a);
  pool.share(b);
  const meet = async (...models: typeof a[]) =>
    (await Promise.all(models.map((model) => pool.run("meet", { model })))).join(" ");
  assert.equal(
    await meet(a, a, plain, plain, a, b, b),
    "a,false a,true plain,false plain,false a,true b,false b,true",
  );
  const controller = new AbortController();
  await assert.rejects(
    pool.run("spin", null, { signal: controller.signal, onProgress: () => controller.abort() }),
  );
  assert.equal(await meet(b, b), "b,false b,true");
});
