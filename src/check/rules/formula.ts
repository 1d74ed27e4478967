/**
 * Writes a learnt formula as an expression, with the tolerance that rounding calls for.
 *
 * @module
 */
import { columnText } from "../../rules/expression/write.ts";
import type { FormulaRule } from "../../rules/formula/rule.ts";
import type { Factor, Term } from "../../rules/formula/terms.ts";
import { DAY } from "../../text/time.ts";

/** A target that is rounded more finely than this may have passed through single precision. */
const SINGLE = { rounding: 0.001, error: 2e-7 };

const shortest = (value: number): number => Number(value.toPrecision(15));

function productText({ scale, factors }: Term, names: readonly string[]): string {
  const parts = factors.map(({ column, power, rate }: Factor) => {
    const name = names[column];
    const percent = rate !== undefined && Math.abs(rate) < 1 ? " / 100" : "";
    const value = rate === undefined ? name : `(1 ${rate < 0 ? "-" : "+"} ${name}${percent})`;
    return `${power > 0 ? "*" : "/"} ${value}${power === -2 ? " ** 2" : ""}`;
  });
  const [size, divisor] = [Math.abs(scale), shortest(1 / Math.abs(scale))];
  const isDivided = divisor > 1 && Number.isInteger(divisor) && !Number.isInteger(size * 100);
  const text = [isDivided ? 1 : shortest(size), ...parts, ...isDivided ? [`/ ${divisor}`] : []];
  return text.join(" ").replace(/^1 \* /, "");
}

function sumText(terms: readonly Term[], names: readonly string[]): string {
  return terms.toSorted((a, b) => Math.sign(b.scale) - Math.sign(a.scale))
    .map((term) => `${term.scale < 0 ? "-" : "+"} ${productText(term, names)}`).join(" ")
    .replace(/^\+ /, "").replace(/^- /, "-");
}

/** Each operand's rounding, times the size of the formula's derivative by it. Undefined if there is none. */
function toleranceText(
  { terms, roundings }: FormulaRule,
  names: readonly string[],
): string | undefined {
  // A little more than the rounding itself, which a difference of doubles may just exceed.
  const amount = (value: number): number => Number((1.002 * value).toPrecision(4));
  let constant = roundings[0];
  const parts = constant > 0 && constant < SINGLE.rounding
    ? [`${SINGLE.error} * abs(${names[0]})`]
    : [];
  for (const { scale, factors } of terms) {
    for (const factor of factors.filter(({ column }) => roundings[column] > 0)) {
      const { column, power, rate = 1 } = factor;
      const size = Math.abs(scale * power * rate) * roundings[column];
      const rest = power === 1
        ? factors.filter((other) => other !== factor)
        : [...factors, { ...factor, power: -1 }];
      if (rest.length === 0) constant += size;
      else parts.push(`${amount(size)} * abs(${productText({ scale: 1, factors: rest }, names)})`);
    }
  }
  return [...constant > 0 ? [amount(constant)] : [], ...parts].join(" + ") || undefined;
}

/** The same formula with the difference of its two dates, in days, as one operand. */
function withDaysBetween(
  rule: FormulaRule,
  names: string[],
  isDate: readonly boolean[],
): FormulaRule | undefined {
  const dated = rule.terms.filter(({ factors }) => factors.some(({ column }) => isDate[column]));
  if (dated.length === 0) return rule;
  const [later, earlier] = dated.sort((a, b) => b.scale - a.scale);
  if (
    dated.length !== 2 || later.scale !== -earlier.scale ||
    dated.some(({ factors }) => factors.length > 1)
  ) {
    return undefined;
  }
  const [end, start] = dated.map(({ factors }) => factors[0].column);
  const column = names.push(`(${names[end]} - ${names[start]})`) - 1;
  return {
    ...rule,
    terms: [
      { scale: later.scale * DAY, factors: [{ column, power: 1 }] },
      ...rule.terms.filter((term) => !dated.includes(term)),
    ],
    roundings: [...rule.roundings, (rule.roundings[end] + rule.roundings[start]) / DAY],
  };
}

/** A formula as a condition; undefined if it computes with dates in a way that no expression can. */
export function formulaText(learnt: FormulaRule, isDate: readonly boolean[]): string | undefined {
  const names = learnt.columns.map(columnText);
  const rule = isDate[0] ? undefined : withDaysBetween(learnt, names, isDate);
  if (rule === undefined) return undefined;
  const tolerance = toleranceText(rule, names);
  return [0, ...rule.offsets].map((offset) => {
    const sum = sumText(
      [...rule.terms, ...offset === 0 ? [] : [{ scale: offset, factors: [] }]],
      names,
    );
    return tolerance ? `abs(${names[0]} - (${sum})) <= ${tolerance}` : `${names[0]} == ${sum}`;
  }).join(" or ");
}
