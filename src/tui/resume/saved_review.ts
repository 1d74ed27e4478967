/**
 * What is kept of a review besides its verdict file: the choices, the view and the model. They are
 * two hidden files beside the verdict file. docs/triage.md describes them.
 *
 * @module
 */
import { basename, dirname, join, resolve } from "node:path";
import { OddrowError } from "../../errors.ts";
import { quoteSome } from "../../io/names.ts";
import { verdictPathOf } from "../../review/verdicts/format.ts";
import type { Choices } from "../table/choices.ts";
import { flagsOf } from "../table/command.ts";

/** The version of the file that this release writes. */
export const SAVED_VERSION = 1;

/** How the results were shown. Columns are known by their names, and null is the reason. */
export interface SavedView {
  readonly threshold?: number;
  readonly pinned: readonly string[];
  readonly hidden: readonly (string | null)[];
  readonly sort?: { readonly column: string | null; readonly descending: boolean };
  /** After a re-ranking, the rows from the top, as far as they are not in the order of scores. */
  readonly order?: readonly number[];
}

/** A review as it was last seen. */
export interface SavedReview {
  readonly version: number;
  /** The verdict file. Only its name is stored, so that the folder can be moved. */
  readonly verdicts: string;
  /** The name of the table's file, and its fingerprint. */
  readonly table: string;
  readonly fingerprint: string;
  /** The fingerprint of the model's file. */
  readonly model: string;
  /** The columns that the model reads. */
  readonly columns: readonly string[];
  /** Whether the model was fitted on this table. */
  readonly training: boolean;
  readonly choices: Choices;
  /** The flags that the session was started with. */
  readonly flags: readonly string[];
  readonly view: SavedView;
  /** What was found, to tell what is new in a later export: hashes of rows, and keys of causes. */
  readonly found: { readonly rows: readonly number[]; readonly causes: readonly string[] };
  /** What was new in this export. */
  readonly news?: {
    readonly since: string;
    readonly rows: readonly number[];
    readonly causes: readonly string[];
  };
}

const ENDING = ".review.json";
/** The most reviews in a folder that are offered for carrying over. */
const MOST_OFFERED = 9;

/** The two files of the review that belongs to a verdict file. */
export function savedPathsOf(verdicts: string): { readonly view: string; readonly model: string } {
  const stem = join(dirname(verdicts), `.${basename(verdicts).replace(/\.verdicts\.csv$/, "")}`);
  return { view: stem + ENDING, model: `${stem}.review.oddrow` };
}

function isSavedReview(saved: Partial<SavedReview> | null): saved is SavedReview {
  const { version, verdicts, table, choices, columns, flags, view, found } = saved ?? {};
  return version === SAVED_VERSION && typeof verdicts === "string" && typeof table === "string" &&
    choices instanceof Object &&
    [columns, flags, view?.pinned, view?.hidden, found?.rows, found?.causes].every(Array.isArray);
}

/** A file that is missing or damaged costs only a new scan, so it is taken as none. */
async function readSaved(path: string): Promise<SavedReview | undefined> {
  const saved = await Deno.readTextFile(path).then(JSON.parse).catch(() => null);
  if (!isSavedReview(saved)) return undefined;
  return { ...saved, verdicts: join(dirname(path), basename(saved.verdicts)) };
}

/** The saved review that belongs to a verdict file, if there is one. */
export async function loadSaved(verdicts: string): Promise<SavedReview | undefined> {
  const saved = await readSaved(savedPathsOf(verdicts).view);
  return saved && { ...saved, verdicts };
}

/**
 * The saved review of an earlier export, which is named by its table or by its verdict file.
 *
 * @throws {OddrowError} If there is none, or if its model reads a column that is not in `names`.
 */
export async function loadEarlier(
  path: string,
  sheet: string | undefined,
  names: readonly string[],
): Promise<SavedReview> {
  const saved = await loadSaved(verdictPathOf(path, sheet)) ??
    await loadSaved(verdictPathOf(path)) ?? await loadSaved(path);
  const refuse = (why: string): Error => new OddrowError(`Cannot continue "${path}": ${why}`);
  if (saved === undefined) throw refuse("it has no saved review. Scan it in oddrow triage first.");
  const lacking = saved.columns.filter((name) => !names.includes(name));
  if (lacking.length > 0) {
    throw refuse(`its model reads ${quoteSome(lacking)}, which this table lacks.`);
  }
  return saved;
}

/** The other reviews in a verdict file's folder whose models can read `names`, the latest first. */
export async function savedBeside(
  verdicts: string,
  names: readonly string[],
): Promise<SavedReview[]> {
  const folder = dirname(verdicts);
  const files = await Array.fromAsync(Deno.readDir(folder)).catch(() => []);
  const dated = await Promise.all(
    files.filter(({ name }) => name.startsWith(".") && name.endsWith(ENDING)).map(
      async ({ name }) => {
        const path = join(folder, name);
        return { path, time: Number((await Deno.stat(path).catch(() => undefined))?.mtime ?? 0) };
      },
    ),
  );
  const fitting: SavedReview[] = [];
  for (const { path } of dated.sort((a, b) => b.time - a.time)) {
    const saved = await readSaved(path);
    if (saved === undefined || resolve(saved.verdicts) === resolve(verdicts)) continue;
    if (saved.columns.every((name) => names.includes(name))) fitting.push(saved);
    if (fitting.length === MOST_OFFERED) break;
  }
  return fitting;
}

/** The flags of `choices` that bear on the results. */
export function resultFlagsOf(choices: Choices): string[] {
  const named = { sheet: undefined, table: undefined };
  return flagsOf({ ...choices, device: undefined, workers: undefined, ...named });
}

/** Whether a session that starts from `choices` goes on with a saved review: they ask nothing new. */
export function continues(saved: SavedReview, choices: Choices): boolean {
  const known = new Set([...saved.flags, ...resultFlagsOf(saved.choices)]);
  return saved.choices.model === choices.model &&
    resultFlagsOf(choices).every((of) => known.has(of));
}
