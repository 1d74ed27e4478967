/** The real tables that train the judge, and the share of them that is kept out of training. */
import type { Table } from "apache-arrow";
import { join } from "node:path";
import { columnNames } from "../../src/io/names.ts";
import { splitData } from "../../src/io/non_data/marks.ts";
import { readTable } from "../../src/io/read.ts";
import { cellTexts, toTable } from "../../src/io/rows.ts";
import { hashText } from "../../src/stats/random.ts";

/** A table as text, by column. */
export interface Grid {
  readonly names: readonly string[];
  readonly columns: readonly string[][];
}

/** Tables are dealt into so many folds, by source. The first two are never trained on. */
const FOLDS = { all: 8, heldOut: 2 };

const TABLE_FILE = /(?<!^SOURCES)\.[ct]sv(\.gz)?$/;

/** A table's file, and its fold. */
export interface Source {
  readonly name: string;
  readonly path: string;
  readonly fold: number;
  readonly heldOut: boolean;
}

/**
 * The tables in a folder. A name starts with the collection and then the publisher's own word, as in
 * `r_MASS_survey`, so tables that share those two parts share a fold.
 */
export function sourcesIn(folder: string): Source[] {
  return [...Deno.readDirSync(folder)].map(({ name }) => name).filter((file) =>
    TABLE_FILE.test(file)
  )
    .sort().map((file) => {
      const name = file.replace(TABLE_FILE, "");
      const fold = hashText(name.toLowerCase().split("_").slice(0, 2).join("_")) % FOLDS.all;
      return { name, path: join(folder, file), fold, heldOut: fold < FOLDS.heldOut };
    });
}

/** The data rows of a file, as they are written. */
export async function readGrid(path: string): Promise<Grid> {
  const { data } = splitData(await readTable(path));
  const names = columnNames(data);
  const columns = names.map((_, at) => {
    const text = cellTexts(data, at);
    return Array.from({ length: data.numRows }, (_, row) => text(row) ?? "");
  });
  return { names, columns };
}

/** A grid as the library takes it. */
export function tableOf({ names, columns }: Grid): Table {
  return toTable(
    columns[0].map((_, row) =>
      Object.fromEntries(names.map((name, at) => [name, columns[at][row]]))
    ),
  );
}
