import assert from "node:assert/strict";
import { resolveOptions } from "../../../src/detector/options.ts";
import { evaluate } from "../../../src/engine/evaluate.ts";
import { columnOf } from "../../../src/stats/matrix.ts";
import { rescale } from "../../../src/stats/scaling.ts";
import { mean } from "../../../src/stats/summary.ts";
import { miaead } from "../../../src/tabular/mivae/miaead.ts";
import { mivae } from "../../../src/tabular/mivae/mivae.ts";
import { squaredErrors, subEncode } from "../../../src/tabular/mivae/network.ts";
import { infer, klDivergence } from "../../../src/tabular/mivae/variational.ts";
import { assertClose } from "../../engine/support/compare.ts";
import { encoded, numberFrame } from "../../support/two_oddities.ts";

const data = encoded(numberFrame(30, 4, (row, column) => Math.sin(row * (column + 1))));

function fit(detector, given, onProgress?) {
  const set = { groups: "one:x0;three:x1+x2+x3", width: 16, ...given };
  const values = resolveOptions(detector.name, detector.options, set);
  return detector.fit(data, values, { seed: 0, clean: true, onProgress });
}

const outputsOf = ({ weights, scaling }, run) =>
  evaluate(weights, [rescale(scaling, data.inputs)], (params, [x]) => run(params, x));

Deno.test("MIAEAD minimises the sum of its groups' mean errors, and scores by their β", async () => {
  // All rows fit in one batch, and at rate 0 the weights stay those that the loss was taken at.
  const losses: number[] = [];
  const state = await fit(miaead, { steps: 1, rate: 0 }, ({ loss }) => losses.push(loss));
  const [errors] = await outputsOf(
    state,
    (params, x) => [squaredErrors(params, x, subEncode(params, x))],
  );
  const [one, a, b, c] = [0, 1, 2, 3].map((input) => columnOf(errors, input));
  const three = a.map((error, row) => (error + b[row] + c[row]) / 3);
  assertClose(losses, [mean(one) + mean(three)]);
  const usual = (mean(one) + mean(three)) / 2;
  const wanted = one.map((error, row) => (mean(one) * error + mean(three) * three[row]) / usual);
  assertClose((await miaead.score(state, data)).scores, wanted);
});

for (const detector of [mivae, miaead]) {
  Deno.test(`after training, ${detector.name}'s sub-encoders still read one group each`, async () => {
    const { weights } = await fit(detector, { steps: 10 });
    const { shape: [, units], values } = weights["encoder/0/weight"];
    for (let unit = 0; unit < units; unit++) {
      const read = [0, 1, 2, 3].map((input) => Number(values[input * units + unit] !== 0)).join("");
      assert.match(read, /^(1000|0111)$/);
    }
  });
}

Deno.test("MIVAE's KL weight pulls the posterior to the prior, and its draws narrow it", async () => {
  const posteriorAt = async (kl: number) => {
    const outputs = await outputsOf(await fit(mivae, { steps: 150, kl }), (params, x) => {
      const posterior = infer(params, x);
      return [klDivergence(posterior), posterior.deviation];
    });
    return outputs.map(({ values }) => mean(values));
  };
  const [[loose, deviation], [tight]] = [await posteriorAt(0.05), await posteriorAt(100)];
  assert.ok(loose > 2 && tight < 0.05, `the divergences are ${loose} and ${tight}`);
  assert.ok(deviation < 0.5, `the deviation is ${deviation}`);
});
