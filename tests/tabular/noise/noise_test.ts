import assert from "node:assert/strict";
import { resolveOptions } from "../../../src/detector/options.ts";
import { rowOf } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { takeEncoded } from "../../../src/encode/encoded.ts";
import { AGGREGATES } from "../../../src/tabular/noise/aggregate.ts";
import { noise } from "../../../src/tabular/noise/noise.ts";
import { encoded, numberFrame } from "../../support/two_oddities.ts";

Deno.test("the aggregations give the values worked by hand", () => {
  const found = Object.entries(AGGREGATES).map((
    [name, g],
  ) => [name, g(Float32Array.of(9, 1, 3, 3))]);
  assert.deepEqual(Object.fromEntries(found), { rms: 5, mean: 4, max: 9, min: 1, median: 3 });
});

for (const network of ["mlp", "resmlp"]) {
  Deno.test(`${network} measures the noise in the one cell that has any`, async () => {
    const data = encoded(numberFrame(300, 6, (row) => new Random(row).uniform()));
    const values = resolveOptions("noise", noise.options, { network, width: 32, rate: 0.01 });
    const state = await noise.fit(data, values, { seed: 0, clean: true });
    const probe = takeEncoded(data, [0]);
    probe.inputs.values.fill(0)[2] = 1.5 * state.scaling.units[2];
    const { blame } = await noise.score(state, probe);
    rowOf(blame, 0).forEach((square, input) => {
      const size = Math.sqrt(square);
      assert.ok(Math.abs(size - (input === 2 ? 1.5 : 0)) < 0.4, `input ${input} has ${size}`);
    });
  });
}
