import assert from "node:assert/strict";
import { OddrowError, UsageError } from "../../src/errors.ts";
import { fitDensity } from "../../src/api/density.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean, sum } from "../../src/stats/summary.ts";

const PARTS = [
  { share: 0.5, centre: [-2, 0], sd: [0.5, 1] },
  { share: 0.3, centre: [2, 2], sd: [0.7, 0.4] },
  { share: 0.2, centre: [1.5, -2], sd: [0.4, 0.5] },
];

function drawMixture(count: number, seed: number): number[][] {
  const random = new Random(seed);
  return Array.from({ length: count }, () => {
    const lot = random.uniform();
    const { centre, sd } = PARTS[lot < 0.5 ? 0 : lot < 0.8 ? 1 : 2];
    return centre.map((middle, i) => middle + sd[i] * random.normal());
  });
}

function trueLogDensity([x, y]: number[]): number {
  return Math.log(sum(PARTS.map(({ share, centre, sd }) => {
    const square = ((x - centre[0]) / sd[0]) ** 2 + ((y - centre[1]) / sd[1]) ** 2;
    return share * Math.exp(-square / 2) / (2 * Math.PI * sd[0] * sd[1]);
  })));
}

const STEP = 0.125;
const TICKS = Array.from({ length: 128 }, (_, i) => (i - 63.5) * STEP);
const GRID = TICKS.flatMap((x) => TICKS.map((y) => [x, y]));

for (
  const options of [
    { architecture: "surjective" },
    { architecture: "bijective" },
    { architecture: "surjective", conditioner: "coupling" },
  ] as const
) {
  Deno.test(`a ${Object.values(options).join(" ")} flow of a Gaussian mixture`, async (t) => {
    const density = await fitDensity(drawMixture(4000, 1), { ...options, steps: 300 });

    await t.step("integrates to 1", async () => {
      const total = sum((await density.logDensity(GRID)).map(Math.exp)) * STEP ** 2;
      assert.ok(Math.abs(total - 1) < 0.005, `the integral is ${total}`);
    });

    await t.step("gives held-out rows nearly their true likelihood", async () => {
      // The best single Gaussian falls 1.15 nats short.
      const rows = drawMixture(2000, 2);
      const gap = mean(rows.map(trueLogDensity)) - mean(await density.logDensity(rows));
      assert.ok(gap > -0.01 && gap < 0.12, `it is ${gap} nats short`);
    });

    await t.step("draws rows in the mixture's shares", async () => {
      const rows = await density.sample(2000);
      const shares = [
        mean(rows.map(([x]) => Number(x < 0))),
        mean(rows.map(([x, y]) => Number(x > 0 && y > 0))),
      ];
      assert.ok(Math.abs(shares[0] - 0.5) < 0.05 && Math.abs(shares[1] - 0.3) < 0.05, `${shares}`);
      assert.ok(mean(rows.map((row) => Number(trueLogDensity(row) < -9))) < 0.03);
    });
  });
}

Deno.test("a density of one column is in that column's units, however large its offset", async () => {
  const random = new Random(3);
  const rows = Array.from({ length: 2000 }, () => Float64Array.of(1e12 + 50 * random.normal()));
  const density = await fitDensity(rows, { steps: 20 });
  const [peak, far] = await density.logDensity([[1e12], [1e300]]);
  assert.ok(Math.abs(peak + Math.log(50 * Math.sqrt(2 * Math.PI))) < 0.15, `the peak is ${peak}`);
  assert.equal(far, -Infinity);
  const drawn = (await density.sample(1000)).flat();
  assert.ok(Math.abs(mean(drawn) - 1e12) < 8 && Math.abs(deviation(drawn) - 50) < 5);
});

Deno.test("a seed settles the density and its samples", async () => {
  const draw = async (seed: number, drawSeed: number) =>
    (await fitDensity(drawMixture(100, 1), { steps: 5, seed })).sample(3, { seed: drawSeed });
  const first = await draw(1, 1);
  assert.deepEqual(await draw(1, 1), first);
  assert.notDeepEqual(await draw(2, 1), first);
  assert.notDeepEqual(await draw(1, 2), first);
});

Deno.test("bad rows and options are refused by name", async () => {
  await assert.rejects(fitDensity([[1], [2]]), /at least 3 rows/);
  await assert.rejects(fitDensity([[1, 2], [3], [4, 5]]), /rows\[1\] should hold 2 numbers/);
  await assert.rejects(fitDensity([[1], [2], [NaN]]), /rows\[2\]\[0\] is NaN/);
  await assert.rejects(fitDensity([[1], [2], [3]], { steps: 0 }), UsageError);
  const density = await fitDensity([[1], [2], [3]], { steps: 1 });
  await assert.rejects(density.logDensity([[1, 2]]), OddrowError);
  await assert.rejects(density.sample(1.5), UsageError);
  assert.deepEqual(await density.sample(0), []);
  assert.equal((await density.logDensity([])).length, 0);
});

Deno.test("a signal stops the fit", async () => {
  const signal = AbortSignal.abort(new Error("enough"));
  await assert.rejects(fitDensity(drawMixture(100, 1), { signal }), /enough/);
});
