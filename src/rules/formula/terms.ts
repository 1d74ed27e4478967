/**
 * The formulas that are looked for: a target equals a sum of terms, and a term is a constant times
 * a product of factors. `total = quantity × price × (1 − discount) + shipping` has two terms.
 *
 * @module
 */
import { formatNumber } from "../../text/numbers.ts";

/** A column in a product. A rate `r` counts as `1 + rate × r`: -1 for a discount, 0.01 for a tax in percent. */
export interface Factor {
  /** An index into the formula's columns. */
  readonly column: number;
  /** 1 to multiply, -1 to divide, -2 to divide by the square. */
  readonly power: number;
  readonly rate?: number;
}

/** A constant times some factors. With no factors, it is the constant. */
export interface Term {
  readonly scale: number;
  readonly factors: readonly Factor[];
}

/** A column's numbers, and how far rounding may have moved each. */
export interface Operand {
  readonly values: ArrayLike<number>;
  readonly rounding: number;
}

/** A term's value in a row. */
export function termValue(
  { scale, factors }: Term,
  operands: readonly Operand[],
  row: number,
): number {
  let product = scale;
  for (const { column, power, rate } of factors) {
    const cell = operands[column].values[row];
    const value = rate === undefined ? cell : 1 + rate * cell;
    product = power === 1
      ? product * value
      : power === -1
      ? product / value
      : product / (value * value);
  }
  return product;
}

/** The sum of `terms` in a row; NaN if a cell is missing. */
export function sumValue(
  terms: readonly Term[],
  operands: readonly Operand[],
  row: number,
): number {
  let total = 0;
  for (const term of terms) total += termValue(term, operands, row);
  return total;
}

/** How far the rounding of its operands may have moved the sum of `terms` in a row. */
export function sumRounding(
  terms: readonly Term[],
  operands: readonly Operand[],
  row: number,
): number {
  let total = 0;
  for (const term of terms) {
    const size = Math.abs(termValue(term, operands, row));
    for (const { column, power, rate } of term.factors) {
      const { values, rounding } = operands[column];
      const value = Math.abs(rate === undefined ? values[row] : 1 / rate + values[row]);
      total += value > 0 ? size * Math.abs(power) * rounding / value : 0;
    }
  }
  return total;
}

function factorText({ column, power, rate }: Factor, names: readonly string[]): string {
  const name = names[column];
  const percent = rate !== undefined && Math.abs(rate) < 1 ? " / 100" : "";
  const text = rate === undefined ? name : `(1 ${rate < 0 ? "−" : "+"} ${name}${percent})`;
  return power === -2 ? `${text}²` : text;
}

/** A sum of terms as people write it. */
export function sumText(terms: readonly Term[], names: readonly string[]): string {
  const ordered = terms.toSorted((a, b) => Math.sign(b.scale) - Math.sign(a.scale));
  return ordered.map(({ scale, factors }, at) => {
    const size = Math.abs(scale);
    const divisor = size < 1 && Math.abs(1 / size - Math.round(1 / size)) < 1e-9 && 1 / size >= 12;
    const parts = [
      ...factors.map((factor) => `${factor.power > 0 ? "×" : "/"} ${factorText(factor, names)}`),
      ...size === 1 && factors.length > 0
        ? []
        : divisor && factors.length > 0
        ? [`/ ${formatNumber(Math.round(1 / size))}`]
        : [`× ${formatNumber(size, 6)}`],
    ];
    return (scale < 0 ? "− " : at > 0 ? "+ " : "") + parts.join(" ").replace(/^× /, "");
  }).join(" ");
}
