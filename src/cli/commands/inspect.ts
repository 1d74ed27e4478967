import { type Command, Option } from "@commander-js/extra-typings";
import { isModelFile } from "../../model/file.ts";
import type { Inspection } from "../../schema/inspect.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { printable, printableJson, truncate } from "../../text/terminal.ts";
import { grid } from "../print/grid.ts";
import { guessesOf } from "../print/guesses.ts";
import { examples } from "../flags/help.ts";
import { print, terminalWidth } from "../print/print.ts";
import { addReadFlags, type ReadFlags, readOptionsOf } from "../flags/read.ts";
import { sourceName } from "../print/summary.ts";

const FORMATS: Readonly<Record<string, string>> = {
  csv: "CSV",
  parquet: "Parquet",
  json: "JSON",
  arrow: "Arrow IPC",
  workbook: "workbook",
  sqlite: "SQLite",
  duckdb: "DuckDB",
  postgres: "PostgreSQL",
};

/** Declares `oddrow inspect`. */
export function define(command: Command): void {
  const inspect = command
    .description(
      "Shows how a table is read, and each column's role and why; or what a model holds.",
    )
    .argument("<file>", "a table in any format, or a model; - is standard input")
    .addOption(new Option("--format <format>", "how to print it").choices(["table", "json"]));
  addReadFlags(inspect)
    .addHelpText(
      "after",
      examples([
        "oddrow inspect orders.csv",
        "oddrow inspect export.txt --decimal comma --date-order dmy --role zip=category",
        "oddrow inspect orders.oddrow --format json",
      ]),
    )
    .action(run);
}

async function run(file: string, flags: ReadFlags & { format?: string }): Promise<void> {
  const { format = "table" } = flags;
  if (await isModelFile(file)) {
    return await (await import("../print/model.ts")).printModel(file, format);
  }
  const { inspectTable } = await import("../../schema/inspect.ts");
  const { describeTable } = await import("../../encode/describe_table.ts");
  const inspection = await inspectTable(file, readOptionsOf(flags), describeTable);
  if (format === "json") print(`${printableJson(JSON.stringify(inspection, null, 2))}\n`);
  else print(report(sourceName(file), inspection, flags));
}

function report(name: string, inspection: Inspection, flags: ReadFlags): string {
  const { format, compression, rows, columns, notes } = inspection;
  const kind = FORMATS[format] + (compression ? ` in ${compression}` : "");
  const size = `${counted(rows, "row")} and ${counted(columns.length, "column")}`;
  const guesses = guessesOf(inspection, flags);
  const guessGrid = grid([
    { title: "flag", cells: guesses.map(({ flag }) => flag) },
    { title: "read as", cells: guesses.map(({ value }) => value) },
  ]);
  return [
    `${printable(name)}: ${kind}, ${size}.\n`,
    guesses.length > 0 ? guessGrid : "",
    columnGrid(columns),
    notes.map((note) => `note: ${printable(note)}\n`).join(""),
  ].filter(Boolean).join("\n");
}

function columnGrid(columns: Inspection["columns"]): string {
  const counts = (key: "missing" | "distinct"): string[] =>
    columns.map((column) => formatNumber(column[key]));
  const samples = columns.map(({ example }) =>
    truncate(printable(example?.slice(0, 200) ?? ""), 24)
  );
  return grid([
    { title: "column", cells: columns.map(({ name }) => name), share: 0.3, style: "bold" },
    { title: "role", cells: columns.map(({ role }) => role) },
    { title: "missing", cells: counts("missing"), align: "right" },
    { title: "distinct", cells: counts("distinct"), align: "right" },
    ...terminalWidth() < 100 ? [] : [{ title: "example", cells: samples, share: 0.2 }],
    { title: "why", cells: columns.map(({ reason }) => reason) },
  ]);
}
