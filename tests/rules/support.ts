import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import { toTable } from "../../src/io/rows.ts";
import { findBreaches, findViolations } from "../../src/rules/check.ts";
import { findDuplicates } from "../../src/rules/duplicates/duplicates.ts";
import { prepareRules } from "../../src/rules/learn.ts";
import { groupProblems, wrongCell } from "../../src/rules/problems.ts";
import { describeRules } from "../../src/rules/rule_set.ts";
import { RuleTable } from "../../src/rules/table.ts";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";
import { finish } from "../../src/work.ts";

/** `count` rows from `make`, which gets a seeded source of chance and the row's index. */
export function rowsOf(count, make, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, row) => make(random, row));
}

/** A made-up word of `syllables`. */
export function word(random, syllables = 3) {
  const text = Array.from(
    { length: syllables },
    () => random.pick([..."bcdfghklmnprstvz"]) + random.pick([..."aeiou"]),
  ).join("");
  return text[0].toUpperCase() + text.slice(1);
}

/** Rules alone, without detectors: what is learnt from `rows`, and what it finds in `later`. */
export function check(rows, later = rows) {
  const [table, checked] = [toTable(rows), toTable(later)];
  const { ruleSpecs: specs, searched } = finish(chooseColumns(table, {}));
  const request = { specs, searched, clean: false, stated: [], ignored: [] };
  const rules = finish(finish(prepareRules(table, request)).finish());
  const cells = new RuleTable(checked, rules.specs);
  const found = [
    ...finish(
      findViolations(finish(findBreaches(rules, cells)), {
        scored: new Set(),
        suspects: [],
        blamed: () => undefined,
      }),
    ),
    ...finish(findDuplicates(checked, rules, range(checked.numRows))),
  ].sort((a, b) => a.row - b.row);
  const problems = groupProblems(found.map((violation) => wrongCell(violation, cells)));
  return {
    problems,
    statements: describeRules(rules).map(({ statement }) => statement),
    /** Each wrong cell as `[row, column, kind, suggestion]`. */
    cells: found.map(({ row, column, cause, suggestion = null }) => [
      row,
      column,
      cause.kind,
      suggestion,
    ]),
  };
}
