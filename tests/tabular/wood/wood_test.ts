import assert from "node:assert/strict";
import { fit } from "../../../mod.ts";
import { tf } from "../../../src/engine/tf.ts";
import { rankingQuality } from "../../../src/stats/metrics.ts";
import { mean, sum } from "../../../src/stats/summary.ts";
import { COSTS, exactDistance, woodLoss } from "../../../src/tabular/wood/loss.ts";
import { assertNear, normalRows } from "../../generative/support.ts";
import { valueOf } from "../../support/gradients.ts";

const PLACES = { a: -5, b: 0, c: 5, unknown: -5 };

/**
 * Rows of the given classes, in turn. `x` tells the known classes apart, and each has rows at both
 * ends of `y`. The unknown class lies between the two halves of `a`, where a classifier is sure.
 */
function blobs(rows: number, kinds: (keyof typeof PLACES)[], seed: number) {
  return normalRows(rows, 3, seed).map(([x, y, side], row) => {
    const kind = kinds[row % kinds.length];
    const end = kind === "unknown" ? 0 : 5 * Math.sign(side);
    return { kind, x: PLACES[kind] + x / 2, y: end + y / 2 };
  });
}

const KNOWN = blobs(300, ["a", "b", "c"], 1);

/** The AUROC for rows of the unknown class, though they claim a known one. */
async function aurocOf(table: object[], given: object, labels?: object[]) {
  const set = Object.entries({ width: 24, steps: 250, rate: 0.02, ...given })
    .map(([name, value]) => [`wood.${name}`, value]);
  const options = { method: "wood", context: ["kind"], set: Object.fromEntries(set), labels };
  using model = await fit(table, { ...options, clean: !labels, ignoreProblems: ["all"] });
  const rows = blobs(200, ["a", "b", "c", "unknown"], 2);
  const scored = await model.score(rows.map((row) => ({ ...row, kind: "a" })));
  const truth = rows.map(({ kind }) => +(kind === "unknown"));
  return rankingQuality(scored.getChild("anomaly_score")!.toArray(), truth).auroc;
}

Deno.test("the loss is cross-entropy less β times the cheapest transport, under both costs", async () => {
  const [normal, outliers] = [normalRows(3, 3, 1), normalRows(4, 3, 2)];
  const softmax = (row: number[]) => row.map((logit) => Math.exp(logit) / sum(row.map(Math.exp)));
  const entropy = -mean(normal.map((row, own) => Math.log(softmax(row)[own])));
  for (const cost of COSTS) {
    // All the mass of class i moves to k, at the price in the paper's eq. 10 or 11.
    const distances = outliers.map(softmax).map((f) =>
      Math.min(
        ...f.map((_, k) =>
          sum(f.map((mass, i) => mass * (cost === "binary" ? +(i !== k) : 1 - mass)))
        ),
      )
    );
    assertNear(outliers.map((row) => exactDistance(Float32Array.from(row), cost)), distances);
    const loss = () =>
      woodLoss(tf.tensor2d(normal), tf.eye(3), tf.tensor2d(outliers), { beta: 2, cost });
    assertNear(await valueOf({}, loss), entropy - 2 * mean(distances));
  }
});

Deno.test("outliers in training are what finds a class that was never seen", async () => {
  const [without, exposed] = [await aurocOf(KNOWN, { beta: 0 }), await aurocOf(KNOWN, {})];
  assert.ok(exposed > 0.65 && without < 0.4, `${without} and ${exposed}`);
});

Deno.test("labelled anomalies are trained against", async () => {
  const labels = [1, 2, 3].map((row) => ({ source_row: row, verdict: "anomaly" }));
  const only = { synthetic: false };
  const near = blobs(3, ["unknown"], 3).map((row) => ({ ...row, kind: "a" }));
  const elsewhere = near.map((row) => ({ ...row, x: -row.x }));
  const [told, misled] = [
    await aurocOf([...near, ...KNOWN], only, labels),
    await aurocOf([...elsewhere, ...KNOWN], only, labels),
  ];
  assert.ok(told > 0.98 && misled < 0.85, `${told} and ${misled}`);
});

Deno.test("without classes, it says what it needs", async () => {
  await assert.rejects(fit(KNOWN, { method: "wood" }), /needs a category column.*--context/);
  await assert.rejects(
    fit(blobs(100, ["a"], 1), { method: "wood", context: ["kind"] }),
    /at least 2 classes.*"kind" has 1/,
  );
});
