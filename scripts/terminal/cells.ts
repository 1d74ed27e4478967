import { widthOf } from "../../src/text/terminal.ts";

/** How a character is drawn. */
export interface Pen {
  /** One of the terminal's eight colours, or else its own for text. */
  readonly colour?: number;
  readonly bold?: boolean;
  readonly dim?: boolean;
  readonly underline?: boolean;
  readonly inverse?: boolean;
}

/** One character on a screen. */
export interface Cell {
  readonly text: string;
  readonly line: number;
  readonly column: number;
  readonly width: number;
  readonly pen: Pen;
}

const CHANGES: Readonly<Record<number, Pen>> = {
  1: { bold: true },
  2: { dim: true },
  4: { underline: true },
  7: { inverse: true },
  22: { bold: false, dim: false },
  24: { underline: false },
  27: { inverse: false },
  39: { colour: undefined },
};

function changed(pen: Pen, code: number): Pen {
  if (code === 0) return {};
  return { ...pen, ...code >= 30 && code <= 37 ? { colour: code - 30 } : CHANGES[code] };
}

/** The characters of a screen that was captured with its SGR sequences. */
export function* cellsOf(screen: string): Iterable<Cell> {
  let [pen, line, column]: [Pen, number, number] = [{}, 0, 0];
  for (const [at, piece] of screen.split("\x1b[").entries()) {
    const end = at === 0 ? -1 : piece.indexOf("m");
    if (end >= 0) pen = piece.slice(0, end).split(";").map(Number).reduce(changed, pen);
    for (const { segment: text } of new Intl.Segmenter().segment(piece.slice(end + 1))) {
      if (text === "\n") {
        [line, column] = [line + 1, 0];
        continue;
      }
      yield { text, line, column, width: widthOf(text), pen };
      column += widthOf(text);
    }
  }
}
