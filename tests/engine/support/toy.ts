import { Batches } from "../../../src/engine/batches.ts";
import { initMlp, mlp, squaredError } from "../../../src/engine/layers.ts";
import { fillNormal } from "../../../src/engine/random.ts";
import { oneCycle } from "../../../src/engine/schedules.ts";
import { train, type Training } from "../../../src/engine/train.ts";
import type { Weights } from "../../../src/engine/weights.ts";
import type { Matrix } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";

/** A matrix of standard normal numbers. */
export function normalMatrix(rows: number, columns: number, seed = 0): Matrix {
  return { rows, columns, values: fillNormal(new Float32Array(rows * columns), new Random(seed)) };
}

/** Trains a small autoencoder, `net`, on five normal columns. */
export async function fitToy(
  { seed = 0, ...rest }: { seed?: number } & Partial<Training> = {},
): Promise<Weights> {
  const random = new Random(seed);
  using batches = new Batches(normalMatrix(300, 5), 64, random);
  return await train({
    weights: initMlp("net", [5, 33, 5], random),
    steps: 40,
    optimizer: { rate: oneCycle(0.05) },
    loss(params) {
      const x = batches.next();
      return squaredError(mlp(params, "net", x, "relu"), x);
    },
    ...rest,
  });
}
