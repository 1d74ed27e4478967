/**
 * What a model keeps of the batches that it has been adapted to, so that it can be adapted again.
 *
 * @module
 */
import type { Labels } from "../../detector/contract.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { stackRows } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";

/** Rows that a model has been shown. Every array has an entry for each. */
export interface SeenRows {
  readonly data: Encoded;
  /** A hash of the row's whole batch. */
  readonly batches: Uint32Array;
  /** 1 for a confirmed anomaly, −1 for a row confirmed as normal, and otherwise 0. */
  readonly verdicts: Int8Array;
  /** The scores of the model as it was fitted, and by member, its own. */
  readonly scores: Float64Array;
  readonly raw: readonly Float32Array[];
}

/** The parts of a fitted model that adapting replaces. Its members stay first in the list. */
export interface BaseModel {
  readonly weights: readonly number[];
  readonly clean: boolean;
  readonly calibration: Float64Array;
  readonly fence: number;
}

/** A model's history of adaptation. */
export interface Exposure {
  readonly base: BaseModel;
  readonly seen: SeenRows;
}

/** The most rows and inputs that are kept. */
const KEPT = { rows: 20_000, inputs: 2_000_000 };

function take(seen: SeenRows, rows: Uint32Array): SeenRows {
  return {
    data: takeEncoded(seen.data, rows),
    batches: rows.map((row) => seen.batches[row]),
    verdicts: Int8Array.from(rows, (row) => seen.verdicts[row]),
    scores: Float64Array.from(rows, (row) => seen.scores[row]),
    raw: seen.raw.map((own) => Float32Array.from(rows, (row) => own[row])),
  };
}

function join<T extends Float32Array | Float64Array | Int8Array | Uint32Array>(a: T, b: T): T {
  const joined = new (a.constructor as new (length: number) => T)(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

function append(a: SeenRows, b: SeenRows): SeenRows {
  const [inputs, cells] = [
    stackRows(a.data.inputs, b.data.inputs),
    stackRows(a.data.cells, b.data.cells),
  ];
  return {
    data: { ...a.data, rows: inputs.rows, inputs, cells },
    batches: join(a.batches, b.batches),
    verdicts: join(a.verdicts, b.verdicts),
    scores: join(a.scores, b.scores),
    raw: a.raw.map((own, member) => join(own, b.raw[member])),
  };
}

/** The most rows that are kept of a table with so many inputs. */
export function mostSeenRows(inputs: number): number {
  return Math.min(KEPT.rows, Math.ceil(KEPT.inputs / inputs));
}

/**
 * Adds a batch, in place of any earlier copy of it. Past the limit, random rows are dropped, but
 * never one with a verdict.
 */
export function withBatch(seen: SeenRows | undefined, batch: SeenRows, random: Random): SeenRows {
  if (seen === undefined) return batch;
  const earlier = range(seen.data.rows).filter((row) => seen.batches[row] !== batch.batches[0]);
  const all = append(take(seen, earlier), batch);
  const excess = all.data.rows - mostSeenRows(all.data.inputs.columns);
  if (excess <= 0) return all;
  const unjudged = range(all.data.rows).filter((row) => all.verdicts[row] === 0);
  const dropped = new Set(random.shuffle(unjudged).subarray(0, excess));
  return take(all, range(all.data.rows).filter((row) => !dropped.has(row)));
}

/** The verdicts on some rows, as lists. */
export function verdictsOf({ verdicts }: Pick<SeenRows, "verdicts">): Labels {
  const rows = [...range(verdicts.length)];
  return {
    anomalies: rows.filter((row) => verdicts[row] > 0),
    normals: rows.filter((row) => verdicts[row] < 0),
  };
}
