import { columnAt } from "./arrow/columns.ts";
import { countMissing } from "./missing.ts";
import type { ReadOptions } from "./options.ts";
import { missingTest } from "./parse/words.ts";
import { type ColumnProfile, PROFILE_ROWS, type ProfileOptions, profileTable } from "./profile.ts";
import { readTable, sampleTable, streamTable } from "./read.ts";
import { type Reading, readingOf } from "./reading.ts";
import { cellTexts } from "./rows.ts";

/** How a file was read, and what each of its columns is to a model. */
export interface Inspection extends Reading {
  readonly rows: number;
  readonly columns: readonly (ColumnProfile & { readonly example: string | null })[];
}

/** Reads a file of any size to find its {@linkcode Inspection}. Its notes include the columns'. */
export async function inspectTable(
  path: string,
  options: ReadOptions & ProfileOptions = {},
): Promise<Inspection> {
  // A pipe cannot be read again for the exact counts, so it is held whole.
  const info = path === "-" ? undefined : await Deno.stat(path).catch(() => undefined);
  const table = info?.isFile || info?.isDirectory
    ? (await sampleTable(path, PROFILE_ROWS, 0, options)).table
    : await readTable(path, options);
  const { rows = table.numRows, ...reading } = readingOf(table);
  const profiles = profileTable(table, options);
  const missing = rows > table.numRows ? await missingInFile(path, profiles, options) : undefined;
  const columns = profiles.map((profile, i) => ({
    ...profile,
    missing: missing?.[i] ?? profile.missing,
    example: firstFilled(cellTexts(table, i), table.numRows),
  }));
  const notes = [...reading.notes, ...profiles.flatMap(({ note }) => note ?? [])];
  return { rows, ...reading, notes, columns };
}

async function missingInFile(
  path: string,
  profiles: readonly ColumnProfile[],
  options: ReadOptions,
): Promise<number[]> {
  const counts = profiles.map(() => 0);
  for await (const chunk of streamTable(path, options)) {
    profiles.forEach(({ role, constant, format }, i) => {
      const readAs = constant ?? (role === "number" || role === "datetime" ? role : "category");
      counts[i] += countMissing(columnAt(chunk, i), readAs, format);
    });
  }
  return counts;
}

function firstFilled(text: (row: number) => string | null, rows: number): string | null {
  const isMissing = missingTest("labels");
  for (let row = 0; row < rows; row++) if (!isMissing(text(row)?.trim() ?? "")) return text(row);
  return null;
}
