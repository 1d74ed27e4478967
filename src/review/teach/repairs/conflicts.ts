/**
 * Checks what a review would offer for a cell against the other rules of its row, as the judge checks
 * its own suggestions.
 *
 * @module
 */
import { toTable } from "../../../io/rows.ts";
import { consistent } from "../../../judge/consistency.ts";
import { Examination } from "../../../judge/examination.ts";
import { InputLayout } from "../../../judge/inputs.ts";
import type { Value } from "../../../schema/parsed_column.ts";
import { ParsedTable } from "../../../schema/parsed_table.ts";
import type { JudgedTable } from "../judged_table.ts";
import { taughtCause } from "../wording.ts";
import type { Repair, Repairs } from "./repair.ts";
import { isRespelling } from "./transformations.ts";

/** Whether the repair of a cell's value would break a rule that its row obeys. */
export type ConflictTest = (
  cell: { readonly row: number; readonly column: string; readonly value: string },
  repair: Repair,
) => boolean;

const examinations = new WeakMap<JudgedTable, Examination>();

function examinationOf(judged: JudgedTable): Examination {
  return examinations.getOrInsertComputed(
    judged,
    ({ rules, parsed }) => new Examination(rules, parsed, new InputLayout([])),
  );
}

/** By its text, each value that some repairs would put into a column. `name` is the model's. */
function newValues(
  { rules }: JudgedTable,
  name: string,
  repairs: Iterable<Repair>,
): Map<string, Value> {
  const texts = [...new Set(Array.from(repairs, ({ to }) => to))];
  const table = new ParsedTable(toTable(texts.map((text) => ({ [name]: text }))), rules.specs);
  return new Map(texts.map((text, row) => [text, table.column(name)!.valueAt(row)]));
}

/** The test for some `repairs`. One that only writes a value in another way breaks nothing. */
export function conflictTest(judged: JudgedTable, repairs: Repairs): ConflictTest {
  const byColumn = new Map<string, Map<string, Value>>();
  return ({ row, column, value: from }, { to, transformation }) => {
    const name = judged.columns.get(column)!;
    const parsed = judged.parsed.column(name)!;
    if (parsed.spec.kind === "label" && (transformation || isRespelling(from, to))) return false;
    const value = byColumn
      .getOrInsertComputed(column, () => newValues(judged, name, repairs.get(column)!.values()))
      .get(to)!;
    if (value.key === parsed.valueAt(row).key) return false;
    const offer = { row, column: name, cause: taughtCause(column), reason: "", confidence: 1 };
    const [own, ...recomputed] = consistent(examinationOf(judged), [{
      ...offer,
      value,
      sure: true,
    }]);
    return own.suggestion === undefined || recomputed.length > 0;
  };
}
