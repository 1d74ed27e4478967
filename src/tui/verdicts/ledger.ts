import { basename, dirname, join } from "node:path";
import { writeAtomically } from "../../io/files/atomic.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { inSlices } from "../../work.ts";
import { type Entry, readEntries, type Seal, spellEntries, type Verdict } from "./file.ts";
import type { Match, Matcher } from "./match.ts";

/** Verdicts by row, from 0. */
export type Verdicts = ReadonlyMap<number, Verdict>;

/** By row, its new verdict, or undefined to take the verdict back. */
export type Changes = ReadonlyMap<number, Verdict | undefined>;

/** `verdicts` after `changes`. */
export function withChanges(verdicts: Verdicts, changes: Changes): Verdicts {
  const changed = new Map(verdicts);
  for (const [row, verdict] of changes) {
    if (verdict === undefined) changed.delete(row);
    else changed.set(row, verdict);
  }
  return changed;
}

/** The verdicts that are in use among matched entries. */
export function verdictsOf(entries: readonly Entry[]): Verdicts {
  return new Map(
    entries.flatMap(({ row, verdict, aside }) => verdict && !aside ? [[row, verdict]] : []),
  );
}

async function lockOn(path: string, options: Deno.OpenOptions): Promise<Disposable> {
  using held = new DisposableStack();
  await held.use(await Deno.open(path, options)).lock(true);
  return held.move();
}

/**
 * Keeps other sessions from saving. The file itself is replaced on each save, so the lock is on its
 * folder, or on a hidden file where the system cannot lock a folder.
 */
async function lock(path: string): Promise<Disposable> {
  const target = await Deno.realPath(path).catch(() => path);
  const hidden = join(dirname(target), `.${basename(target)}.lock`);
  return await lockOn(dirname(target), { read: true })
    .catch(() => lockOn(hidden, { write: true, create: true }))
    .catch((error) => {
      throw fileFailure("write", path, error);
    });
}

/** The verdict file of one table. Other sessions, or a person, may change it at any time. */
export class Ledger {
  readonly #matcher: Matcher;
  /** The file as it was last seen. */
  #seen?: { readonly text: string; readonly match: Match };

  constructor(readonly path: string, matcher: Matcher) {
    this.#matcher = matcher;
  }

  /** What the file holds now, matched to the table. A file that is not there holds nothing. */
  async read(): Promise<Match> {
    const text = await Deno.readTextFile(this.path).catch((error) => {
      if (error instanceof Deno.errors.NotFound) return "";
      throw fileFailure("read", this.path, error);
    });
    if (text !== this.#seen?.text) {
      const entries = text.trim() === "" ? [] : await readEntries(this.path);
      this.#seen = { text, match: await inSlices(this.#matcher.match(entries)) };
    }
    return this.#seen.match;
  }

  /** Adds `changes` to whatever the file holds by now, atomically. Gives all its verdicts. */
  async save(changes: Changes): Promise<Verdicts> {
    const seals = new Map<number, Seal>();
    for (const [row, verdict] of changes) {
      if (verdict !== undefined) seals.set(row, await inSlices(this.#matcher.seal(row)));
    }
    using _ = await lock(this.path);
    const { entries: before } = await this.read();
    const used = new Map(before.filter(({ aside }) => !aside).map((entry) => [entry.row, entry]));
    for (const [row, verdict] of changes) {
      const { extra = new Map(), seal } = used.get(row) ?? {};
      if (verdict === undefined && ![...extra.values()].some(Boolean)) used.delete(row);
      else used.set(row, { row, verdict, aside: false, seal: seals.get(row) ?? seal, extra });
    }
    const entries = [...used.values(), ...before.filter(({ aside }) => aside)];
    const text = spellEntries(entries);
    if (text !== this.#seen?.text) await writeAtomically(this.path, text);
    this.#seen = { text, match: { entries, changed: false, moved: 0, unmatched: 0 } };
    return verdictsOf(entries);
  }
}
