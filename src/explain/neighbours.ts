/**
 * The ordinary rows that show what a suspect cell should have held.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { type Baseline, forecaster } from "../encode/baseline/baseline.ts";
import { seriesColumn } from "../encode/baseline/series.ts";
import type { Encoded } from "../encode/encoded.ts";
import { encoding } from "../encode/encoder.ts";
import type { Column, Frame, NumberColumn } from "../schema/frame.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { Random } from "../stats/random.ts";
import { descendingOrder } from "../stats/summary.ts";
import type { Work } from "../work.ts";
import { type Described, predictorsOf } from "./reasons/facts.ts";

const NEIGHBOURS = 3;
/** The most ordinary rows, and the most of their cells, among which neighbours are sought. */
const CANDIDATES = { rows: 10_000, cells: 400_000 };
/** What all the other fields weigh together, where each that predicts the suspect weighs 1. */
const OTHERS_WEIGHT = 0.25;
/** In a series, this many rows of time count as much as one standard deviation of expected level. */
const ROWS_A_SPREAD = 5;

/** By candidate, its weighted distance from the first row of `query`. A field adds at most 1. */
function distances(query: Encoded, candidates: Encoded, weights: readonly number[]): Float64Array {
  const { fields, cells: { values: wanted } } = query;
  const { values } = candidates.cells;
  return new Float64Array(candidates.rows).map((_, row) => {
    let distance = 0;
    for (let field = 0, at = row * fields.length; field < fields.length; field++, at++) {
      if (Object.is(values[at], wanted[field])) continue;
      const gap = Math.abs(values[at] - wanted[field]);
      const apart = fields[field].levels > 0 || Number.isNaN(gap) ? 1 : gap / (1 + gap);
      distance += weights[field] * apart;
    }
    return distance;
  });
}

/** `rows`, from the smallest of their `distances` to the largest. */
function nearestFirst(rows: Uint32Array, distances: ArrayLike<number>): Uint32Array {
  return descendingOrder(Float64Array.from(distances, (distance) => -distance)).map((i) => rows[i]);
}

/** Finds neighbours among the `ordinary` rows of a table. It keeps what it has read. */
export class Neighbours {
  readonly #columns = new Map<number, Column>();
  #sample?: { rows: Uint32Array; data: Encoded };

  constructor(
    private readonly table: Table,
    private readonly fitted: Described,
    private readonly ordinary: Uint32Array,
  ) {}

  /** The ordinary rows nearest to `row` in the fields that explain the column named `suspect`. */
  *of(row: number, suspect: string): Work<number[]> {
    const { fields, features } = this.fitted.encoder;
    const own = [...fields.keys()].filter((field) => fields[field].name === suspect);
    const baseline = own.map((field) => features[field].baseline).find(Boolean);
    const series = baseline && (yield* this.#series(row, baseline));
    if (series?.length && baseline?.time !== undefined) return [...series.subarray(0, NEIGHBOURS)];

    const { rows, data } = series?.length
      ? yield* this.#encoded(series)
      : this.#sample ??= yield* this.#encoded(this.ordinary);
    const predictors = new Set(own.flatMap((field) => predictorsOf(this.fitted, field)));
    const weights = fields.map((_, field) =>
      own.includes(field) ? 0 : predictors.has(field) ? 1 : OTHERS_WEIGHT / fields.length
    );
    const query = yield* this.#encoded(Uint32Array.of(row));
    const nearest = nearestFirst(rows, distances(query.data, data, weights));
    return [...nearest.filter((other) => other !== row).subarray(0, NEIGHBOURS)];
  }

  /** As many of `all` as may be candidates, as detectors see them. */
  *#encoded(all: Uint32Array): Work<{ rows: Uint32Array; data: Encoded }> {
    const { encoder, specs } = this.fitted;
    const size = Math.min(CANDIDATES.rows, Math.ceil(CANDIDATES.cells / specs.length));
    const rows = new Random(0).sample(all.length, size).map((at) => all[at]).sort();
    return { rows, data: yield* encoding(encoder, yield* readingFrame(this.table, specs, rows)) };
  }

  /** The other ordinary rows of a row's series; over time, those near it and alike in season first. */
  *#series(row: number, baseline: Baseline): Work<Uint32Array> {
    const { keys, time } = baseline;
    const frame = yield* this.#axes(time === undefined ? keys : [...keys, time]);
    const { codes } = seriesColumn(frame, keys);
    const rows = this.ordinary.filter((other) => other !== row && codes[other] === codes[row]);
    if (time === undefined) return rows;
    const { values } = frame.columns[time] as NumberColumn;
    const apart = Float64Array.from(rows, (other) => Math.abs(values[other] - values[row]));
    const near = nearestFirst(rows, apart.map((gap) => Number.isNaN(gap) ? Number.MAX_VALUE : gap));
    const forecast = forecaster(baseline, frame);
    const { level, spread } = forecast(row);
    const unlike = Array.from(
      near.subarray(0, CANDIDATES.rows),
      (other, place) => Math.abs(forecast(other).level - level) / spread + place / ROWS_A_SPREAD,
    );
    return nearestFirst(near, unlike);
  }

  /** A frame of all the table's rows, which holds only the `wanted` columns. */
  *#axes(wanted: readonly number[]): Work<Frame> {
    const columns: Column[] = [];
    for (const index of wanted) {
      columns[index] = this.#columns.get(index) ??
        (yield* readingFrame(this.table, [this.fitted.specs[index]])).columns[0];
      this.#columns.set(index, columns[index]);
    }
    return { rows: this.table.numRows, columns };
  }
}
