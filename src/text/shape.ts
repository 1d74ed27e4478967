/**
 * The *shape* of a text has 9 for each digit, A for each capital and a for each small letter:
 * `SO-1042` has the shape `AA-9999`.
 *
 * @module
 */

function characterShape(character: string): string {
  if (character >= "0" && character <= "9") return "9";
  if (character !== character.toLowerCase()) return "A";
  return character !== character.toUpperCase() ? "a" : character;
}

const ASCII_SHAPES = Array.from(
  { length: 128 },
  (_, code) => characterShape(String.fromCharCode(code)),
);

/** The shape of a text. */
export function shapeOf(text: string): string {
  let shape = "";
  for (let i = 0; i < text.length; i++) {
    shape += ASCII_SHAPES[text.charCodeAt(i)] ?? characterShape(text[i]);
  }
  return shape;
}

/** A shape without the lengths of its runs: `A-9` for `AA-9999`. */
export function withoutLengths(shape: string): string {
  return shape.replace(/([9Aa])\1+/g, "$1");
}

/**
 * Rewritings of `text` that may have a `shape`: in another case, with that shape's separators, with
 * its leading zeros if codes are `padded`, or without a remark in brackets.
 */
export function reshaped(text: string, shape: string, padded: boolean): string[] {
  const forms = [text.toUpperCase(), text.toLowerCase()];
  const characters = text.match(/[\p{L}\d]/gu) ?? [];
  const filled = shape.replace(/[9Aa]/g, (slot) => {
    const next = characters.shift() ?? "?";
    return slot === "a" ? next.toLowerCase() : next.toUpperCase();
  });
  if (characters.length === 0) forms.push(filled);
  if (padded && /^[1-9]\d*$/.test(text) && text.length >= shape.length - 2) {
    forms.push(text.padStart(shape.length, "0"));
  }
  // Other words, such as a telephone's extension, may matter.
  return [...forms, text.replace(/ ?[([][^([]*[)\]]$/, "")];
}
