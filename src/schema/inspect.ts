import type { Table } from "apache-arrow";
import { splitData } from "../io/non_data/marks.ts";
import { columnAt } from "../io/arrow/columns.ts";
import type { TextReader } from "../io/arrow/texts.ts";
import { columnSpec } from "./spec.ts";
import { countMissing, missingTextsIn } from "./missing.ts";
import type { ParseOptions, ReadOptions } from "../io/options.ts";
import { missingTest } from "../text/parse/words.ts";
import { type ColumnProfile, PROFILE_ROWS, type ProfileOptions, profileTable } from "./profile.ts";
import { readTable, sampleTable, streamTable } from "../io/read.ts";
import { type Reading, readingOf } from "../io/reading.ts";
import { cellTexts } from "../io/rows.ts";
import { canReadAgain } from "../io/location.ts";

/** One column of an {@linkcode Inspection}. */
export interface InspectedColumn
  extends
    Pick<ColumnProfile, "name" | "role" | "reason" | "missing" | "distinct">,
    Pick<ParseOptions, "decimal" | "dateOrder"> {
  /** The texts in it that count as missing. */
  readonly markers: readonly string[];
  /** Its first cell that has a value, as written. */
  readonly example: string | null;
}

/** How a file was read, and what each of its columns is to a model. */
export interface Inspection extends Omit<Reading, "stated"> {
  readonly rows: number;
  readonly columns: readonly InspectedColumn[];
}

/**
 * Reads a file of any size to find its {@linkcode Inspection}. Its notes include the columns', and
 * those that `describe` has on a sample of its rows.
 */
export async function inspectTable(
  path: string,
  options: ReadOptions & ProfileOptions = {},
  describe?: (table: Table, profiles: readonly ColumnProfile[]) => string[],
): Promise<Inspection> {
  // A pipe cannot be read again for the exact counts, so it is held whole.
  const table = await canReadAgain(path)
    ? (await sampleTable(path, PROFILE_ROWS, 0, options)).table
    : splitData(await readTable(path, options)).data;
  const { rows = table.numRows, stated: _, ...reading } = readingOf(table);
  const profiles = profileTable(table, options);
  const missing = rows > table.numRows ? await missingInFile(path, profiles, options) : undefined;
  const columns = profiles.map((profile, i): InspectedColumn => {
    const { name, role, reason, distinct, format } = profile;
    const markers = missingTextsIn(columnAt(table, i), columnSpec(profile).role, format);
    return {
      name,
      role,
      reason,
      missing: missing?.[i] ?? profile.missing,
      distinct,
      example: firstFilled(cellTexts(table, i), table.numRows, markers),
      // A typed column has no spelling; that of a CSV file was guessed before it got its type.
      decimal: role === "number" && ["csv", "workbook"].includes(reading.format!)
        ? format.decimal ?? "."
        : format.decimal,
      dateOrder: format.dateOrder,
      markers,
    };
  });
  const notes = [
    ...reading.notes,
    ...profiles.flatMap(({ note }) => note ?? []),
    ...describe?.(table, profiles) ?? [],
  ];
  return { rows, ...reading, notes, columns };
}

async function missingInFile(
  path: string,
  profiles: readonly ColumnProfile[],
  options: ReadOptions,
): Promise<number[]> {
  const counts = profiles.map(() => 0);
  for await (const chunk of streamTable(path, options)) {
    const { data } = splitData(chunk);
    profiles.forEach((profile, i) => {
      counts[i] += countMissing(columnAt(data, i), columnSpec(profile).role, profile.format);
    });
  }
  return counts;
}

function firstFilled(text: TextReader, rows: number, markers: readonly string[]): string | null {
  const isMissing = missingTest("labels", markers);
  for (let row = 0; row < rows; row++) if (!isMissing(text(row)?.trim() ?? "")) return text(row);
  return null;
}
