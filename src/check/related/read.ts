import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { Table } from "apache-arrow";
import { readCatalog } from "../../io/database/open.ts";
import { isPlainPath, locate, tableIn } from "../../io/location.ts";
import type { ReadOptions } from "../../io/options.ts";
import { readTable } from "../../io/read.ts";
import { isFromDatabase, readingOf } from "../../io/reading.ts";
import type { TableInput } from "../../io/rows.ts";
import type { StatedKey } from "./references.ts";

/** A table that another refers to, as orders refer to customers. */
export interface RelatedTable {
  /** What findings call it. It also helps to find the key: `customer_id` refers to `customers`. */
  readonly name: string;
  /** Its rows. */
  readonly table: TableInput;
  /** The foreign keys that lead to it. By default they are found from names and values. */
  readonly keys?: readonly StatedKey[];
}

/**
 * Reads the tables that `table`, which was read from `source`, refers to. Each of the `inputs` is
 * anything that `readTable` takes, or the name of another table in the same database. Declared
 * foreign keys come with them. SQLite does not enforce its own, so there all parents are read.
 */
export async function readRelated(
  source: string,
  table: Table,
  inputs: readonly string[] = [],
  options: Pick<ReadOptions, "signal" | "onNote" | "decimal" | "dateOrder" | "missing"> = {},
): Promise<RelatedTable[]> {
  const reading = readingOf(table);
  const isWanted = isFromDatabase(reading) && (inputs.length > 0 || reading.format === "sqlite");
  const catalog = isWanted ? await readCatalog(source, options.signal) : undefined;
  const declared = catalog?.foreignKeys.filter((key) => key.table === reading.table) ?? [];
  const paths = [
    ...inputs.map((input) =>
      catalog && isPlainPath(input) && !existsSync(input) ? tableIn(source, input) : input
    ),
    ...reading.format === "sqlite" ? declared.map(({ parent }) => tableIn(source, parent)) : [],
  ];
  const { signal, decimal, dateOrder, missing } = options;
  const related = new Map<string, RelatedTable>();
  for (const path of paths) {
    const onNote = (note: string): void => options.onNote?.(`In ${basename(path)}: ${note}`);
    const parent = await readTable(path, { signal, decimal, dateOrder, missing, onNote });
    const [file, label] = [resolve(locate(path).path), readingOf(parent).table];
    const keys = file === resolve(locate(source).path)
      ? declared.filter((key) => key.parent === label)
      : [];
    const name = label ?? basename(file).replace(/(\.\w+)?(\.gz)?$/, "");
    related.set(`${file}#${label}`, { name, table: parent, keys });
  }
  return [...related.values()];
}
