import fs from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { OddrowError, UsageError } from "../../errors.ts";
import { filesOf, patternCovers } from "../location.ts";
import { fileFailure } from "./failures.ts";
import { type Temporary, temporary } from "./temporary.ts";

const [STANDARD_INPUT, STANDARD_OUTPUT] = [0, 1];

/** Writes a file whole or not at all: whatever goes wrong, an older file of that name is intact. */
export function writeAtomically(path: string, content: Uint8Array | string): Promise<void> {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  return replaceAtomically(path, async (draft) => {
    await Deno.writeFile(draft, bytes).catch((error) => {
      throw fileFailure("write", path, error);
    });
  });
}

/** Has `write` fill a draft beside `path`, which takes its place only once it is safely on disk. */
export async function replaceAtomically(
  path: string,
  write: (draft: string) => Promise<void>,
): Promise<void> {
  const target = realPath(path);
  using draft = createDraft(path, target);
  await write(draft.path);
  try {
    await flush(draft.path);
    await Deno.rename(draft.path, target);
  } catch (error) {
    throw fileFailure("write", path, error);
  }
}

async function flush(path: string): Promise<void> {
  using file = await Deno.open(path, { write: true });
  await file.sync();
}

/** Fails now if `path` could not be written later, or is one of the `inputs` under any name. */
export function checkWritable(path: string, inputs: readonly string[] = []): void {
  const target = realPath(path);
  const existing = statOf(target);
  const pattern = inputs.find((input) => patternCovers(input, path));
  if (pattern !== undefined) {
    throw new UsageError(
      `Cannot write "${path}": it matches the input "${pattern}". Choose another name.`,
    );
  }
  for (const input of inputs.flatMap(filesOf)) {
    const source = realPath(input);
    if (isSameFile(identityOf(input), existing) || source === target) {
      throw new UsageError(`Cannot write "${path}": it is an input. Choose another name.`);
    }
    if (statOf(source)?.isDirectory && target.startsWith(source + sep)) {
      throw new UsageError(
        `Cannot write "${path}": it is inside the input "${input}". Choose another folder.`,
      );
    }
  }
  createDraft(path, target)[Symbol.dispose]();
}

/** Fails if standard output goes to one of the `inputs`, which would then grow as it is read. */
export function checkStandardOutput(inputs: readonly string[]): void {
  const output = fileBehind(STANDARD_OUTPUT);
  const input = inputs.flatMap(filesOf).find((path) => isSameFile(identityOf(path), output));
  if (input === undefined) return;
  throw new UsageError(`Standard output goes to the input "${input}". Send it to another file.`);
}

/** An empty hidden file beside `target`, no more open to others than the file that it replaces. */
function createDraft(path: string, target: string): Temporary {
  const existing = statOf(target);
  if (existing && !existing.isFile) {
    throw new OddrowError(`Cannot write "${path}": it is a folder or a device. Name a file.`);
  }
  const name = `.${basename(target).slice(0, 40)}.${crypto.randomUUID().slice(0, 8)}.tmp`;
  const draft = join(dirname(target), name);
  try {
    // Renaming would replace a read-only file with no error.
    if (existing) Deno.openSync(target, { write: true }).close();
    const mode = (existing?.mode ?? 0o666) & 0o777;
    Deno.openSync(draft, { write: true, createNew: true, mode }).close();
  } catch (error) {
    throw fileFailure("write", path, error);
  }
  return temporary(draft);
}

/** The path with its links followed, as far as it exists. */
function realPath(path: string): string {
  const absolute = resolve(path);
  try {
    return Deno.realPathSync(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(realPath(parent), basename(absolute));
  }
}

type Identity = Pick<Deno.FileInfo, "dev" | "ino">;

/** Windows numbers files in 64 bits. Where a double rounds those, neighbours would seem the same. */
function isSameFile(a?: Identity, b?: Identity): boolean {
  return Boolean(a?.ino) && Number.isSafeInteger(a?.ino) && a?.ino === b?.ino && a?.dev === b?.dev;
}

function identityOf(input: string): Identity | undefined {
  return input === "-" ? fileBehind(STANDARD_INPUT) : statOf(input);
}

/** The file that a standard stream is redirected to, if any. On Windows, asking a console throws. */
function fileBehind(descriptor: number): Identity | undefined {
  try {
    const info = fs.fstatSync(descriptor);
    return info.isFile() ? info : undefined;
  } catch {
    return undefined;
  }
}

function statOf(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}
