import { columnNames, quoteSome } from "../../io/names.ts";
import type { SplitTable } from "../../pipeline/split_table.ts";
import { nearest } from "../../text/nearest.ts";
import { counted, formatNumber, formatPercent } from "../../text/numbers.ts";
import type { CheckFinding, Outcome } from "../report.ts";
import { RuleChecker, type Surroundings } from "./evaluate.ts";
import { activeRules, columnsOfRule, type FileRule, type RulesFile, statementOf } from "./rule.ts";

/** The rows that a finding quotes. */
const EXAMPLES = 3;

/** Reports each rule that more rows break than it tolerates, or whose column the table lacks. */
export function checkRules(
  { data, rows }: SplitTable,
  file: RulesFile,
  surroundings: Surroundings,
): Outcome {
  const [rules, names] = [activeRules(file), columnNames(data)];
  const checker = new RuleChecker(data, file, surroundings);
  const absentIn = (rule: FileRule): string | undefined =>
    columnsOfRule(rule).find((name) => !names.includes(name));
  const byAbsent = Map.groupBy(rules, absentIn);

  const lacking = [...byAbsent].flatMap(([column, own]): CheckFinding[] => {
    if (column === undefined) return [];
    const close = nearest(column, names);
    const message =
      `there is no column ${column}, which ${counted(own.length, "rule reads", "rules read")}` +
      `${placeOf(own[0])}${close ? `; is it now ${close}?` : ""}`;
    const severity = own.some(({ severity }) => severity === "fail") ? "fail" : "warn";
    return [{ kind: "schema", severity, column, message }];
  });
  const broken = (byAbsent.get(undefined) ?? []).flatMap((rule): CheckFinding[] => {
    const breaches = checker.brokenRows(rule);
    if (breaches.length / data.numRows <= rule.tolerate) return [];
    const [column = null] = columnsOfRule(rule);
    const examples = Array.from(breaches.subarray(0, EXAMPLES), (row) => {
      const cell = column === null ? "" : checker.cells.text(column, row);
      return `${formatNumber(rows[row] + 1)}${cell && ` (${quoteSome([cell])})`}`;
    });
    const tolerated = rule.tolerate === 0
      ? ""
      : ` (${formatPercent(breaches.length / data.numRows)}, of ${
        formatPercent(rule.tolerate)
      } tolerated)`;
    return [{
      kind: rule.test === "references" ? "reference" : "rule",
      severity: rule.severity === "warn" ? "warn" : "fail",
      column,
      message:
        `${counted(breaches.length, "row breaks", "rows break")} "${
          statementOf(rule)
        }"${tolerated}: ` +
        `row ${examples.join(", ")}${breaches.length > EXAMPLES ? ", …" : ""}${placeOf(rule)}`,
    }];
  });
  return { checked: rules.length > 0 ? ["rule"] : [], findings: [...lacking, ...broken] };
}

function placeOf({ place }: FileRule): string {
  return place === undefined ? "" : `; see ${place.replace(/.*[/\\]/, "")}`;
}
