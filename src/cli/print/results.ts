import { resolve } from "node:path";
import type { Table } from "apache-arrow";
import { UsageError } from "../../errors.ts";
import { columnNames } from "../../io/names.ts";
import { checkOutput } from "../../io/output.ts";
import { cellTexts } from "../../io/rows.ts";
import { type Chunks, writeTable } from "../../io/write.ts";
import { counted } from "../../text/numbers.ts";
import { printable, wrap } from "../../text/terminal.ts";
import type { OutputFlags } from "../flags/shared.ts";
import { grid, type GridColumn } from "./grid.ts";
import { print, showStatus, terminalWidth } from "./print.ts";
import type { ProblemOutputFlags } from "../flags/problems.ts";
import type { VariedRows } from "./top_rows.ts";

/** Where results go: every row to a file, and the top ones or all to standard output. */
export interface Outlet {
  readonly file?: string;
  readonly format: NonNullable<OutputFlags["format"]>;
  /** The rows to print. Infinite means all, in the order in which a file would get them. */
  readonly top: number;
  readonly keepFormulas?: boolean;
}

const TABLE_ROWS = 20;

/** Settles where results go, and fails now if they could not be written later. */
export function outletOf(
  { out, top, format, keepFormulas, problems }: OutputFlags & ProblemOutputFlags,
  inputs: string[],
): Outlet {
  checkOutput("-", inputs);
  if (problems !== undefined) {
    if (problems === "-") throw new UsageError("--problems takes a file, such as problems.csv.");
    if (out !== undefined && resolve(out) === resolve(problems)) {
      throw new UsageError("--out and --problems name the same file. Give each its own.");
    }
    checkOutput(problems, inputs);
  }
  if (out === "-") {
    if (format === "table") {
      throw new UsageError("--out - writes data. Give it --format csv, json, jsonl or arrow.");
    }
    return { format: format ?? "csv", top: top ?? Infinity, keepFormulas };
  }
  if (out !== undefined) checkOutput(out, inputs);
  const all = format !== undefined && format !== "table" && out === undefined;
  return {
    file: out,
    format: format ?? "table",
    top: top ?? (all ? Infinity : TABLE_ROWS),
    keepFormulas,
  };
}

/** Result rows as a table for people: where each is, its score, and why; then a count of the rest. */
export function resultGrid(
  { rows, more }: VariedRows,
  id: string | null,
  width = terminalWidth(),
): string {
  const column = (name: string): string[] =>
    rows.map(({ table }) => {
      const index = columnNames(table).indexOf(name);
      return index < 0 ? "" : cellTexts(table, index)(0) ?? "";
    });
  const ids = id === null || id === "source_row" ? [] : column(id);
  const columns: GridColumn[] = [
    {
      title: "rank",
      cells: rows.map(({ rank }) => String(rank ?? "–")),
      align: "right",
      style: "dim",
    },
    { title: "row", cells: column("source_row"), align: "right" },
    ...ids.some(Boolean) ? [{ title: id!, cells: ids, share: 0.15 }] : [],
    {
      title: "score",
      cells: column("anomaly_score").map((score) => Number(score).toFixed(1)),
      align: "right",
    },
    {
      title: "",
      cells: column("anomaly_flag").map((flag) => flag === "true" ? "!" : ""),
      style: "red",
    },
    { title: "column", cells: column("anomaly_column"), share: 0.17, style: "bold" },
    { title: "reason", cells: column("anomaly_reason") },
  ];
  const rest = more.flatMap(({ cause, count }) =>
    wrap(printable(`and ${counted(count, "more row")}: ${cause.summary}`), width)
  );
  return rows.length > 0 ? grid(columns, width) + rest.map((line) => `${line}\n`).join("") : "";
}

/** Prints the top rows on standard output, as a table for people. */
export function printGrid(rows: VariedRows, id: string | null): void {
  showStatus();
  print(resultGrid(rows, id));
}

/** Prints result rows on standard output, as data. */
export async function printData(
  chunks: Exclude<Chunks, Table>,
  format: Exclude<Outlet["format"], "table">,
  { keepFormulas }: Outlet,
): Promise<void> {
  showStatus();
  await writeTable("-", chunks, { format, keepFormulas });
}
