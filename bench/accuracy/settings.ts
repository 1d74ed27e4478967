import type { Table } from "apache-arrow";
import { fit, rank, type ScanOptions } from "../../mod.ts";
import { range } from "../../src/stats/summary.ts";
import { cellTexts, takeTableRows } from "../../src/io/rows.ts";

/** A table whose anomalies are known. */
export interface Labelled {
  /** Its columns, without the label. */
  readonly table: Table;
  /** By row, 1 for an anomaly. */
  readonly truth: Uint8Array;
}

/** Which rows a method learns from, and which it is judged on. */
export interface Trial {
  readonly learnt: Uint32Array;
  readonly judged: Uint32Array;
  /** The anomalies that it is told of. */
  readonly told: Uint32Array;
}

const NONE = new Uint32Array();

/** The three ways to put a labelled table to a method. */
export const SETTINGS = {
  /** The whole table, with no labels. */
  dirty: (truth: Uint8Array): Trial => ({ learnt: NONE, judged: range(truth.length), told: NONE }),
  /** The first half of the normal rows to learn from, and all the rest to judge. */
  clean(truth: Uint8Array): Trial {
    const normals = range(truth.length).filter((row) => !truth[row]);
    const learnt = normals.subarray(0, normals.length >> 1);
    const last = learnt[learnt.length - 1];
    return {
      learnt,
      judged: range(truth.length).filter((row) => truth[row] || row > last),
      told: NONE,
    };
  },
  /** The first 70% of rows to learn from, with their first five anomalies labelled. */
  few(truth: Uint8Array): Trial {
    const [rows, cut] = [range(truth.length), Math.floor(truth.length * 0.7)];
    const learnt = rows.subarray(0, cut);
    return {
      learnt,
      judged: rows.subarray(cut),
      told: learnt.filter((row) => truth[row]).slice(0, 5),
    };
  },
};

/** Parts a table from its last column, which holds 1 for an anomaly. */
export function labelled(whole: Table): Labelled {
  const label = cellTexts(whole, whole.numCols - 1);
  const truth = Uint8Array.from(range(whole.numRows), (row) => Number(label(row)));
  return { table: whole.selectAt([...range(whole.numCols - 1)]), truth };
}

/** The scores of a trial's judged rows. */
export async function scoresOf(
  table: Table,
  trial: Trial,
  options: ScanOptions,
): Promise<Float64Array> {
  if (trial.learnt.length === 0) return (await rank(table, options)).scores;
  const [learnt, judged] = [trial.learnt, trial.judged].map((rows) => takeTableRows(table, rows));
  if (trial.told.length === 0) {
    return (await rank(judged, { ...options, reference: learnt })).scores;
  }
  const labels = Array.from(trial.told, (row) => ({ source_row: row + 1, verdict: "anomaly" }));
  using model = await fit(learnt, { ...options, labels });
  return (await model.rank(judged, options)).scores;
}
