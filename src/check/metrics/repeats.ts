/**
 * Rows and keys that a batch has twice, or that earlier batches had.
 *
 * @module
 */
import { counted } from "../../text/numbers.ts";
import { formatDate } from "../dates.ts";
import { readHashes } from "../history/file.ts";
import type { Recorded } from "../history/folder.ts";
import { distinct, markShared } from "../history/hashes.ts";
import type { Summary } from "../history/summary.ts";
import type { Outcome } from "../report.ts";
import type { Tally } from "./tallies.ts";

/** The latest batches, in which repeats are looked for. */
const SEARCHED_BATCHES = 60;
/** A rise over the usual share that fails a batch. */
const LARGE_RISE = 0.01;

/** The ascending hashes of a batch's rows, and of its keys other than empty ones. */
export interface Hashes {
  readonly rowHashes: Float64Array;
  readonly keyHashes: Float64Array;
}

/** Fails a batch with the very rows of an earlier one, unless that has been accepted before. */
export function checkIdentical(now: Summary, others: readonly Summary[]): Outcome {
  const filled = others.filter(({ rows }) => rows > 0);
  const twin = filled.findLast(({ content }) => content === now.content);
  if (twin === undefined || new Set(filled.map(({ content }) => content)).size < filled.length) {
    return {};
  }
  const date = formatDate(twin.date);
  const hint = now.datedBy === "user" ? "" : `; to check that batch again, give --as-of ${date}`;
  const message = `all ${counted(now.rows, "row")} are those of the batch of ${date}${hint}`;
  return { findings: [{ kind: "freshness", severity: "fail", column: null, message }] };
}

/** Counts the duplicates within a batch, and its rows and keys that `others` have too. */
export async function countRepeats(
  { rows, key }: Summary,
  hashes: Hashes,
  others: readonly Recorded[],
  signal?: AbortSignal,
): Promise<Tally[]> {
  const searched = others.filter(({ rows }) => rows > 0).slice(-SEARCHED_BATCHES).reverse();
  const search = async (part: keyof Hashes, batches: readonly Recorded[]) => {
    const marks = new Uint8Array(hashes[part].length);
    const found = { hits: 0, where: "earlier batches" };
    for (const batch of batches) {
      signal?.throwIfAborted();
      const hits = markShared(hashes[part], await readHashes(batch.path, part), marks);
      if (hits === 0) continue;
      const name = batch === searched[0]
        ? "the last batch"
        : `the batch of ${formatDate(batch.date)}`;
      found.where = found.hits === 0 ? name : "earlier batches";
      found.hits += hits;
    }
    return found;
  };
  const tally = (
    key: string,
    kind: Tally["kind"],
    column: string | null,
    hits: number,
    message: string,
  ): Tally => (
    { key, kind, column, hits, of: rows, message, largeRise: LARGE_RISE }
  );
  const rowsThat = (hits: number, one: string, several: string): string =>
    `${counted(hits, "row")} ${hits === 1 ? one : several}`;
  const copiesIn = (hashes: Float64Array): number => hashes.length - distinct(hashes).length;

  const copies = copiesIn(hashes.rowHashes);
  const tallies = [
    tally(
      "duplicate rows",
      "duplicate",
      null,
      copies,
      `${rowsThat(copies, "repeats", "repeat")} another of this batch`,
    ),
  ];
  const seen = await search("rowHashes", searched);
  if (searched.length > 0) {
    const message = `${rowsThat(seen.hits, "was", "were")} in ${seen.where}`;
    tallies.push(tally("seen rows", "repeat", null, seen.hits, message));
  }
  if (key === undefined) return tallies;

  // A repeated row repeats its key too, which is no second fault.
  const shared = Math.max(0, copiesIn(hashes.keyHashes) - copies);
  const sharing = `${rowsThat(shared, "has", "have")} the ${key} of a different row of this batch`;
  tallies.push(tally(`duplicate keys ${key}`, "duplicate", key, shared, sharing));
  const keyed = searched.filter((batch) => batch.key === key);
  if (keyed.length === 0) return tallies;
  const keys = await search("keyHashes", keyed);
  const reused = Math.max(0, keys.hits - seen.hits);
  const reusing = `${
    rowsThat(reused, "has", "have")
  } the ${key} of a different row in ${keys.where}`;
  return [...tallies, tally(`seen keys ${key}`, "repeat", key, reused, reusing)];
}
