/**
 * A laboratory writes `<1.2` for what is too little to measure. That is a number, known roughly.
 *
 * @module
 */

const LIMIT = /^([<≤>≥])=?\s*(.+)$/;

/**
 * Extends a parser of numbers to limits. By the usual convention, a value below a limit counts as
 * half of it. One above a limit counts as the limit.
 */
export function withLimits(parse: (text: string) => number): (text: string) => number {
  return (text) => {
    const [, sign, amount] = LIMIT.exec(text) ?? [];
    if (sign === undefined) return parse(text);
    const limit = parse(amount);
    return "<≤".includes(sign) && limit > 0 ? limit / 2 : limit;
  };
}

/** Whether a cell has the form of a limit. */
export function isLimit(text: string): boolean {
  return LIMIT.test(text);
}
