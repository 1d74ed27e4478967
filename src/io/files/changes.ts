import fs from "node:fs";
import { OddrowError } from "../../errors.ts";
import { partsIn } from "../parquet/parts.ts";

/**
 * Takes note of an input as it is now, and gives a check that throws if it has changed since. A
 * file that is cut or rewritten under its reader would otherwise pass for a shorter table.
 */
export async function watchForChanges(path: string): Promise<() => Promise<void>> {
  const before = await versionOf(path);
  return async () => {
    if (before === undefined || await versionOf(path) === before) return;
    throw new OddrowError(
      "It changed while it was being read. Wait until it is complete, or read a copy.",
    );
  };
}

/** The identity, size and time of a file or of a folder's parts. A pipe or an absent file has none. */
async function versionOf(path: string): Promise<string | undefined> {
  const stamp = ({ ino, size, mtimeMs }: fs.Stats): string => `${ino} ${size} ${mtimeMs}`;
  try {
    const info = path === "-" ? fs.fstatSync(0) : fs.statSync(path);
    if (!info.isDirectory()) return info.isFile() ? stamp(info) : undefined;
    return (await partsIn(path)).parts.map((part) => `${part} ${stamp(fs.statSync(part))}`).join();
  } catch {
    // The reader meets the same failure, and reports it.
    return undefined;
  }
}
