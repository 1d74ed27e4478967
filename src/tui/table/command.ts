import { extname } from "node:path";
import { printable, widthOf } from "../../text/terminal.ts";
import type { Choices } from "./choices.ts";

/** The order of the flags, which also makes equal choices give equal commands. */
const FLAGS: Readonly<Record<string, string>> = {
  model: "--model",
  reference: "--reference",
  columns: "--columns",
  exclude: "--exclude",
  id: "--id",
  context: "--context",
  time: "--time",
  roles: "--role",
  method: "--method",
  set: "--set",
  combine: "--combine",
  labels: "--labels",
  labelColumn: "--label-column",
  rules: "--rule",
  rulesFile: "--rules",
  related: "--related",
  ignoreProblems: "--ignore-problems",
  minConfidence: "--min-confidence",
  seed: "--seed",
  alpha: "--alpha",
  delta: "--delta",
  fdr: "--fdr",
  strict: "--strict",
  device: "--device",
  workers: "--workers",
  delimiter: "--delimiter",
  encoding: "--encoding",
  header: "--header",
  decimal: "--decimal",
  dateOrder: "--date-order",
  missing: "--missing",
  sheet: "--sheet",
  table: "--table",
  query: "--query",
  allRows: "--all-rows",
};

/** `text` as one word of both cmd.exe and PowerShell, as far as they agree. */
function windowsWord(text: string): string {
  if (/^[\p{L}\d_./\\:=-]+$/u.test(text)) return text;
  // Inside double quotes, one of the two would expand these. Single quotes suit PowerShell alone.
  const shown = printable(text);
  return /["$`%!“”„]|\\$/.test(text) ? `'${shown.replace(/['‘’‚‛]/g, "$&$&")}'` : `"${shown}"`;
}

/** `text` as one word of this system's shell. */
export function shellWord(text: string): string {
  if (Deno.build.os === "windows") return windowsWord(text);
  if (/^[\p{L}\d_./,:@%+-][\p{L}\d_./,:@%+=-]*$/u.test(text)) return text;
  if (printable(text) === text) return `'${text.replaceAll("'", "'\\''")}'`;
  return `$'${printable(text.replace(/[\\']/g, "\\$&"))}'`;
}

/** A path as one word of a shell, which no command takes for a flag. */
export function pathWord(path: string): string {
  return shellWord(path.startsWith("-") ? `./${path}` : path);
}

function phrasesOf(flag: string, value: Choices[keyof Choices]): string[] {
  if (value === false && flag === "--header") return ["--no-header"];
  if (value === undefined || typeof value === "boolean") return value ? [flag] : [];
  const words = Array.isArray(value)
    ? flag === "--rule" || flag === "--related" || value.length === 0 ? value : [value.join(",")]
    : typeof value === "object"
    ? Object.entries(value).map((pair) => pair.join("="))
    : [String(value)];
  return words.map((word) => `${flag} ${shellWord(word)}`);
}

/** Each flag that stands for one of `choices`, with its value. */
export function flagsOf(choices: Choices): string[] {
  return Object.entries(FLAGS).flatMap(([key, flag]) =>
    phrasesOf(flag, choices[key as keyof Choices])
  );
}

/** The command that ranks `path` as `choices` say: its start, and then each flag with its value. */
export function commandOf(path: string, choices: Choices): string[] {
  return [
    `oddrow ${choices.model === undefined ? "scan" : "score"} ${pathWord(path)}`,
    ...flagsOf(choices),
  ];
}

/** A command's phrases on lines of `width`, joined by backslashes so that it can be pasted. */
export function commandLines([start, ...phrases]: readonly string[], width: number): string[] {
  const lines = [start];
  for (const phrase of phrases) {
    const last = lines.pop()!;
    const longer = `${last} ${phrase}`;
    lines.push(...widthOf(longer) + 2 <= width ? [longer] : [`${last} \\`, `  ${phrase}`]);
  }
  return lines;
}

/** Says how to see what is still wrong in the cleaned `copy` of a file that was read with `reading`. */
export function rescanAdvice(input: string, copy: string, reading: Choices): string {
  const endingOf = (path: string): string => extname(path.replace(/\.gz$/i, "")).toLowerCase();
  // A copy in another format is written plainly, but keeps the spelling of its cells.
  const { decimal, dateOrder, missing } = reading;
  const kept = copy === "-" || endingOf(input) === endingOf(copy)
    ? reading
    : { decimal, dateOrder, missing };
  const command = commandOf(copy, kept).join(" ");
  return copy === "-"
    ? `To see what is still wrong, pipe the copy to: ${command}`
    : `To see what is still wrong in the copy: ${command}`;
}
