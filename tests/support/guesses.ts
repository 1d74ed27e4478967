import { rank } from "../../mod.ts";
import { groupProblems } from "../../src/rules/problems.ts";
import { readText } from "../io/support.ts";
import { csvOf, sales } from "./tables.ts";

const causeOf = (summary, columns) => ({
  ...{ key: summary, kind: "formula", summary, columns },
  evidence: "holds in 296 of 300 rows",
});

/**
 * Sales with three wrong totals, and a ranking whose problems owe nothing to the judge's weights: a
 * suggestion in row 1, guesses in rows 2 and 3, and row 4 wrong as a whole.
 */
export async function rankedWithGuesses() {
  const records = sales(300);
  for (const row of [1, 2, 3]) records[row].total = 9000 - row;
  const csv = csvOf(records);
  const ranking = await rank(await readText(csv), { method: "iforest", workers: 0 });
  const total = (row, confidence, value) => ({
    ...{ row, column: "total", value: `${9000 - row}`, confidence, severity: 3, ...value },
    ...{ cause: causeOf("total is wrong", ["total"]), reason: `total is ${9000 - row}` },
  });
  const whole = {
    ...{ row: 4, column: null, value: "", confidence: 0.8, severity: 1 },
    cause: causeOf("quantity and total contradict each other", ["quantity", "total"]),
    reason: "the fault may be in any of quantity and total",
  };
  const problems = groupProblems(
    [
      total(1, 0.99, { suggestion: "11" }),
      total(2, 0.6, { guess: "22" }),
      total(3, 0.6, { guess: "33" }),
      whole,
    ],
    ([{ column }]) => column ? "they make 40% of the sum of total" : "some figure is wrong",
  );
  return { csv, ranking: Object.assign(ranking, { problems }) };
}
