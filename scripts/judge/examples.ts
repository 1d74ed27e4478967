/** Turns a table with planted faults into training examples, by the steps that a scan takes. */
import type { Table } from "apache-arrow";
import { checkFitRequest } from "../../src/api/fit_request.ts";
import { candidateInputs, candidatesOf } from "../../src/judge/candidates.ts";
import type { Weighed } from "../../src/judge/context.ts";
import { type Doubt, Examination } from "../../src/judge/examination.ts";
import { placeOf } from "../../src/judge/first_stage.ts";
import { InputLayout } from "../../src/judge/inputs.ts";
import { learn } from "../../src/pipeline/learn.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import { detect } from "../../src/pipeline/score/detect.ts";
import { splitTable } from "../../src/pipeline/split_table.ts";
import { startWorkers } from "../../src/pipeline/workers.ts";
import { prepareRules } from "../../src/rules/learn.ts";
import { searchRows } from "../../src/rules/rows/search.ts";
import type { SuspectCell } from "../../src/rules/suspects.ts";
import type { Value } from "../../src/schema/parsed_column.ts";
import { ParsedTable } from "../../src/schema/parsed_table.ts";
import { readFrame } from "../../src/schema/read_frame.ts";
import type { Random } from "../../src/stats/random.ts";
import { finish } from "../../src/work.ts";
import type { Planted } from "./plant.ts";
import { tableOf } from "./tables.ts";

/** The most inputs that the judge may have. */
const MOST_INPUTS = 768;
/** The most wrong cells of one table whose candidates are kept. */
const MOST_MENDED = 100;

/** A layout that gives a place to every measurement that it meets. */
export class GrowingLayout extends InputLayout {
  constructor(override readonly names: string[] = []) {
    super(names);
  }

  protected override placeNew(group: string, name: string): number {
    if (this.names.length === MOST_INPUTS) throw new Error("There are too many inputs.");
    this.placesOf(group).set(name, this.names.length);
    return this.names.push(`${group}.${name}`) - 1;
  }

  override blank(): Float32Array {
    return new Float32Array(MOST_INPUTS).fill(NaN);
  }
}

/** Rows of inputs, without the missing ones. Row i is from `starts[i]` up to `starts[i + 1]`. */
export interface SparseRows {
  readonly starts: Uint32Array;
  readonly places: Uint16Array;
  readonly values: Float32Array;
}

function sparse(rows: readonly Float32Array[], width: number): SparseRows {
  const [starts, places, values]: number[][] = [[0], [], []];
  for (const row of rows) {
    for (let at = 0; at < width; at++) {
      if (Number.isNaN(row[at])) continue;
      places.push(at);
      values.push(row[at]);
    }
    starts.push(places.length);
  }
  return {
    starts: Uint32Array.from(starts),
    places: Uint16Array.from(places),
    values: Float32Array.from(values),
  };
}

/** A doubted cell of a training table. */
export interface Example extends Omit<Weighed, "first"> {
  readonly spoilt: boolean;
  /** Whether the detector alone doubts it. */
  readonly detected: boolean;
  /** Whether other rows speak against it. A model measures how dirty its table is without them. */
  readonly byOthers: boolean;
}

/** All that one table teaches. */
export interface Lesson {
  readonly names: readonly string[];
  readonly rows: number;
  readonly columns: readonly string[];
  readonly cells: readonly Example[];
  readonly inputs: SparseRows;
  /** The candidates of some wrong cells: the index of each one's cell, and whether it is right. */
  readonly candidates: readonly { readonly cell: number; readonly right: boolean }[];
  readonly candidateInputs: SparseRows;
}

/** The cells of a table that the `cells` detector doubts. */
export async function suspectsIn(table: Table): Promise<SuspectCell[]> {
  const request = checkFitRequest(splitTable(table), { method: "cells", ignoreProblems: ["all"] });
  using workers = await startWorkers({ device: "cpu" }, true);
  const { fitted } = await learn(request, workers);
  return [...(await detect({ fitted, frame: readFrame(table, fitted.specs), own: true })).suspects];
}

function isSame({ text, number }: Value, right: string): boolean {
  return text.trim() === right.trim() || (right.trim() !== "" && number === Number(right));
}

/** Examines a spoilt table, in which the detector doubts some `suspects`. */
export function lessonOf(
  { dirty, clean }: Planted,
  suspects: readonly SuspectCell[],
  random: Random,
): Lesson {
  const table = tableOf(dirty);
  const { ruleSpecs: specs, searched } = finish(chooseColumns(table, {}));
  const request = { specs, searched, clean: false, stated: [], ignored: [] };
  const rules = finish(finish(prepareRules(table, request)).finish());
  const layout = new GrowingLayout();
  const examination = new Examination(rules, new ParsedTable(table, rules.specs), layout);

  const doubts = new Map<string, Doubt & { inputs: Float32Array; detected: boolean }>();
  const add = (doubt: Doubt, detected = false): void => {
    doubts.set(`${doubt.row} ${doubt.column.name}`, {
      ...doubt,
      inputs: examination.inputsOf(doubt),
      detected,
    });
  };
  const findings = finish(searchRows(rules, examination.table));
  finish(examination.visitDoubts(add, findings));
  const blamed = new Map(
    findings.map(({ row, column, among }) => [`${row} ${column.name}`, among]),
  );
  for (const suspect of suspects) {
    const [place, column] = [
      `${suspect.row} ${suspect.column}`,
      examination.table.column(suspect.column)!,
    ];
    if (!doubts.has(place)) add({ row: suspect.row, column, grounds: [] }, true);
    doubts.set(place, examination.withSuspect(doubts.get(place)!, suspect));
  }

  const all = [...doubts.values()];
  const rightOf = ({ row, column }: Doubt): string =>
    clean.columns[clean.names.indexOf(column.name)][row];
  const cells = all.map((doubt): Example => {
    const place = `${doubt.row} ${doubt.column.name}`;
    // Of cells that are doubted together, the judge is asked whether any is wrong.
    const spoilt = [doubt.row, ...blamed.get(place) ?? []].some((row) =>
      doubt.column.text(row) !== rightOf({ ...doubt, row })
    );
    return { ...placeOf(doubt), detected: doubt.detected, byOthers: blamed.has(place), spoilt };
  });
  const mended = random.shuffle([...all.keys()].filter((at) => cells[at].spoilt)).slice(
    0,
    MOST_MENDED,
  );
  const candidates = mended.flatMap((cell) =>
    candidatesOf(all[cell]).map((candidate, _, { length }) => ({
      cell,
      right: isSame(candidate.value, rightOf(all[cell])),
      inputs: candidateInputs(examination, all[cell], all[cell].inputs, candidate, length),
    }))
  );
  return {
    names: layout.names,
    rows: table.numRows,
    columns: rules.searched,
    cells,
    inputs: sparse(all.map(({ inputs }) => inputs), layout.names.length),
    candidates: candidates.map(({ cell, right }) => ({ cell, right })),
    candidateInputs: sparse(candidates.map(({ inputs }) => inputs), layout.names.length),
  };
}
