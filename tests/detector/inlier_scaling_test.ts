import { inlierScaling, rescaleInputs } from "../../src/detector/inlier_scaling.ts";
import { columnOf } from "../../src/stats/matrix.ts";
import { assertClose } from "../engine/support/compare.ts";
import { rawNumbers } from "../support/raw_numbers.ts";

/** The input at `input` of each row, once scaled. */
function scaled(values: number[], limits?: [number, number], input = 0) {
  const data = rawNumbers(values.map((value) => [value]), [limits]);
  return columnOf(rescaleInputs(inlierScaling(data), data.inputs), input);
}

Deno.test("a number's unit is a quarter of its range", () => {
  assertClose(scaled([-2, 0, 1, 6]), [-1, 0, 0.5, 3]);
});

Deno.test("outliers set no unit, and count double beyond the last inlier", () => {
  assertClose(scaled([-9, -2, 0, 1, 6, 10], [-7, 7]), [-1 - 2 * 7, -1, 0, 0.5, 3, 3 + 2 * 4]);
});

Deno.test("the two values of a flag are as far apart as a gap is from a value", () => {
  assertClose(scaled([0, 0, 7]), [0, 0, 1.5]);
  assertClose(scaled([0, NaN, 7], undefined, 1), [0, 1.5, 0]);
});

Deno.test("a constant keeps its unit", () => {
  assertClose(scaled([3, 3, 3]), [3, 3, 3]);
});
