import type { ParsedColumn, Value } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { editDistance } from "../../text/nearest.ts";
import { DAY, HOUR, MINUTE } from "../../text/time.ts";
import { causeOf, type Changes, type Relation, type RelationType } from "../contract.ts";
import { exemptionTest } from "../grouping.ts";
import { holdsIn, shownCell, supportOf } from "../wording.ts";
import { numberValue } from "../writer.ts";
import { learnFormulas } from "./learn.ts";
import { type FormulaRule, obeys, residualAt, toleranceAt } from "./rule.ts";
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

function bind(rule: FormulaRule, columns: readonly ParsedColumn[], table: ParsedTable): Relation {
  const isExempt = rule.exempt ? exemptionTest(rule.exempt, table) : () => false;
  const { terms, offsets, columns: names } = rule;
  const operands = columns.map(({ values }, at) => ({ values, rounding: rule.roundings[at] }));
  const expression = expressionOf(rule);
  const statement = `${names[0]} = ${expression}`;
  /** One row alone, as row 0, with some of its numbers replaced. */
  const rowWith = (row: number, replaced: (at: number) => number | undefined): Operand[] =>
    operands.map((own, at) => ({ ...own, values: [replaced(at) ?? own.values[row]] }));
  const changed = (row: number, changes?: Changes): Operand[] =>
    rowWith(row, (at) => changes?.get(names[at])?.number);

  /** The value of an operand at which the formula holds. It is linear in it, or in a power of it. */
  const solved = (row: number, at: number): number | undefined => {
    const withValue = (value: number): Operand[] =>
      rowWith(row, (other) => other === at ? value : undefined);
    const { power } = terms.flatMap(({ factors }) => factors).find(({ column }) => column === at)!;
    const [one, two] = [1, 2].map((value) =>
      residualAt(terms, withValue(value ** (1 / power)), 0, 0)
    );
    const exact = (1 + one / (one - two)) ** (1 / power);
    const value = Number(exact.toFixed(columns[at].decimals));
    return obeys(rule, withValue(value), 0, 0) ? value : undefined;
  };
  // A half is rounded up, although its binary form may lie just below.
  const computed = (row: number, changes?: Changes): Value | undefined =>
    numberValue(columns[0], sumValue(terms, changed(row, changes), 0) * (1 + 1e-14), rule.decimals);
  const expected = (row: number, at: number): Value | undefined =>
    at === 0 ? computed(row) : numberValue(columns[at], solved(row, at));

  const holds = (row: number, changes?: Changes): boolean | undefined => {
    if (isExempt(row)) return undefined;
    return changes ? obeys(rule, changed(row, changes), 0, 0) : obeys(rule, operands, 0, row);
  };

  /** How well a slip in one cell would explain a broken row: the fewer the edits, the better. */
  const editsAt = (row: number, at: number): number => {
    const [own, right] = [columns[at].values[row], expected(row, at)];
    const digits = (value: number): string => String(value).replace(/\D|^[0.]+|0+$/g, "");
    return right ? editDistance(digits(own), digits(right.number)) : Infinity;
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
    holds,
    computed,
    strength: () => rule.holds / (rule.rows + 1),
    measure(row, column) {
      const general = { ...supportOf(rule), operands: names.length - 1, terms: terms.length };
      if (holds(row) !== false) return general;
      const at = names.indexOf(column);
      const edits = names.map((_, other) => editsAt(row, other));
      const others = edits.toSpliced(at, 1);
      const miss = Math.abs(residualAt(terms, operands, 0, row));
      return {
        ...general,
        offsets: offsets.length,
        tolerances: miss / toleranceAt(terms, operands, 0, row),
        relativeMiss: miss / Math.abs(sumValue(terms, operands, row)),
        edits: edits[at],
        otherEdits: Math.min(...others),
        otherSolutions: others.filter(Number.isFinite).length,
        zero: columns[at].values[row] === 0,
      };
    },
    evidence(row, column) {
      const at = names.indexOf(column);
      const candidate = expected(row, at);
      const reason = (): string => {
        const [own, right] = [shownCell(columns[at], row), candidate?.text];
        return at === 0
          ? `${column} is ${own}, but ${expression} is ${right}`
          : `${column} is ${own}, but ${statement} ${right ? `needs ${right}` : "then fails"}`;
      };
      return { cause: causes[at], reason, candidate };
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
