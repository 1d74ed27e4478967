import stringWidth from "string-width";

/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const NAMED: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
/** Text with one column to a character: Latin letters, common marks, rules, blocks and Braille. */
const PLAIN =
  /^[ -~\u00a1-\u00a8\u00af-\u024f\u2010-\u2027\u2039\u203a\u2500-\u259f\u2800-\u28ff]*$/;

/** Spells out every character that a terminal would act on, so that text stays text. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const hex = character.charCodeAt(0).toString(16);
    return NAMED[character] ?? (hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`);
  });
}

/** The terminal columns that printable text takes. */
export function widthOf(text: string): number {
  return PLAIN.test(text) ? text.length : stringWidth(text);
}

/** Cuts printable text to `width` terminal columns, with an ellipsis where something was cut. */
export function truncate(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  if (width <= 0) return "";
  if (PLAIN.test(text)) return `${text.slice(0, width - 1)}…`;
  let kept = "";
  let used = 1;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += widthOf(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}

/** Like {@linkcode truncate}, but keeps the end of the text, and about half as much of its start. */
export function truncateMiddle(text: string, width: number): string {
  if (widthOf(text) <= width || width <= 1) return truncate(text, width);
  const start = truncate(text, Math.ceil(width / 3));
  const characters = Array.from(new Intl.Segmenter().segment(text), ({ segment }) => segment);
  let end = "";
  while (widthOf(start + characters.at(-1) + end) <= width) end = characters.pop() + end;
  return start + end;
}

/** Cuts or pads printable text to exactly `width` terminal columns. */
export function pad(text: string, width: number, align: "left" | "right" = "left"): string {
  const cut = truncate(text, width);
  const space = " ".repeat(Math.max(0, width - widthOf(cut)));
  return align === "left" ? cut + space : space + cut;
}

/** Breaks printable text at spaces into lines of `width`. A word that is longer still is cut. */
export function wrap(text: string, width: number): string[] {
  if (widthOf(text) <= width) return [text];
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const longer = lines.length > 0 ? `${lines[lines.length - 1]} ${word}` : undefined;
    if (longer !== undefined && widthOf(longer) <= width) lines[lines.length - 1] = longer;
    else lines.push(truncate(word, width));
  }
  return lines;
}

/** Escapes what a terminal would act on although JSON allows it in a string. The value is the same. */
export function printableJson(json: string): string {
  return json.replace(
    /[\u007f-\u009f\u2028\u2029\u202a-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
