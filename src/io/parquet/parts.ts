import { join, relative, sep } from "node:path";
import { OddrowError } from "../../errors.ts";
import { percentDecode } from "../address.ts";
import { openSource, startsWith } from "../files/source.ts";
import { naturalOrder } from "../location.ts";

/** A column that the names of `key=value` folders give. */
export interface Partition {
  readonly name: string;
  /** The type in SQL that all its values have. */
  readonly type: string;
  /** Its value in each part. */
  readonly values: readonly (string | null)[];
}

const PART_NAME = /\.(parquet|parq|pq)$|^[^.]*\d[^.]*$/i;
const NO_VALUE = /^(?:__HIVE_DEFAULT_PARTITION__|null|)$/i;
const PARTITION_TYPES: readonly (readonly [string, RegExp])[] = [
  ["BIGINT", /^(?:0|-?[1-9]\d{0,17})$/],
  ["DATE", /^\d{4}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])$/],
  ["TIMESTAMP", /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.\d+)?$/],
];

/**
 * The Parquet files under `folder` in natural order, and the other files that might have held rows.
 * The likes of `_SUCCESS` and `.crc` files are neither.
 */
export async function partsIn(folder: string): Promise<{ parts: string[]; others: string[] }> {
  const found = { parts: [] as string[], others: [] as string[] };
  const visit = async (parent: string): Promise<void> => {
    const entries = await Array.fromAsync(Deno.readDir(parent), ({ name }) => name);
    refuseVersioned(entries);
    const names = entries
      .filter((name) => !/^[._]/.test(name) || name.includes("="))
      .sort(naturalOrder);
    for (const name of names) {
      const path = join(parent, name);
      const { isDirectory, isFile } = await Deno.stat(path);
      if (isDirectory) await visit(path);
      else if (PART_NAME.test(name) || (isFile && await isParquet(path))) found.parts.push(path);
      else found.others.push(relative(folder, path));
    }
  };
  await visit(folder);
  return found;
}

async function isParquet(path: string): Promise<boolean> {
  using source = await openSource(path);
  return source.seekable && startsWith(source.head, "PAR1");
}

function refuseVersioned(entries: readonly string[]): void {
  const versioned = [["_delta_log"], [".hoodie"], ["data", "metadata"]]
    .some((signs) => signs.every((sign) => entries.includes(sign)));
  if (!versioned) return;
  throw new OddrowError(
    "It is a Delta, Hudi or Iceberg table, whose files also hold rows that were since changed " +
      "or deleted. Export it as plain Parquet.",
  );
}

/** The columns of the folders between `root` and its `parts`. DuckDB would add those above it. */
export function partitionsOf(root: string, parts: readonly string[]): Partition[] {
  const pairs = parts.map((part) =>
    new Map(
      relative(root, part).split(sep).slice(0, -1).flatMap((folder) => {
        const [, key, value] = /^([^=]+)=(.*)$/s.exec(folder) ?? [];
        return key === undefined ? [] : [[percentDecode(key), value]];
      }),
    )
  );
  const names = [...new Set(pairs.flatMap((pair) => [...pair.keys()]))].sort();
  return names.map((name) => {
    const values = pairs.map((pair) => pair.get(name) ?? "")
      .map((value) => NO_VALUE.test(value) ? null : percentDecode(value));
    const [type] = PARTITION_TYPES.find(([, pattern]) =>
      values.every((value) =>
        value === null || pattern.test(value)
      )
    ) ?? ["VARCHAR"];
    return { name, type, values };
  });
}
