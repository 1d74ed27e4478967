import type { Labels } from "../../detector/contract.ts";
import { OddrowError, UsageError } from "../../errors.ts";
import type { Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";

/** A table's rows, by what is known of them. Each list ascends, whatever order verdicts came in. */
export interface RowsByLabel extends Labels {
  /** The rows with no verdict. Most are normal, so a few drawn at random can stand for normal. */
  readonly pool: readonly number[];
}

/** The rows from which one member of an ensemble learns. */
export interface Examples {
  /** Anomalies first, then rows marked normal, then the `presumed` ones. */
  readonly rows: readonly number[];
  /** 1 for an anomaly, else 0. */
  readonly labels: Uint8Array;
  readonly presumed: readonly number[];
}

/** The most rows of each verdict that one member sees. If there are more, each member draws its own. */
const MAX_LABELLED = 64;

/** Sorts the rows by their `labels`, and refuses labels from which `method` cannot learn. */
export function splitByLabel(method: string, rows: number, labels?: Labels): RowsByLabel {
  if (labels === undefined || labels.anomalies.length === 0) {
    throw new UsageError(
      `The ${method} method needs at least one row labelled as an anomaly. ` +
        "Give some with --labels, or use a method that needs none, such as auto.",
    );
  }
  const [anomalies, normals] = [new Set(labels.anomalies), new Set(labels.normals)];
  if (anomalies.size >= rows) {
    throw new OddrowError(
      `Every row is labelled as an anomaly, so ${method} has nothing to compare them with. ` +
        "Add rows that are normal or unlabelled.",
    );
  }
  const all = [...range(rows)];
  return {
    anomalies: all.filter((row) => anomalies.has(row)),
    normals: all.filter((row) => normals.has(row) && !anomalies.has(row)),
    pool: all.filter((row) => !normals.has(row) && !anomalies.has(row)),
  };
}

/** Up to `count` different ones of `rows`. */
export function drawRows(rows: readonly number[], count: number, random: Random): number[] {
  return Array.from(random.sample(rows.length, count), (at) => rows[at]);
}

/**
 * The labelled rows, and up to `count` of the pool presumed normal: at most half of it, so that an
 * anomaly hiding there misleads only some members.
 */
export function drawExamples(split: RowsByLabel, count: number, random: Random): Examples {
  const { anomalies, normals, pool } = split;
  const known = drawRows(anomalies, MAX_LABELLED, random);
  const presumed = drawRows(pool, Math.min(count, Math.ceil(pool.length / 2)), random);
  const rows = [...known, ...drawRows(normals, MAX_LABELLED, random), ...presumed];
  return { rows, labels: new Uint8Array(rows.length).fill(1, 0, known.length), presumed };
}
