import { join } from "node:path";
import { OddrowError } from "../../errors.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { lock } from "../../review/verdicts/lock.ts";
import { formatDate } from "../dates.ts";
import { readSummary, writeBatch } from "./file.ts";
import type { Contents, Summary } from "./summary.ts";

const ENDING = ".batch";

/** A batch in a history, and its file. */
export interface Recorded extends Summary {
  readonly path: string;
}

/** A folder with a file for each batch. While it is open, other runs wait for it. */
export interface History extends Disposable {
  /** Oldest first. */
  readonly batches: readonly Recorded[];
  /** Adds a batch, or puts it in the place of another. */
  record(summary: Summary, contents: Contents, replaced?: Recorded): Promise<void>;
}

function isBatch(name: string): boolean {
  return name.endsWith(ENDING) && !name.startsWith(".");
}

/** The columns that any batch of a history has had; none if there is no history yet. */
export async function recordedColumns(folder: string | undefined): Promise<string[]> {
  if (!folder) return [];
  const names = new Set<string>();
  for (const { name } of await Array.fromAsync(Deno.readDir(folder)).catch(() => [])) {
    if (!isBatch(name)) continue;
    for (const column of (await readSummary(join(folder, name))).columns) names.add(column.name);
  }
  return [...names];
}

/** Opens a history, and makes its folder if there is none. */
export async function openHistory(folder: string): Promise<History> {
  if ((await Deno.stat(folder).catch(() => undefined))?.isDirectory === false) {
    throw new OddrowError(`Cannot keep a history in "${folder}": it is a file. Name a folder.`);
  }
  await Deno.mkdir(folder, { recursive: true }).catch((error) => {
    throw fileFailure("write", folder, error);
  });
  using cleanup = new DisposableStack();
  cleanup.use(await lock(join(folder, "history")));
  const batches: Recorded[] = [];
  for await (const { name } of Deno.readDir(folder)) {
    if (!isBatch(name)) continue;
    const path = join(folder, name);
    batches.push({ ...await readSummary(path), path });
  }
  const newest = ({ time }: Summary): number => time?.newest ?? 0;
  batches.sort((a, b) => a.date - b.date || newest(a) - newest(b) || (a.path < b.path ? -1 : 1));

  /** Batches of one date are numbered, so that their names sort in the order of recording. */
  const freePath = (date: number): string => {
    const stem = formatDate(date).replaceAll(":", "");
    for (let number = 1;; number++) {
      const path = join(folder, `${stem}.${String(number).padStart(4, "0")}${ENDING}`);
      if (!batches.some((batch) => batch.path === path)) return path;
    }
  };
  const held = cleanup.move();
  return {
    batches,
    record: (summary, contents, replaced) =>
      writeBatch(replaced?.path ?? freePath(summary.date), summary, contents),
    [Symbol.dispose]: () => held.dispose(),
  };
}
