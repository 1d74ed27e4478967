import assert from "node:assert/strict";
import {
  blasFor,
  openBlas,
  passesSelfCheck,
  systemBlas,
  withBlas,
} from "../../src/engine/cpu/blas.ts";
import { dense } from "../../src/engine/layers.ts";
import { tf } from "../../src/engine/tf.ts";
import { assertAgrees } from "./support/compare.ts";

const blas = systemBlas();

function testWithBlas(name: string, fn: () => void | Promise<void>) {
  Deno.test({ name: blas ? name : `${name} (skipped: no BLAS here)`, ignore: !blas, fn });
}

Deno.test("a library that is absent, or is no BLAS, is passed over", () => {
  assert.equal(openBlas("libnothing-of-the-kind.so"), null);
  assert.equal(openBlas("libm.so.6"), null);
});

testWithBlas("the self-check refuses a library that ignores a transpose", () => {
  assert.ok(passesSelfCheck(blas!));
  const multiply: NonNullable<typeof blas>["multiply"] = (product, ...rest) =>
    blas!.multiply({ ...product, transposeB: false }, ...rest);
  assert.ok(!passesSelfCheck({ name: "faulty", multiply }));
});

testWithBlas(
  "BLAS serves only where it is allowed, and agrees with the plain backend",
  async () => {
    const product = { m: 67, n: 35, k: 41, transposeA: false, transposeB: false };
    assert.deepEqual([withBlas(() => blasFor(product)), blasFor(product)], [blas, null]);
    await assertAgrees(
      (x, w, b) =>
        withBlas(() => {
          const y = dense(x, w, b, "leakyRelu");
          return [
            y,
            tf.matMul(y, w, false, true),
            tf.matMul(x, y, true),
            tf.matMul(w, x, true, true),
          ];
        }),
      [[67, 41], [41, 35], [35]],
      1e-4,
    );
  },
);
