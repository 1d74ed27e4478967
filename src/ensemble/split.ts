import type { Labels } from "../detector/contract.ts";
import { OddrowError } from "../errors.ts";
import type { Random } from "../stats/random.ts";
import { clamp } from "../stats/summary.ts";
import { counted } from "../text/numbers.ts";

/** The rows of a training table that a fit uses. Each list is in random order. */
export interface Split {
  /** The rows that members learn from. */
  readonly training: Uint32Array;
  /** The verdicts, as places in `training`. */
  readonly labels: Labels;
  /** The rows that p-values count: clean rows that no member saw, or else some training rows. */
  readonly calibration: Uint32Array;
}

/** The fewest rows that a detector can learn from. */
export const LEAST_ROWS = 3;
/** More rows than this no longer improve a model; a wide table gets fewer, down to the least. */
const TRAINING = { rows: 20_000, cells: 4_000_000, least: 2000 };
/** A table that is ranked against itself is calibrated on up to this many of its rows. */
const DIRTY_CALIBRATION = 5000;
/** The clean rows that are held out unless a guarantee needs more, and the limit. */
const HELD_OUT = { share: 0.1, rows: 5000, mostRows: 100_000 };

/** What a rule for flags wants held out: so many rows, if that is no more than a share of all. */
export interface Need {
  readonly rows: number;
  readonly share: number;
}

/** Refuses a table that is too short to learn from. */
export function checkRowCount(rows: number, clean = false): void {
  if (rows >= LEAST_ROWS) return;
  throw new OddrowError(
    `Cannot learn from ${
      counted(rows, clean ? "clean row" : "row")
    }: too few. It takes at least ${LEAST_ROWS}.`,
  );
}

function trainingRows(columns: number): number {
  return clamp(Math.floor(TRAINING.cells / columns), TRAINING.least, TRAINING.rows);
}

/** Splits clean rows, holding some out for calibration. */
export function splitClean(rows: number, columns: number, need: Need, random: Random): Split {
  const most = Math.min(Math.floor(rows * need.share), HELD_OUT.mostRows);
  const usual = Math.min(Math.ceil(rows * HELD_OUT.share), HELD_OUT.rows);
  const wanted = need.rows === Infinity ? most : Math.max(usual, need.rows <= most ? need.rows : 0);
  const held = Math.min(wanted, rows - LEAST_ROWS);
  const drawn = random.sample(rows, held + trainingRows(columns));
  return {
    training: drawn.subarray(held),
    labels: { anomalies: [], normals: [] },
    calibration: drawn.subarray(0, held),
  };
}

/** Samples a table that may hold anomalies. Labelled rows are in the sample, as far as they fit. */
export function splitDirty(rows: number, columns: number, labels: Labels, random: Random): Split {
  const size = trainingRows(columns);
  const [anomalies, normals] = [labels.anomalies, labels.normals].map((judged) =>
    Array.from(random.sample(judged.length, size), (at) => judged[at])
  );
  const drawn = random.sample(rows, size);
  const training = Uint32Array.from(new Set([...drawn, ...anomalies, ...normals]));
  const [isAnomaly, isNormal] = [new Set(labels.anomalies), new Set(labels.normals)];
  const places = [...training.keys()];
  const unsuspected = drawn.filter((row) => !isAnomaly.has(row));
  return {
    training,
    labels: {
      anomalies: places.filter((at) => isAnomaly.has(training[at])),
      normals: places.filter((at) => isNormal.has(training[at])),
    },
    calibration: unsuspected.subarray(0, DIRTY_CALIBRATION),
  };
}
