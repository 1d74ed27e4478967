/**
 * Styled text. Every span is made printable when it is made, so no cell can reach the terminal as
 * an escape sequence.
 *
 * @module
 */
import { pad, printable, truncate, truncateMiddle, widthOf, wrap } from "../../text/terminal.ts";

/**
 * Each tone's SGR codes, with colour and without. The colours are the terminal's own, and only
 * those that read well on light and dark backgrounds alike.
 */
const TONES = {
  dim: ["2", "2"],
  bold: ["1", "1"],
  underline: ["4", "4"],
  inverse: ["7", "7"],
  accent: ["36", ""],
  odd: ["31", "1"],
  fine: ["32", ""],
  corrected: ["1;32", "3"],
  suspect: ["1;31", "1;4"],
  match: ["4;35", "4"],
  /** A chart of blocks, which would turn upside down if it were inverted. */
  solid: ["", ""],
} as const;

/** A way to set text off. */
export type Tone = keyof typeof TONES;

/** Text in one style. */
export interface Span {
  readonly text: string;
  readonly tones: readonly Tone[];
}

/** One line of the screen. */
export type Line = readonly Span[];

/** Any text as a span. */
export function span(text: string, ...tones: (Tone | false | undefined)[]): Span {
  return { text: printable(text), tones: tones.filter((tone): tone is Tone => Boolean(tone)) };
}

/** The start of any text, printable, with more than enough of it to fill `width` columns. */
export function opening(text: string, width: number): string {
  return printable(text.slice(0, 16 * width));
}

/** Any text, cut or padded to exactly `width` columns. */
export function fit(text: string, width: number, align: "left" | "right" = "left"): string {
  return pad(opening(text, width + 1), width, align);
}

/** A column's name in exactly `width` columns. A long one loses its middle: names differ at the end. */
export function fitName(name: string, width: number, align: "left" | "right" = "left"): string {
  return pad(truncateMiddle(printable(name), width), width, align);
}

/** The columns that the widest of `texts` takes, up to `most`. */
export function widest(texts: readonly string[], most = Infinity): number {
  const width = texts.reduce((width, text) => Math.max(width, widthOf(opening(text, most))), 0);
  return Math.min(width, most);
}

/** The columns that a line takes. */
export function lineWidth(line: Line): number {
  return line.reduce((width, { text }) => width + widthOf(text), 0);
}

/** `line`, cut or padded to exactly `width` columns. */
export function fitLine(line: Line, width: number): Line {
  const kept: Span[] = [];
  let room = width;
  for (const { text, tones } of line) {
    const size = widthOf(text);
    if (size > room) return [...kept, { text: pad(text.trimEnd(), room), tones }];
    kept.push({ text, tones });
    room -= size;
  }
  return [...kept, span(" ".repeat(room))];
}

/** `left` and `right` at the two ends of a line. Where both do not fit, `left` is cut. */
export function spread(left: Line, right: Line, width: number): Line {
  const room = width - lineWidth(right) - 2;
  return room < 0 ? left : [...fitLine(left, room), span("  "), ...right];
}

/** `line` as the one under the cursor. Only the tones that carry a warning survive on the bar. */
export function underCursor(line: Line, width: number): Line {
  const kept: readonly Tone[] = ["suspect", "corrected", "bold", "underline", "match"];
  return fitLine(line, width).map(({ text, tones }) => ({
    text,
    tones: tones.includes("solid")
      ? tones
      : ["inverse", ...tones.filter((tone) => kept.includes(tone))],
  }));
}

/** A horizontal rule with a title in it. The title's last spans are left out rather than cut. */
export function rule(title: Line, width: number): Line {
  const room = width - lineWidth(title);
  if (room < 0 && title.length > 1) return rule(title.slice(0, -1), width);
  return [...title, span(` ${"─".repeat(Math.max(0, room - 1))}`, "dim")];
}

/** Any text, broken at spaces into at most `most` lines. */
export function paragraph(text: string, width: number, most = Infinity, tone?: Tone): Line[] {
  const lines = wrap(printable(text), width);
  if (lines.length > most) lines[most - 1] = truncate(lines.slice(most - 1).join(" "), width);
  return lines.slice(0, most).map((line) => [span(line, tone)]);
}

/** A line, broken wherever one is full, so that none of it is left out. */
export function foldedLine(line: Line, width: number): Line[] {
  const lines: Span[][] = [[]];
  let used = 0;
  for (const { text, tones } of line) {
    let part = "";
    for (const { segment } of new Intl.Segmenter().segment(text)) {
      const size = widthOf(segment);
      if (used + size > width) {
        lines.at(-1)!.push({ text: part, tones });
        lines.push([]);
        [part, used] = ["", 0];
      }
      part += segment;
      used += size;
    }
    lines.at(-1)!.push({ text: part, tones });
  }
  return lines;
}

/** Any text, broken in the same way. */
export function folded(text: string, width: number): Line[] {
  return foldedLine([span(text)], width);
}

/** `line` as a terminal takes it. */
export function paint(line: Line, colour: boolean): string {
  let [painted, current] = ["", ""];
  for (const { text, tones } of line) {
    const codes = tones.map((tone) => TONES[tone][colour ? 0 : 1]).filter(Boolean).join(";");
    if (codes !== current) painted += (current && "\x1b[0m") + (codes && `\x1b[${codes}m`);
    painted += text;
    current = codes;
  }
  return current ? `${painted}\x1b[0m` : painted;
}
