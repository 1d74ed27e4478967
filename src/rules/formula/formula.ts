import { DAY, HOUR, MINUTE } from "../../text/time.ts";
import { causeOf, type Expected, type Relation, type RelationType } from "../contract.ts";
import { exemptionTest } from "../grouping.ts";
import type { RuleColumn, RuleTable } from "../table.ts";
import { holdsIn, shownCell } from "../wording.ts";
import { writerOf } from "../writer.ts";
import { learnFormulas } from "./learn.ts";
import { type FormulaRule, obeys, residualAt } from "./rule.ts";
import { type Operand, sumText, sumValue } from "./terms.ts";

const TIME_UNITS: readonly (readonly [number, string])[] = [
  [DAY, "days"],
  [HOUR, "hours"],
  [MINUTE, "minutes"],
  [1000, "seconds"],
];

/** The right side of a formula. */
function expressionOf({ terms, columns }: FormulaRule): string {
  const unit = terms.length === 2 &&
    TIME_UNITS.find(([length]) => terms.every(({ scale }) => Math.abs(scale) === 1 / length));
  return unit ? `the ${unit[1]} from ${columns[2]} to ${columns[1]}` : sumText(terms, columns);
}

function bind(rule: FormulaRule, columns: readonly RuleColumn[], table: RuleTable): Relation {
  const isExempt = rule.exempt ? exemptionTest(rule.exempt, table) : () => false;
  const { terms, offsets, columns: names } = rule;
  const operands = columns.map(({ values }, at) => ({ values, rounding: rule.roundings[at] }));
  const expression = expressionOf(rule);
  const statement = `${names[0]} = ${expression}`;
  /** The value of an operand at which the formula holds. It is linear in it, or in a power of it. */
  const solved = (row: number, at: number): number | undefined => {
    const withValue = (value: number): Operand[] =>
      operands.map((own, i) => ({ ...own, values: [i === at ? value : own.values[row]] }));
    const { power } = terms.flatMap(({ factors }) => factors).find(({ column }) => column === at)!;
    const [one, two] = [1, 2].map((value) =>
      residualAt(terms, withValue(value ** (1 / power)), 0, 0)
    );
    const exact = (1 + one / (one - two)) ** (1 / power);
    const value = Number(exact.toFixed(columns[at].decimals));
    return obeys(rule, withValue(value), 0, 0) ? value : undefined;
  };

  const expected = (row: number, column: string): Expected | undefined => {
    if (isExempt(row)) return undefined;
    const at = names.indexOf(column);
    const value = at === 0 ? sumValue(terms, operands, row) : solved(row, at);
    // A half is rounded up, although its binary form may lie just below.
    const text = Number.isFinite(value) &&
      writerOf(columns[at])(
        value! * (1 + +(at === 0) * 1e-14),
        at === 0 ? rule.decimals : undefined,
      );
    return text ? { text, confidence: offsets.length > 0 ? 0.55 : 0.95 } : undefined;
  };

  const causes = names.map((name) =>
    causeOf({
      kind: "formula",
      columns: [name, ...names.filter((other) => other !== name)],
      summary: name === names[0] ? `${name} is not ${expression}` : `${name} breaks ${statement}`,
      evidence: `${statement} ${holdsIn(rule)}`,
    })
  );
  return {
    columns: names,
    // If the operands are rounded too, any of the columns may be the one that was computed.
    symmetric: rule.roundings.slice(1).some((rounding) => rounding > 0),
    isBroken: (row) => obeys(rule, operands, 0, row) === false && !isExempt(row),
    // A result that was computed from a wrong operand obeys the formula too.
    confirms: (row, column) => obeys(rule, operands, 0, row) ? column === names[0] ? 1 : 0.5 : 0,
    expected,
    violation(row, column) {
      const at = names.indexOf(column);
      const [own, right] = [shownCell(columns[at], row), expected(row, column)?.text];
      const reason = at === 0
        ? `${column} is ${own}, but ${expression} is ${right}`
        : `${column} is ${own}, but ${statement} ${right ? `needs ${right}` : "then fails"}`;
      return { row, column, cause: causes[at], reason, confidence: rule.holds / rule.rows };
    },
  };
}

/** Formulas: `total = quantity × price`. */
export const formula: RelationType<FormulaRule> = {
  learn: learnFormulas,
  describe: (rule) => ({
    kind: "formula",
    statement: `${rule.columns[0]} = ${expressionOf(rule)}`,
    evidence: holdsIn(rule),
  }),
  bind,
};
