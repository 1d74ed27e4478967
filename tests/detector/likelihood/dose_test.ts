import assert from "node:assert/strict";
import { doseScores, fitDose } from "../../../src/detector/likelihood/dose.ts";
import { columnOf } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { deviation, mean } from "../../../src/stats/summary.ts";
import { assertClose, drawRows } from "../../flows/support.ts";

const random = new Random(1);
const training = drawRows(500, () => [random.normal(), 7, Math.exp(random.normal() / 2)]);

function logKernelDensity(column: number, value: number): number {
  const values = [...columnOf(training, column)];
  const bandwidth = deviation(values) * values.length ** -0.2;
  const kernels = values.map((centre) => Math.exp(-(((value - centre) / bandwidth) ** 2) / 2));
  return Math.log(mean(kernels) / (bandwidth * Math.sqrt(2 * Math.PI)));
}

Deno.test("DoSE adds up the plain kernel densities of the statistics that vary", () => {
  const points = [[0, 7, 1], [-2, 100, 0.3], [1.5, 7, 3], [5, 7, -0.5]];
  assertClose(
    doseScores(fitDose(training), drawRows(points.length, (row) => points[row])),
    points.map(([a, , c]) => -logKernelDensity(0, a) - logKernelDensity(2, c)),
    0.02,
  );
});

Deno.test("DoSE keeps the order of rows far past where a density underflows", () => {
  const scores = doseScores(fitDose(training), drawRows(8, (row) => [-(10 ** (row + 1)), 7, 1]));
  assert.ok(scores.every((score, row) => Number.isFinite(score) && score > (scores[row - 1] ?? 0)));
});
