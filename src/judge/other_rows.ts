/**
 * Judges the cells that other rows speak against. The search needs the whole table, so its rows are
 * judged a second time, apart from the pieces that are scored, and with its findings as evidence.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Verdict } from "../rules/contract.ts";
import { OTHER_ROWS, searchRows } from "../rules/rows/search.ts";
import { ParsedTable } from "../schema/parsed_table.ts";
import type { Work } from "../work.ts";
import { findDoubts } from "./first_stage.ts";
import type { CellModel } from "./judge.ts";
import { findVerdicts } from "./verdicts.ts";

/** The wrong cells of the rows of `table` that break a sequence or a sum. An older judge finds none. */
export function* judgeOtherRows({ rules, judge }: CellModel, table: Table): Work<Verdict[]> {
  if (!("weights" in judge)) return [];
  if (!judge.weights.inputs.some((name) => name.startsWith(`${OTHER_ROWS}.`))) return [];
  const findings = yield* searchRows(rules, new ParsedTable(table, rules.specs));
  if (findings.length === 0) return [];
  const byRow = Map.groupBy(findings, ({ row }) => row);
  const rows = Uint32Array.from(byRow.keys()).sort();
  const doubts = yield* findDoubts(
    rules,
    judge.weights,
    new ParsedTable(table, rules.specs, rows),
    [...rows].flatMap((row, at) => byRow.get(row)!.map((finding) => ({ ...finding, row: at }))),
  );
  const verdicts = (yield* findVerdicts(judge, doubts, []))
    .filter(({ cause }) => !rules.ignored.includes(cause.kind))
    .map((verdict) => ({ ...verdict, row: rows[verdict.row] }));
  // The rest of such a row comes too, since a formula may have to follow a suggestion.
  const wrong = new Set(
    verdicts.filter(({ row, column }) => byRow.get(row)!.some((own) => own.column.name === column))
      .map(({ row }) => row),
  );
  return verdicts.filter(({ row }) => wrong.has(row)).sort((a, b) => a.row - b.row);
}
