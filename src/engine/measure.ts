/**
 * Short measurements of each kind of work, on the device in use.
 *
 * @module
 */
import { type Matrix, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";
import type { WorkKind } from "./device.ts";
import { evaluate } from "./evaluate.ts";
import { initMlp, mlp } from "./layers.ts";
import { nearestRows } from "./nearest.ts";
import { fillUniform } from "./random.ts";
import { prepare, WORKLOADS } from "./workload.ts";

/** Work that can be done in any amount: so many training steps, or rows. */
interface Trial {
  readonly least: number;
  /** About as much as one job does. */
  readonly most: number;
  /** The amount that times are quoted for. */
  readonly unit: number;
  /** Makes the inputs for an amount, and gives the work to time. */
  prepare(amount: number): () => Promise<unknown>;
}

const { sizes } = WORKLOADS[64];
/** The rows and neighbours of `knn` with a clean reference. */
const REFERENCE_ROWS = 8192, NEIGHBOURS = 3;
/** The amount of work grows by this factor until it takes long enough to time. */
const GROWTH = 4;
const ENOUGH_MS = 60;

function randomRows(rows: number): Matrix {
  const matrix = zeros(rows, sizes[0]);
  fillUniform(matrix.values, new Random(rows));
  return matrix;
}

const TRIALS: Readonly<Record<WorkKind, Trial>> = {
  training: {
    least: 2,
    most: 512,
    unit: 1,
    prepare(steps) {
      const train = prepare(WORKLOADS[64]);
      return () => train(steps);
    },
  },
  scoring: {
    least: 512,
    most: 32_768,
    unit: 1000,
    prepare(count) {
      const [weights, rows] = [initMlp("net", sizes, new Random(0)), randomRows(count)];
      return () => evaluate(weights, [rows], (params, [x]) => [mlp(params, "net", x, "relu")]);
    },
  },
  neighbours: {
    least: 32,
    most: 32_768,
    unit: 1000,
    prepare(count) {
      const [reference, queries] = [randomRows(REFERENCE_ROWS), randomRows(count)];
      return () => nearestRows(reference, queries, NEIGHBOURS);
    },
  },
};

/**
 * The milliseconds of one training step, or of scoring or finding the neighbours of 1,000 rows.
 * Each amount runs twice, since its first run may compile code and shaders.
 */
export async function measure(kind: WorkKind): Promise<number> {
  const { least, most, unit, prepare } = TRIALS[kind];
  for (let amount = least;; amount *= GROWTH) {
    const work = prepare(amount);
    const ms = Math.min(await time(work), await time(work));
    if (ms >= ENOUGH_MS || amount >= most) return Number((ms / amount * unit).toPrecision(3));
  }
}

/** The time of every kind of work. */
export async function measureDevice(): Promise<Record<WorkKind, number>> {
  return {
    training: await measure("training"),
    scoring: await measure("scoring"),
    neighbours: await measure("neighbours"),
  };
}

async function time(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}
