import { editDistance as damerauLevenshtein } from "cspell-trie-lib";

/** Edits (insert, delete, replace, swap two neighbours) that turn `a` into `b`. */
export function editDistance(a: string, b: string): number {
  return damerauLevenshtein(a, b, 1);
}

/** The candidate that `word` most likely misspells, if any is close. Case is ignored. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let limit = Math.max(1, Math.floor(word.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= limit) continue;
    const distance = editDistance(wanted, candidate.toLowerCase());
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best;
}

/** The sentence that follows "unknown name": a suggestion, or else the first few choices. */
export function suggest(word: string, candidates: readonly string[]): string {
  const close = nearest(word, candidates) ??
    candidates.find((name) => word !== "" && name.toLowerCase().includes(word.toLowerCase()));
  if (close !== undefined) return `Did you mean "${close}"?`;
  const more = candidates.length > 12 ? ", …" : ".";
  return `Choose from ${candidates.slice(0, 12).join(", ")}${more}`;
}
