/** The closing section of a command's help. */
export function examples(lines: readonly string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** What a command's table may be. */
export const TABLE_ARGUMENT =
  "CSV, Excel, Parquet, JSON, Arrow, a folder, a pattern or a database; - is standard input";
