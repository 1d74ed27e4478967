/**
 * Fits a reason or a piece of evidence into a few lines. Its figures are what a reader decides by, so
 * they are the last to go.
 *
 * @module
 */
import { printable, truncateMiddle, widthOf, wrap } from "../../text/terminal.ts";
import { type Line, paragraph, type Tone } from "./line.ts";

/** A quoted value, or a word. */
const PIECE = /"[^"]*"\S*|\S+/g;
/** The widths to which long values and names are shortened, one after the other. */
const SHORTENINGS = [36, 28, 22, 16, 12];

const isFigure = (piece = ""): boolean => /^[(<>$-]*\d/.test(piece);

/** A sentence in at most `most` lines. Long values and names are shortened first, and then words go. */
export function sentenceLines(text: string, width: number, most: number, tone?: Tone): Line[] {
  const whole = printable(text);
  const fits = (pieces: readonly string[]): boolean => wrap(pieces.join(" "), width).length <= most;
  if (widthOf(whole) <= width) return paragraph(text, width, most, tone);
  const all: string[] = whole.match(PIECE) ?? [];
  let pieces = all;
  for (const size of SHORTENINGS) {
    if (fits(pieces)) break;
    pieces = all.map((piece) => isFigure(piece) ? piece : truncateMiddle(piece, size));
  }
  // A figure keeps the word after it, as in "2,987 of 3,000 rows". The others go from the end.
  for (let at = pieces.length - 1; at > 0 && !fits(pieces); at--) {
    if (isFigure(pieces[at]) || isFigure(pieces[at - 1])) continue;
    pieces = pieces.toSpliced(at, pieces[at + 1] === "…" ? 2 : 1, "…");
  }
  return paragraph(pieces === all ? text : pieces.join(" "), width, most, tone);
}
