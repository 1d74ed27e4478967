import { escapeUTF8 } from "entities/escape";
/**
 * The styles of the workbooks that we write: each number format, with each highlight.
 *
 * @module
 */

/** The digits of a number that a spreadsheet keeps. */
export const SIGNIFICANT_DIGITS = 15;

/** How a cell stands out. */
export type Highlight = "none" | "header" | "wrong" | "suspect";

/** A number format. */
export const FORMATS = {
  general: "General",
  text: "@",
  date: "yyyy\\-mm\\-dd",
  instant: "yyyy\\-mm\\-dd\\ hh:mm:ss",
} as const;

/** The format that shows exactly this many decimals. */
export function decimalsFormat(decimals: number): string {
  return decimals === 0 ? "0" : `0.${"0".repeat(decimals)}`;
}

const CODES: readonly string[] = [
  ...Object.values(FORMATS),
  ...Array.from({ length: SIGNIFICANT_DIGITS + 1 }, (_, decimals) => decimalsFormat(decimals)),
];

/** The colours of Excel's own "Bad" and "Neutral" styles, which its users already know. */
const LOOKS: Readonly<Record<Highlight, { font: string; fill?: string }>> = {
  none: { font: "" },
  header: { font: "<b/>", fill: "FFE7EAEE" },
  wrong: { font: '<color rgb="FF9C0006"/>', fill: "FFFFC7CE" },
  suspect: { font: '<color rgb="FF7F4700"/>', fill: "FFFFEB9C" },
};
const HIGHLIGHTS = Object.keys(LOOKS);

/** Numbers below this are those of the built-in formats. */
const FIRST_FORMAT_ID = 164;

/** The index by which a cell names its style. */
export function styleIndex(format: string, highlight: Highlight): number {
  return HIGHLIGHTS.indexOf(highlight) * CODES.length + CODES.indexOf(format);
}

/** The content of the workbook's `styleSheet` element. */
export function styleSheet(): string {
  const list = (name: string, items: readonly string[]): string =>
    `<${name} count="${items.length}">${items.join("")}</${name}>`;
  const looks = Object.values(LOOKS);
  const colours = looks.flatMap(({ fill }) => fill ?? []);
  // The first two fills are reserved.
  const fills = [
    '<patternFill patternType="none"/>',
    '<patternFill patternType="gray125"/>',
    ...colours.map((rgb) =>
      `<patternFill patternType="solid"><fgColor rgb="${rgb}"/></patternFill>`
    ),
  ];
  const styles = looks.flatMap(({ fill }, font) =>
    CODES.map((_, code) =>
      `<xf numFmtId="${code === 0 ? 0 : FIRST_FORMAT_ID + code}" fontId="${font}" ` +
      `fillId="${fill ? 2 + colours.indexOf(fill) : 0}" borderId="0" xfId="0" ` +
      'applyNumberFormat="1" applyFont="1" applyFill="1"/>'
    )
  );
  return [
    list(
      "numFmts",
      CODES.map((code, i) =>
        `<numFmt numFmtId="${FIRST_FORMAT_ID + i}" formatCode="${escapeUTF8(code)}"/>`
      ).slice(1),
    ),
    list(
      "fonts",
      looks.map(({ font }) => `<font>${font}<sz val="11"/><name val="Calibri"/></font>`),
    ),
    list("fills", fills.map((fill) => `<fill>${fill}</fill>`)),
    list("borders", ["<border/>"]),
    list("cellStyleXfs", ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    list("cellXfs", styles),
    list("cellStyles", ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
  ].join("");
}
