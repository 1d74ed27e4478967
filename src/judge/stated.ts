import type { Verdict } from "../rules/contract.ts";
import type { RuleSet } from "../rules/rule_set.ts";
import { statedVerdicts } from "../rules/stated.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import type { Work } from "../work.ts";

/**
 * The cells that break the user's own rules, with the `learnt` verdicts that are not ignored, in the
 * order of their rows. A stated rule is certain, and takes only the value from a learnt verdict on its cell.
 */
export function* withStated(
  { stated, ignored }: RuleSet,
  table: ParsedTable,
  learnt: readonly Verdict[],
): Work<Verdict[]> {
  const verdicts: Verdict[] = [];
  const places = new Map<string, number>();
  for (const { expression } of ignored.includes("rule") ? [] : stated) {
    for (const verdict of statedVerdicts(expression, table)) {
      const column = verdict.cause.columns.find((name) => !places.has(`${verdict.row} ${name}`)) ??
        null;
      places.set(`${verdict.row} ${column}`, verdicts.push({ ...verdict, column }) - 1);
    }
    yield;
  }
  for (const verdict of learnt) {
    const { row, column, suggestion, guess, cause } = verdict;
    const at = places.size > 0 ? places.get(`${row} ${column}`) : undefined;
    if (at !== undefined) verdicts[at] = { ...verdicts[at], suggestion, guess };
    else if (!ignored.includes(cause.kind)) verdicts.push(verdict);
  }
  return verdicts.sort((a, b) => a.row - b.row);
}
