import type { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../../errors.ts";
import { writeAtomically } from "../../io/files/atomic.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { sourceFingerprint } from "../../io/fingerprint.ts";
import { readTable } from "../../io/read.ts";
import { type TableInput, toTable } from "../../io/rows.ts";
import { suggest } from "../../text/nearest.ts";
import { formatNumber } from "../../text/numbers.ts";
import { inSlices, type Work } from "../../work.ts";
import {
  applyEdits,
  type EditedReview,
  isBlank,
  isDecision,
  overlaid,
  type Review,
  type ReviewEdit,
  type RowReview,
  UNREVIEWED,
} from "../review.ts";
import { type Contents, type Entry, formatContents, parseContents } from "./format.ts";
import { lock } from "./lock.ts";
import { type Match, matchEntries } from "./match.ts";
import { RowIndex } from "./row_index.ts";
import { verdictIn } from "./words.ts";
import { checkOptionNames } from "../../text/option_names.ts";

/** How a verdict file is tied to its table. */
export interface VerdictFileOptions {
  /** The column that names each row. What is saved then follows its row through changes. */
  readonly id?: string;
  /** The table's own file, if it has one. Its fingerprint tells whether the table has changed. */
  readonly source?: string;
}

/** What was said of a row that is not in the table any more, or cannot be told from another. */
export interface LostRow extends RowReview {
  /** Its index in the table that was reviewed, from 0. */
  readonly row: number;
  /** Its ID, if it had one. */
  readonly id?: string;
}

/** What a verdict file holds, with its rows found in the table as that is now. */
export interface StoredReview extends Review {
  /** Whether the table is another version than the one that was reviewed. */
  readonly tableChanged: boolean;
  /** How many reviewed rows now have another number. */
  readonly moved: number;
  /** The rows that were not found. A save sets them aside in the file until they come back. */
  readonly lost: readonly LostRow[];
}

type Matched = Match & Contents;

const NOTHING: Contents = { entries: [], dismissed: new Map(), values: new Map() };

const rowReviews = new WeakMap<Entry, RowReview>();

/** What an entry says of its row. It is the same object each time, so an edit shows as another. */
function rowReviewOf(entry: Entry): RowReview {
  const { verdict, note, corrections, changed } = entry;
  if (!rowReviews.has(entry)) rowReviews.set(entry, { verdict, note, corrections, changed });
  return rowReviews.get(entry)!;
}

/** The review in a file's contents, once their rows have been looked for. */
export function reviewOf(matched: Matched): StoredReview {
  const { entries, dismissed, values, tableChanged, moved, lost } = matched;
  const used = entries.filter((entry) => !entry.aside && !isBlank(entry));
  return {
    rows: new Map(used.map((entry) => [entry.row, rowReviewOf(entry)])),
    dismissed,
    values,
    tableChanged,
    moved,
    lost: lost.map((of) => ({ ...rowReviewOf(of), row: of.row, id: of.identity?.id?.value })),
  };
}

async function readContents(path: string): Promise<Contents> {
  const file = await readTable(path, { header: 1 });
  return parseContents(file, (why) => new OddrowError(`Cannot use "${path}": ${why}.`));
}

/**
 * The verdicts, notes, corrections, merges and dismissed problems of one table, in a CSV file. Other
 * programs, or a person, may change the file at any time.
 *
 * ```ts
 * import { VerdictFile } from "@oddrow/oddrow";
 *
 * const orders = [{ ref: "A-1", total: 12 }, { ref: "A-2", total: 1200 }];
 * const path = await Deno.makeTempFile({ suffix: ".csv" });
 * const file = await VerdictFile.open(path, orders, { id: "ref" });
 * await file.save([{ kind: "verdict", row: 1, value: "anomaly" }]);
 * console.log((await file.read()).rows.get(1)?.verdict);
 * await Deno.remove(path);
 * ```
 */
export class VerdictFile {
  /** Where the file is, or will be. */
  readonly path: string;
  /** The column that names each row. It may be changed between saves. */
  id: string | undefined;
  readonly #index: RowIndex;
  /** The file as it was last seen. */
  #seen?: { readonly text: string; readonly matched: Matched };
  /** The identities that were taken from this table. */
  readonly #identified = new WeakSet<object>();

  private constructor(path: string, table: Table, version: string, id?: string) {
    this.path = path;
    this.id = id;
    this.#index = new RowIndex(table, version);
  }

  /** Ties a verdict file to a table. The file need not exist, and is neither read nor made yet. */
  static async open(
    path: string,
    table: TableInput,
    options: VerdictFileOptions = {},
  ): Promise<VerdictFile> {
    checkOptionNames(options);
    const { id, source } = options;
    const rows = toTable(table);
    const version = source === undefined ? "" : await sourceFingerprint(source, rows);
    const file = new VerdictFile(path, rows, version, id);
    if (id !== undefined) file.#checkColumn(id);
    // Hashes the IDs now, so that the first save is as quick as the others.
    await inSlices(file.#index.withIds(id, []));
    return file;
  }

  /** The fingerprint of the table's own file, or nothing if none was named. */
  get tableFingerprint(): string {
    return this.#index.version;
  }

  /**
   * What the file holds now. A file that is not there holds nothing.
   *
   * @throws {OddrowError} If a line is not understood. Such a file is never written over.
   */
  async read(): Promise<StoredReview> {
    return reviewOf(await this.#load());
  }

  /**
   * Makes edits to whatever the file holds by now, and has them on disk before it resolves. It also
   * renumbers the file's rows, if the table has changed.
   *
   * @throws {RangeError} If a row does not exist.
   */
  async save(edits: readonly ReviewEdit[] = []): Promise<EditedReview> {
    edits.forEach((edit) => this.#check(edit));
    using _ = await lock(this.path);
    const before = await this.#load();
    const edited = applyEdits(reviewOf(before), edits);
    const decided = new Set(
      edits.flatMap((edit) => "row" in edit && isDecision(edit) ? edit.row : []),
    );
    const entries = await inSlices(this.#entriesOf(edited.review, before.entries, decided));
    const { dismissed, values } = edited.review;
    await this.#write({ entries, dismissed, values });
    return edited;
  }

  /**
   * Adds what the verdict file of an earlier export holds, for the rows and values that this file
   * says nothing of. The earlier file is only read. Gives what it held, with its rows found in this table.
   */
  async carryOver(earlier: string): Promise<StoredReview> {
    const theirs = await this.#match(await readContents(earlier));
    using _ = await lock(this.path);
    const ours = await this.#load();
    const keyOf = ({ aside, row, identity }: Entry): string | number =>
      aside ? `${row} ${identity?.hash}` : row;
    const taken = new Set(ours.entries.map(keyOf));
    const entries = [...ours.entries, ...theirs.entries.filter((of) => !taken.has(keyOf(of)))];
    const { dismissed, values } = overlaid(reviewOf(theirs), reviewOf(ours));
    const review = reviewOf({ ...ours, entries, dismissed });
    const identified = await inSlices(this.#entriesOf(review, entries));
    await this.#write({ entries: identified, dismissed, values });
    return reviewOf(theirs);
  }

  async #match(contents: Contents): Promise<Matched> {
    return { ...contents, ...await inSlices(matchEntries(this.#index, contents.entries)) };
  }

  async #load(): Promise<Matched> {
    const text = await Deno.readTextFile(this.path).catch((error) => {
      if (error instanceof Deno.errors.NotFound) return "";
      throw fileFailure("read", this.path, error);
    });
    if (text !== this.#seen?.text) {
      const contents = text.trim() === "" ? NOTHING : await readContents(this.path);
      this.#seen = { text, matched: await this.#match(contents) };
    }
    return this.#seen.matched;
  }

  async #write(contents: Contents): Promise<void> {
    const text = formatContents(contents);
    if (text !== this.#seen?.text) await writeAtomically(this.path, text);
    this.#seen = { text, matched: { ...contents, tableChanged: false, moved: 0, lost: [] } };
  }

  /** The entries that store a review. A row that has changed stays so until it is `decided` anew. */
  *#entriesOf(
    review: Review,
    before: readonly Entry[],
    decided: ReadonlySet<number> = new Set(),
  ): Work<Entry[]> {
    const old = new Map(before.filter(({ aside }) => !aside).map((entry) => [entry.row, entry]));
    const rows = [...new Set([...old.keys(), ...review.rows.keys()])]
      .filter((row) => review.rows.has(row) || old.get(row)!.extra.values().some(Boolean));
    const fresh = yield* this.#index.identify(
      rows.filter((row) => decided.has(row) || !this.#identified.has(old.get(row)?.identity!)),
      this.id,
    );
    const entries = rows.map((row): Entry => {
      const [said, entry] = [review.rows.get(row), old.get(row)];
      if (!fresh.has(row) && said === rowReviewOf(entry!)) return entry!;
      const { identity: was, extra = new Map(), changed = [] } = entry ?? {};
      const now = fresh.get(row) ?? was!;
      const identity = changed.length > 0 && !decided.has(row)
        ? { ...now, cells: was!.cells }
        : now;
      this.#identified.add(identity);
      return { ...said ?? UNREVIEWED, row, aside: false, identity, extra };
    });
    return [...entries, ...before.filter(({ aside }) => aside)];
  }

  #checkColumn(name: string): void {
    const { names } = this.#index;
    if (names.includes(name)) return;
    throw new UsageError(`There is no column "${name}". ${suggest(name, names)}`);
  }

  #check(edit: ReviewEdit): void {
    if (edit.kind === "dismissal") return;
    // A value that was carried over may be of a column that this export lacks.
    if (edit.kind === "value") return;
    const [{ row, value }, { rows }] = [edit, this.#index];
    if (!(Number.isInteger(row) && row >= 0 && row < rows)) {
      const count = formatNumber(rows);
      throw new RangeError(`There is no row ${row}: the table has ${count}, indexed from 0.`);
    }
    if (value === undefined || edit.ifStill !== undefined) return;
    if (edit.kind === "correction") this.#checkColumn(edit.column);
    if (edit.kind === "verdict" && verdictIn(edit.value!) !== value) {
      throw new UsageError(`"${value}" is no verdict. Give anomaly, normal or unsure.`);
    }
  }
}

/**
 * Reads a verdict file, and finds its rows in a table. The file is not changed.
 *
 * @throws {OddrowError} If the file is missing, or a line of it is not understood.
 */
export async function readVerdicts(
  path: string,
  table: TableInput,
  options: VerdictFileOptions = {},
): Promise<StoredReview> {
  await Deno.stat(path).catch((error) => {
    throw fileFailure("read", path, error);
  });
  return await (await VerdictFile.open(path, table, options)).read();
}
