/**
 * Finds near spellings among many texts, and says how two spellings differ.
 *
 * @module
 */

/** Longer texts are not compared letter by letter: the work grows with the square of the length. */
const MAX_LENGTH = 300;

/** A label without its case, accents, spaces and punctuation. The marks inside a number stay. */
export function folded(label: string): string {
  return label.toLowerCase().normalize("NFD")
    .replace(/(\d[.,/:-](?=\d)|^-(?=\d))|[\p{M}\s.,'’_/()-]/gu, "$1");
}

/** The parts of two texts that lie between what they share at the start and at the end. */
export function difference(a: string, b: string): { start: number; ours: string; theirs: string } {
  let [start, end] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start] === b[start]) start++;
  while (end < shorter - start && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return { start, ours: a.slice(start, a.length - end), theirs: b.slice(start, b.length - end) };
}

const SURPLUS = new Int16Array(128);

/** A quick lower bound on the edit distance: the characters that one text has more of. */
function leastEdits(a: string, b: string): number {
  SURPLUS.fill(0);
  for (let i = 0; i < a.length; i++) SURPLUS[a.charCodeAt(i) % SURPLUS.length]++;
  let lacking = 0;
  for (let i = 0; i < b.length; i++) lacking += +(SURPLUS[b.charCodeAt(i) % SURPLUS.length]-- <= 0);
  return lacking + Math.max(0, a.length - b.length);
}

/** Three rows of the table of distances, each with a place before the first column. */
const ROWS = [0, 1, 2].map(() => new Uint16Array(MAX_LENGTH + 2));

/**
 * The edit distance of two texts if it is at most `most`, and otherwise infinity. Unlike
 * `editDistance`, it fills only a band of the table and stops early (Ukkonen, 1985).
 */
export function distanceWithin(a: string, b: string, most: number): number {
  if (Math.abs(a.length - b.length) > most) return Infinity;
  const { ours, theirs } = difference(a, b);
  const [reach, width] = [Math.floor(most), theirs.length];
  if (width > MAX_LENGTH || leastEdits(ours, theirs) > most) return Infinity;
  let [before, above, row] = ROWS;
  for (let j = 0; j <= width; j++) above[j] = j;
  for (let i = 1; i <= ours.length; i++) {
    const from = Math.max(1, i - reach), to = Math.min(width, i + reach);
    let least = row[from - 1] = i;
    for (let j = from; j <= to; j++) {
      const own = ours.charCodeAt(i - 1), other = theirs.charCodeAt(j - 1);
      const swapped = own === theirs.charCodeAt(j - 2) && other === ours.charCodeAt(i - 2);
      const replaced = swapped
        ? Math.min(before[j - 2] + 1, above[j - 1] + +(own !== other))
        : above[j - 1] + +(own !== other);
      least = Math.min(least, row[j] = Math.min(replaced, above[j] + 1, row[j - 1] + 1));
    }
    if (least > most) return Infinity;
    row[to + 1] = reach + 1;
    [before, above, row] = [above, row, before];
  }
  return above[width] > most ? Infinity : above[width];
}

/** Polynomial hashes of a text, and of each text that one deletion makes of it. */
function deletionHashes(text: string): number[] {
  const heads = [0];
  for (let at = 0; at < text.length; at++) {
    heads.push(Math.imul(heads[at], 131) + text.charCodeAt(at) | 0);
  }
  // Thirty bits make a small integer, which a map looks up fastest.
  const hashes = [heads[text.length] << 2 >> 2];
  for (let at = text.length - 1, tail = 0, power = 1; at >= 0; at--) {
    hashes.push(Math.imul(heads[at], power) + tail << 2 >> 2);
    tail = tail + Math.imul(text.charCodeAt(at), power) | 0;
    power = Math.imul(power, 131);
  }
  return hashes;
}

/** A text that is near another. */
export interface Neighbour {
  /** Its index. */
  readonly at: number;
  /** The edits between the two, whatever their case. */
  readonly distance: number;
}

/**
 * An index for near spellings. Two texts that are one edit apart have a deletion in common, so those
 * are found without a search (Mor and Fraenkel, 1982). The first `searched` texts are compared in full.
 */
export class SpellingIndex {
  readonly #texts: readonly string[];
  readonly #byDeletion = new Map<number, number[]>();

  constructor(texts: readonly string[], readonly searched = 0) {
    this.#texts = texts.map((text) => text.toLowerCase());
    this.#texts.forEach((text, at) => {
      if (at < searched || text.length > MAX_LENGTH) return;
      for (const hash of deletionHashes(text)) this.#byDeletion.getOrInsert(hash, []).push(at);
    });
  }

  /** The texts within one edit of `text`, and those of the searched ones within one edit in three letters. */
  near(text: string): Neighbour[] {
    const [own, texts] = [text.toLowerCase(), this.#texts];
    const found: Neighbour[] = [];
    const consider = (at: number, most: number): void => {
      const distance = distanceWithin(own, texts[at], most);
      if (distance < Infinity) found.push({ at, distance });
    };
    for (let at = 0; at < this.searched && at < texts.length; at++) {
      consider(at, Math.min(8, Math.ceil(texts[at].length / 3)));
    }
    if (this.#byDeletion.size === 0 || own.length > MAX_LENGTH) return found;
    const sharing = deletionHashes(own).flatMap((hash) => this.#byDeletion.get(hash) ?? []);
    for (const at of new Set(sharing)) consider(at, 1);
    return found;
  }
}
