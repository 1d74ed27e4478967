import type { ColumnDrift, DriftBin, DriftReport } from "../../drift/report.ts";
import { quoteSome } from "../../io/names.ts";
import { densitySentence, formatP } from "../../report/drift_wording.ts";
import { counted, formatNumber, formatPercent } from "../../text/numbers.ts";
import { pad, printable, widthOf, wrap } from "../../text/terminal.ts";
import { styled, terminalWidth } from "./print.ts";

const HEIGHTS = " ▁▂▃▄▅▆▇█";
const BAR_WIDTH = 16;
const MAX_LABEL_WIDTH = 24;
const INDENT = "  ";

/** A drift report for people: the verdict, then the `top` columns that changed, with histograms. */
export function formatDrift(
  report: DriftReport,
  file: string,
  reference: string,
  top: number,
): string {
  const { drifted, p, rows, columns, added } = report;
  const changed = columns.filter((column) => column.drifted);
  const verdict = drifted
    ? `Drift: ${file} differs from ${reference} (${formatP(p)}).`
    : `No drift found: ${file} looks like ${reference} (${formatP(p)}).`;
  const summary = [
    `Compared ${counted(rows.after, "row")} with ${formatNumber(rows.before)}.`,
    `${formatNumber(changed.length)} of ${counted(columns.length, "column")} changed.`,
    ...densitySentence(report),
    ...added.length > 0 ? [`New, and not compared: ${quoteSome(added)}.`] : [],
  ];
  const unshown = changed.slice(top).map(({ name }) => name);
  const blocks = [
    [...prose(verdict).map((line) => styled(line, "bold")), ...prose(summary.join(" "))],
    ...changed.slice(0, top).map(columnBlock),
    ...unshown.length > 0
      ? [prose(`${top > 0 ? "Also changed" : "Changed"}: ${quoteSome(unshown)}.`)]
      : [],
  ];
  return `${blocks.map((lines) => lines.map((line) => line.trimEnd()).join("\n")).join("\n\n")}\n`;
}

function prose(text: string, indent = ""): string[] {
  return wrap(printable(text), terminalWidth() - indent.length).map((line) => indent + line);
}

function columnBlock({ name, p, change, summary, histogram }: ColumnDrift): string[] {
  const draw = change === "numbers" ? sparklines : bars;
  return [
    styled(printable(name), "bold") + (change === "schema" ? "" : `  ${styled(formatP(p), "dim")}`),
    ...prose(summary, INDENT),
    ...histogram.length > 0 ? draw(histogram).map((line) => INDENT + line) : [],
  ];
}

function tallest(bins: readonly DriftBin[]): number {
  return Math.max(...bins.flatMap(({ before, after }) => [before, after]));
}

/** Both histograms on one scale, a line each, over their axis. A bin that holds anything shows. */
function sparklines(bins: readonly DriftBin[]): string[] {
  const step = tallest(bins) / (HEIGHTS.length - 1);
  const line = (side: "before" | "after"): string =>
    bins.map((bin) => HEIGHTS[Math.min(HEIGHTS.length - 1, Math.ceil(bin[side] / step))].repeat(2))
      .join("");
  const [first, last] = [bins[0].label, bins[bins.length - 1].label];
  const axis = `${first} ${last.padStart(2 * bins.length - first.length - 1)}`;
  return [
    `before  ${line("before")}`,
    `after   ${line("after")}`,
    styled(`        ${axis}`, "dim"),
  ];
}

/** A line for each level, with its share before and after. */
function bars(bins: readonly DriftBin[]): string[] {
  const step = tallest(bins) / BAR_WIDTH;
  const labels = bins.map(({ label }) => printable(label));
  const width = Math.min(MAX_LABEL_WIDTH, Math.max(...labels.map(widthOf)));
  const bar = (share: number): string =>
    `${formatPercent(share).padStart(6)} ${"█".repeat(Math.round(share / step)).padEnd(BAR_WIDTH)}`;
  return [
    styled(`${" ".repeat(width)}  ${"before".padEnd(bar(0).length)}   after`, "dim"),
    ...bins.map(({ before, after }, i) =>
      `${pad(labels[i], width)}  ${bar(before)}  ${bar(after)}`
    ),
  ];
}
