import { nearest } from "../../text/nearest.ts";
import { columnOf, type ColumnSummary, type Summary } from "../history/summary.ts";
import type { CheckFinding, Outcome } from "../report.ts";
import { usualColumn, valueCount } from "../summarise.ts";

/** What a column holds, as far as a user would call it a type. */
function typeOf({ kind, numeric }: ColumnSummary): string {
  if (kind === "datetime") return "dates";
  return kind === "number" || numeric ? "numbers" : "text";
}

/** The columns of `now` that no earlier batch had, or only as new ones that were not accepted. */
export function newColumns(now: Summary, earlier: readonly Summary[]): string[] {
  const known = new Set(
    earlier.flatMap(({ columns }) => columns.filter(({ isNew }) => !isNew).map(({ name }) => name)),
  );
  return known.size === 0
    ? []
    : now.columns.map(({ name }) => name).filter((name) => !known.has(name));
}

/** Fails a column that is lost or holds another type, and warns of a new one. */
export function checkSchema(
  now: Summary,
  earlier: readonly Summary[],
  isChosen: (name: string) => boolean,
): Outcome {
  const last = earlier.findLast(({ rows }) => rows > 0);
  if (last === undefined) {
    return { unjudged: ["Columns and their types: that takes one earlier batch."] };
  }
  const added = newColumns(now, earlier);
  const findings: CheckFinding[] = [];
  const report = (severity: CheckFinding["severity"], column: string, message: string): void => {
    findings.push({ kind: "schema", severity, column, message });
  };
  for (const { name, isNew } of last.columns) {
    if (isNew || !isChosen(name) || columnOf(now, name)) continue;
    const renamed = nearest(name, added);
    report("fail", name, `the column ${name} is gone${renamed ? `; is it now ${renamed}?` : ""}`);
  }
  for (const column of now.columns) {
    const { name } = column;
    const usual = usualColumn(earlier, name);
    if (added.includes(name)) report("warn", name, `the column ${name} is new`);
    // A column is parsed as before unless its cells rule that out, so another kind is a change.
    else if (usual && usual.kind !== column.kind && valueCount(now, column) > 0) {
      const [was, is] = [typeOf(usual), typeOf(column)];
      if (was !== is) report("fail", name, `${name} holds ${is}; it held ${was}`);
    }
  }
  return { checked: ["schema"], findings };
}
