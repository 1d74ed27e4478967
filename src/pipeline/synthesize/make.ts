import type { Labels } from "../../detector/contract.ts";
import { encoding, fittingEncoder } from "../../encode/encoder.ts";
import { splitDirty } from "../../ensemble/split.ts";
import type { Synthetic } from "../../generative/synthesis/synthesis.ts";
import { columnNames } from "../../io/names.ts";
import { takeTableRows } from "../../io/rows.ts";
import { ParsedTable } from "../../schema/parsed_table.ts";
import { Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { mapping, type Work } from "../../work.ts";
import { chooseColumns } from "../learn/columns.ts";
import type { LearnOptions } from "../options.ts";
import type { SplitTable } from "../split_table.ts";
import type { Workers } from "../workers.ts";
import { cellWriter, type Learnt } from "./cells.ts";
import type { ResultRow } from "./result.ts";

/** Rows are drawn this many times over, since some come out the same as their normal row. */
const OVERDRAW = 1.5;

/** For each synthetic row, the new text of each cell that differs, by the table's column. */
function* changedCells(
  cells: ParsedTable,
  names: readonly string[],
  learnt: Learnt,
  made: Synthetic,
): Work<Map<number, string>[]> {
  const changes = Array.from(made.examples, () => new Map<number, string>());
  yield* mapping(names, (name, index) => {
    const [column, place] = [cells.column(name)!, columnNames(learnt.table).indexOf(name)];
    const { start } = learnt.encoder.fields.find((field) => field.column === index)!;
    const write = cellWriter(column, index, learnt, made);
    changes.forEach((changed, row) => {
      if (made.masks.values[row * made.masks.columns + start] === 0) return;
      const text = write(row);
      if (text !== column.text(made.backgrounds[row])) changed.set(place, text);
    });
  });
  return changes;
}

/** Makes up to `options.rows` rows like the labelled anomalies, which are places among the data. */
export async function makeAnomalies(
  { data: all, rows: dataRows }: SplitTable,
  labels: Labels,
  options: LearnOptions & { readonly rows: number; readonly seed: number; readonly steps?: number },
  workers: Workers,
): Promise<ResultRow[]> {
  const { rows: wanted, steps, seed } = options;
  const { signal, paced } = workers;
  const { specs, ruleSpecs, notes } = await paced(chooseColumns(all, options));
  notes.forEach(workers.note);
  const split = splitDirty(all.numRows, specs.length, labels, new Random(seed));
  const table = takeTableRows(all, split.training);
  const cells = new ParsedTable(table, ruleSpecs);
  const frame = await paced(cells.frame(specs));
  const encoder = await paced(fittingEncoder(frame, {}));
  const data = await paced(encoding(encoder, frame));
  const count = Math.ceil(wanted * OVERDRAW) + labels.anomalies.length;
  const made = await workers.pool.run(
    "synthesize",
    { data, labels: split.labels, count, steps, seed },
    {
      signal,
      onProgress: (done) => workers.report({ phase: "fit", method: "synthesize", ...done }),
    },
  );

  const read = specs.map(({ name }) => name);
  const changes = await paced(changedCells(cells, read, { table, encoder, data }, made));
  const kept = range(count).filter((row) => changes[row].size > 0).subarray(0, wanted);
  if (kept.length < wanted) {
    workers.note(
      `Made ${formatNumber(kept.length)} of ${counted(wanted, "row")}: the rest came out normal, ` +
        "since the labelled anomalies are hardly odd in the columns that are read.",
    );
  }
  const inWhole = (row: number): number => dataRows[split.training[row]];
  return Array.from(kept, (row) => ({
    source: inWhole(made.backgrounds[row]),
    like: inWhole(made.examples[row]),
    changes: changes[row],
  }));
}
