import { join, relative } from "node:path";
import { OddrowError } from "../../../errors.ts";
import { isAddress } from "../../../io/address.ts";
import { fileFailure } from "../../../io/files/failures.ts";
import { DATABASE_NAME, naturalOrder } from "../../../io/location.ts";
import { listTables } from "../../../io/read.ts";

/** A table or a folder to choose. */
export interface FolderEntry {
  readonly name: string;
  /** Whether it is a table of the database that is listed. */
  readonly inDatabase?: true;
  /** The size of a file that holds one table. */
  readonly bytes?: number;
  readonly modified?: Date;
}

/** What a folder or a database holds that is worth choosing. */
export interface Folder {
  readonly path: string;
  readonly entries: readonly FolderEntry[];
}

const TABLE =
  /\.((csv|tsv|tab|txt|parquet|json|jsonl|ndjson|arrows?|feather|ipc)(\.gz)?|xls[xmb]?|ods)$/i;

/** Hidden files, Excel's lock files, and verdict files. */
const NOT_LISTED = /^(\.|~\$)|\.verdicts\.csv$/;

/** Lists a database's tables, or nothing for any other input. */
export async function listDatabase(path: string): Promise<Folder> {
  return { path, entries: (await listTables(path)).map((name) => ({ name, inDatabase: true })) };
}

/** Lists a folder's tables, and then its folders and databases; or else a database's tables. */
export async function listFolder(given: string): Promise<Folder> {
  const database = await listDatabase(given);
  if (database.entries.length > 0) return database;
  if (isAddress(given) || (await Deno.stat(given)).isFile) {
    throw new OddrowError(`"${given}" is no database with tables.`);
  }
  const path = relative(".", given) || ".";
  const entries: FolderEntry[] = [];
  try {
    for await (const { name, isFile } of Deno.readDir(path)) {
      if (NOT_LISTED.test(name)) continue;
      if (isFile && !TABLE.test(name) && !DATABASE_NAME.test(name)) continue;
      const info = await Deno.stat(join(path, name)).catch(() => undefined);
      if (info?.isDirectory || info?.isFile && DATABASE_NAME.test(name)) entries.push({ name });
      else if (info?.isFile && TABLE.test(name)) {
        entries.push({ name, bytes: info.size, modified: info.mtime ?? undefined });
      }
    }
  } catch (error) {
    throw fileFailure("read", path, error);
  }
  const isFolder = ({ bytes }: FolderEntry): number => +(bytes === undefined);
  return {
    path,
    entries: entries.sort((a, b) => isFolder(a) - isFolder(b) || naturalOrder(a.name, b.name)),
  };
}
