/**
 * The file of one detector that was fitted to a matrix. It has a model file's envelope, and a
 * format number of its own inside.
 *
 * @module
 */
import type { OptionValue } from "../detector/options.ts";
import type { ColumnScales } from "../encode/matrix.ts";
import { OddrowError } from "../errors.ts";
import { writeAtomically } from "../io/files/atomic.ts";
import { deserialise, serialise } from "./envelope.ts";

/** All that a detector has learnt from a matrix, as immutable plain data. */
export interface FittedOnMatrix {
  readonly method: string;
  /** The values that its options took. */
  readonly values: Readonly<Record<string, OptionValue>>;
  /** What its `fit` returned. */
  readonly state: unknown;
  readonly scales: ColumnScales;
  /** The rows that it learnt from. */
  readonly rows: number;
  readonly seed: number;
}

/** The newest format of a detector file. */
const FORMAT = 1;

/** Whether the data of a model file is that of a detector file. */
export function holdsDetector(data: unknown): data is FittedOnMatrix & { detectorFormat: number } {
  return data instanceof Object && "detectorFormat" in data;
}

/** Writes a detector file, whole or not at all. */
export function writeDetectorFile(path: string, fitted: FittedOnMatrix): Promise<void> {
  return writeAtomically(path, serialise({ detectorFormat: FORMAT, ...fitted }));
}

/** The detector in the bytes of a model file, or undefined if they hold a model of a table. */
export function decodeDetector(bytes: Uint8Array): FittedOnMatrix | undefined {
  const { data } = deserialise(bytes);
  if (!holdsDetector(data)) return undefined;
  const { detectorFormat, ...fitted } = data;
  if (detectorFormat <= FORMAT) return fitted;
  throw new OddrowError("It holds a detector from a newer oddrow. Upgrade oddrow.");
}
