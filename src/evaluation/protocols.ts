/**
 * The ways to put a table whose anomalies are known to a method.
 *
 * @module
 */
import { OddrowError } from "../errors.ts";
import type { Random } from "../stats/random.ts";
import { range } from "../stats/summary.ts";

/**
 * `dirty` learns from the whole table and ranks it. `clean` learns from half of the normal rows, and
 * ranks the rest. `few` learns from 70% of the rows, a few anomalies labelled, and ranks the rest.
 */
export type Protocol = "dirty" | "clean" | "few";

/** Every protocol. */
export const PROTOCOLS: readonly Protocol[] = ["dirty", "clean", "few"];

/** By row: 1 for an anomaly, 0 for a normal row, and {@link UNKNOWN} for any other. */
export type Truth = Int8Array;

/** The truth of a row that counts as neither kind. */
export const UNKNOWN = -1;

/** The rows that a method learns from, and those that it then scores. Each list ascends. */
export interface Split {
  readonly training: Uint32Array;
  readonly test: Uint32Array;
  /** The anomalies that it is told of, as places in `training`. */
  readonly labelled: readonly number[];
}

/** The share of the normal rows, and of the anomalies, that each protocol trains on. */
const TRAINING_SHARES = { clean: [0.5, 0], few: [0.7, 0.7] };

/** Draws one split. Each kind of row is drawn apart, so the test rows always hold both. */
export function drawSplit(protocol: Protocol, truth: Truth, shots: number, random: Random): Split {
  const rows = range(truth.length);
  if (protocol === "dirty") return { training: rows, test: rows, labelled: [] };
  const [normals, anomalies] = TRAINING_SHARES[protocol].map((share, kind) => {
    const own = random.shuffle(rows.filter((row) => truth[row] === kind));
    return own.subarray(0, Math.min(Math.round(share * own.length), own.length - 1));
  });
  if (protocol === "few" && anomalies.length === 0) {
    throw new OddrowError(
      "The few protocol takes at least 2 anomalies: one to label, one to find.",
    );
  }
  const [drawn, told] = [
    new Set([...normals, ...anomalies]),
    new Set(anomalies.subarray(0, shots)),
  ];
  const training = rows.filter((row) => drawn.has(row));
  return {
    training,
    test: rows.filter((row) => !drawn.has(row)),
    labelled: [...range(training.length)].filter((place) => told.has(training[place])),
  };
}
