import { absoluteCorrelations } from "../../engine/correlation.ts";
import {
  columnOf,
  columnsOf,
  type Matrix,
  rowOf,
  takeColumns,
  takeRows,
} from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { range, sorted } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { expand, FEATURES, type FeatureScaler, fitFeatureScaler } from "../network/features.ts";

/** A field that proxy tasks may predict. */
export interface ProxyTarget {
  readonly categorical: boolean;
  /** The column of its first input: the number itself, or a category's commonest level. */
  readonly column: number;
  /** Its value in each row: a category's code, or a number. */
  readonly values: Float32Array;
  readonly ascending: Float64Array;
  /** The columns that may predict it: those of the other fields. */
  readonly candidates: readonly number[];
  /** Each column's largest absolute correlation with one of the field's own. */
  readonly relevance: Float32Array;
}

/** The part of a table from which proxy tasks are made: bounded, however large the table is. */
export interface ProxySource {
  /** For all the table's inputs. */
  readonly scaler: FeatureScaler;
  /** The input that each sampled column is. */
  readonly inputs: readonly number[];
  /** The sampled rows and columns, expanded. */
  readonly cells: Matrix;
  readonly correlation: Matrix;
  /** Empty if fewer than two fields vary. */
  readonly targets: readonly ProxyTarget[];
}

const MAX_ROWS = 2048;
const MAX_COLUMNS = 256;

/** Samples the rows and the inputs that vary among them, and measures how those correlate. */
export async function proxySource(data: Encoded, random: Random): Promise<ProxySource> {
  const rows = random.sample(data.rows, MAX_ROWS);
  const sample = takeRows(data.inputs, rows);
  const inputs = columnsOf(sample);
  const varies = (input: number): boolean => inputs[input].some((x) => x !== inputs[input][0]);
  const chosen = [...random.shuffle(range(inputs.length))].filter(varies).slice(0, MAX_COLUMNS);
  const table = takeColumns(sample, chosen);
  const correlation = await absoluteCorrelations(table);
  const codes = takeRows(data.cells, rows);

  const targets = data.fields.flatMap(({ start, width, levels }, field): ProxyTarget[] => {
    const owns = (at: number): boolean => chosen[at] >= start && chosen[at] < start + width;
    const own = [...chosen.keys()].filter(owns);
    if (own.length === 0 || own.length === chosen.length) return [];
    const values = levels > 0 ? columnOf(codes, field) : inputs[start];
    return [{
      categorical: levels > 0,
      column: own.reduce((first, at) => chosen[at] < chosen[first] ? at : first),
      values,
      ascending: sorted(values),
      candidates: [...chosen.keys()].filter((at) => !owns(at)),
      relevance: Float32Array.from(
        chosen,
        (_, at) => Math.max(...own.map((mine) => rowOf(correlation, mine)[at])),
      ),
    }];
  });
  const scaler = fitFeatureScaler(data.inputs);
  const features = chosen.flatMap((input) => [...range(FEATURES)].map((i) => input * FEATURES + i));
  return {
    scaler,
    inputs: chosen,
    cells: takeColumns(expand(scaler, sample), features),
    correlation,
    targets,
  };
}
