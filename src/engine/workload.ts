import { Random } from "../stats/random.ts";
import { Batches } from "./batches.ts";
import { initMlp, mlp, squaredError } from "./layers.ts";
import { fillNormal } from "./random.ts";
import { constant } from "./schedules.ts";
import { train } from "./train.ts";

/** A speed benchmark: a ReLU perceptron that learns, with Adam, to rebuild random rows. */
export interface Workload {
  /** The sizes of its layers, inputs first. */
  readonly sizes: readonly number[];
  readonly batch: number;
  readonly rows: number;
}

/** The two perceptrons that speed is quoted for, by width. */
export const WORKLOADS: Readonly<Record<64 | 256, Workload>> = {
  64: { sizes: [32, 64, 64, 64, 32], batch: 512, rows: 4096 },
  256: { sizes: [168, 256, 256, 256, 168], batch: 512, rows: 4096 },
};

/** Makes a workload's table and weights. The result trains it for some steps, on the device. */
export function prepare({ sizes, batch, rows }: Workload): (steps: number) => Promise<void> {
  const random = new Random(0);
  const [columns] = sizes;
  const table = { rows, columns, values: fillNormal(new Float32Array(rows * columns), random) };
  const weights = initMlp("net", sizes, random);
  return async (steps) => {
    using batches = new Batches(table, batch, random);
    await train({
      weights,
      steps,
      optimizer: { rate: constant(1e-3) },
      loss(params) {
        const x = batches.next();
        return squaredError(mlp(params, "net", x, "relu"), x);
      },
    });
  };
}
