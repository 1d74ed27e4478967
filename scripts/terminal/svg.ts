/**
 * Draws a captured screen as SVG. Blocks, rules and Braille become shapes, so that the picture is
 * the same whatever fonts its viewer has.
 *
 * @module
 */
import { type Cell, cellsOf, type Pen } from "./cells.ts";
import type { TerminalSize } from "./tmux.ts";

/** A terminal's colours. */
export interface Theme {
  readonly background: string;
  readonly text: string;
  readonly colours: readonly string[];
}

/** A dark theme and a light one. */
export const THEMES = {
  dark: {
    background: "#14181f",
    text: "#d5dae2",
    colours: [
      "#14181f",
      "#ff6b6b",
      "#6bd08b",
      "#e5c07b",
      "#61afef",
      "#d48cf0",
      "#56c2d6",
      "#d5dae2",
    ],
  },
  light: {
    background: "#ffffff",
    text: "#1f2328",
    colours: [
      "#1f2328",
      "#cf222e",
      "#1a7f37",
      "#9a6700",
      "#0969da",
      "#8250df",
      "#1b7c83",
      "#ffffff",
    ],
  },
} as const satisfies Record<string, Theme>;

const [WIDTH, HEIGHT, MARGIN] = [8, 16, 12];
const FONT = "ui-monospace,SFMono-Regular,Menlo,Consolas,'DejaVu Sans Mono',monospace";
/** Where each of a Braille character's bits has its dot, in halves across and quarters down. */
const DOTS = [[0, 0], [0, 1], [0, 2], [1, 0], [1, 1], [1, 2], [0, 3], [1, 3]];

type Box = readonly [x: number, y: number, width: number, height: number];

const RULES: Readonly<Record<string, readonly Box[]>> = {
  "─": [[0, 8, 8, 1]],
  "━": [[0, 6, 8, 4]],
  "╸": [[0, 6, 4, 4]],
  "│": [[4, 0, 1, 16]],
  "┤": [[4, 0, 1, 16], [0, 8, 4, 1]],
  "┊": [[4, 1, 1, 2], [4, 5, 1, 2], [4, 9, 1, 2], [4, 13, 1, 2]],
};

function shapesOf(character: string): readonly Box[] | undefined {
  const code = character.charCodeAt(0);
  const rising = 2 * (code - 0x2580);
  if (rising >= 2 && rising <= HEIGHT) return [[0, HEIGHT - rising, WIDTH, rising]];
  if (code >> 8 !== 0x28) return RULES[character];
  return DOTS.filter((_, bit) => code >> bit & 1).map(([x, y]) => [1 + 4 * x, 1 + 4 * y, 2, 2]);
}

function escaped(text: string): string {
  return text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function textOf(cells: readonly Cell[], paint: string): string {
  const [{ line, pen }] = cells;
  const xs = cells.map(({ column }) => column * WIDTH).join(" ");
  const text = escaped(cells.map(({ text }) => text).join(""));
  return `<text x="${xs}" y="${line * HEIGHT + 12}" ${paint}${
    pen.bold ? ' font-weight="bold"' : ""
  }>${text}</text>`;
}

/** A screen that tmux captured with its styles, as an SVG document. */
export function svgOf(screen: string, size: TerminalSize, theme: Theme, title: string): string {
  const colourOf = ({ colour }: Pen): string => theme.colours[colour ?? -1] ?? theme.text;
  const paintOf = (pen: Pen): string =>
    `fill="${pen.inverse ? theme.background : colourOf(pen)}"${pen.dim ? ' opacity=".55"' : ""}`;
  const [behind, shapes] = [new Map<string, string>(), new Map<string, string>()];
  const letters: Cell[] = [];
  for (const cell of cellsOf(screen)) {
    const { text, line, column, width, pen } = cell;
    const draw = (layer: Map<string, string>, paint: string, [x, y, across, down]: Box): void => {
      const path = `M${column * WIDTH + x} ${line * HEIGHT + y}h${across}v${down}h-${across}z`;
      layer.set(paint, (layer.get(paint) ?? "") + path);
    };
    if (pen.inverse) draw(behind, `fill="${colourOf(pen)}"`, [0, 0, width * WIDTH, HEIGHT]);
    if (pen.underline) draw(shapes, paintOf(pen), [0, 14, width * WIDTH, 1]);
    const boxes = shapesOf(text);
    boxes?.forEach((box) => draw(shapes, paintOf(pen), box));
    if (boxes === undefined && text !== " ") letters.push(cell);
  }
  const runs = Map.groupBy(letters, ({ line, pen }) => `${line} ${paintOf(pen)} ${pen.bold}`);
  const [width, height] = [size.columns * WIDTH + 2 * MARGIN, size.rows * HEIGHT + 2 * MARGIN];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" role="img">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${width}" height="${height}" rx="8" fill="${theme.background}"/>`,
    `<g transform="translate(${MARGIN} ${MARGIN})" font-family="${FONT}" font-size="13">`,
    ...[...behind, ...shapes].map(([paint, path]) => `<path ${paint} d="${path}"/>`),
    ...runs.values().map((cells) => textOf(cells, paintOf(cells[0].pen))),
    "</g>\n</svg>\n",
  ].join("\n");
}
