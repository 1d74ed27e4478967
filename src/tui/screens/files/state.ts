import { join, relative } from "node:path";
import { fileFailure } from "../../../io/files/failures.ts";

/** A table or a folder to choose. */
export interface FolderEntry {
  readonly name: string;
  /** Undefined for a folder. */
  readonly bytes?: number;
  readonly modified?: Date;
}

/** What a folder holds that is worth choosing. */
export interface Folder {
  readonly path: string;
  readonly entries: readonly FolderEntry[];
}

const TABLE =
  /\.((csv|tsv|tab|txt|parquet|json|jsonl|ndjson|arrows?|feather|ipc)(\.gz)?|xls[xmb]?|ods)$/i;

/** Hidden files, Excel's lock files, and verdict files. */
const NOT_LISTED = /^(\.|~\$)|\.verdicts\.csv$/;

/** Lists a folder's tables, and then its folders. */
export async function listFolder(given: string): Promise<Folder> {
  const path = relative(".", given) || ".";
  const entries: FolderEntry[] = [];
  try {
    for await (const { name, isFile } of Deno.readDir(path)) {
      if (NOT_LISTED.test(name)) continue;
      if (isFile && !TABLE.test(name)) continue;
      const info = await Deno.stat(join(path, name)).catch(() => undefined);
      if (info?.isDirectory) entries.push({ name });
      else if (info?.isFile && TABLE.test(name)) {
        entries.push({ name, bytes: info.size, modified: info.mtime ?? undefined });
      }
    }
  } catch (error) {
    throw fileFailure("read", path, error);
  }
  const isFolder = ({ bytes }: FolderEntry): number => +(bytes === undefined);
  const { compare } = new Intl.Collator("en", { numeric: true });
  return {
    path,
    entries: entries.sort((a, b) => isFolder(a) - isFolder(b) || compare(a.name, b.name)),
  };
}
