/**
 * Writes names and texts as the parts of an expression.
 *
 * @module
 */

const WORDS = /^(?:and|or|not|in|true|false|null|this)$/i;

/** A column's name, in backticks if it needs them. */
export function columnText(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) && !WORDS.test(name)
    ? name
    : `\`${name.replaceAll("`", "``")}\``;
}

/** A text in quotes. */
export function literalText(text: string): string {
  return `'${text.replace(/[\\']/g, "\\$&")}'`;
}

/** `column in ('a', 'b')`. */
export function amongText(column: string, values: readonly string[], operator = "in"): string {
  return `${columnText(column)} ${operator} (${values.map(literalText).join(", ")})`;
}
