import { pad, printable, widthOf, wrap } from "../../text/terminal.ts";
import { type Stream, type Style, styled, terminalWidth } from "./print.ts";

/** One column of a printed table. */
export interface GridColumn {
  readonly title: string;
  readonly cells: readonly string[];
  readonly align?: "left" | "right";
  /** On a terminal, longer cells are cut to this share of its width. */
  readonly share?: number;
  readonly style?: Style;
}

const GAP = "  ";
const LEAST_LAST_WIDTH = 16;

/** Lays columns out to fit `width`. The last one wraps, so none of its text is lost. */
export function grid(
  columns: readonly GridColumn[],
  width = terminalWidth(),
  stream: Stream = Deno.stdout,
): string {
  const texts = columns.map(({ title, cells }) => [title, ...cells].map(printable));
  const widths = texts.map((cells, i) =>
    Math.min(
      cells.reduce((most, cell) => Math.max(most, widthOf(cell)), 0),
      Math.floor(width * (columns[i].share ?? 1)),
    )
  );
  const last = columns.length - 1;
  const indent = widths.slice(0, last).reduce((total, own) => total + own + GAP.length, 0);
  const room = Math.max(LEAST_LAST_WIDTH, width - indent);
  const lines = texts[0].map((_, row) =>
    columns.map(({ align, style }, i) => {
      const text = i < last || align === "right"
        ? pad(texts[i][row], widths[i], align)
        : wrap(texts[i][row], room).join(`\n${" ".repeat(indent)}`);
      const look = row === 0 ? "bold" : style;
      return look ? styled(text, look, stream) : text;
    }).join(GAP).trimEnd()
  );
  return `${lines.join("\n")}\n`;
}
