/**
 * Clusters the variants of one label: `Permanent`, `PERMANENT`, `perm` and `Permanant`.
 *
 * Labels with the same key are merged first, as by OpenRefine's fingerprints. Each such group may
 * then join one weightier group that it is like. Likeness is not transitive, so a group never joins
 * another through a third. Groups are compared within blocks of bounded size, so the work grows about
 * as the labels do.
 *
 * @module
 */
import { englishBand } from "./english.ts";
import { SpellingIndex } from "./spelling.ts";
import { type Form, formOf, type Likeness, LIKENESSES, likenessOf } from "./variants/likeness.ts";
import { CAREFUL, careOf, caseOf, flawsOf } from "./variants/tidiness.ts";

export { type Likeness, LIKENESSES };

/** One of a column's different values, and the rows that hold it. */
export interface Label {
  readonly text: string;
  readonly count: number;
}

/** A label that may stand for the tidiest of its cluster. */
export interface Variant extends Label {
  readonly likeness: Likeness;
  /** Its cluster's share of the rows of all that it is like. `M` is like both `Male` and `Mixed`. */
  readonly dominance: number;
}

/** Labels that may all mean the same. */
export interface Cluster {
  readonly tidiest: Label;
  /** The others, commonest first. */
  readonly variants: readonly Variant[];
}

/** The labels that share a key, tidiest first. */
interface Group {
  readonly labels: readonly (Label & { readonly form: Form })[];
  readonly form: Form;
  readonly rows: number;
  /** Of two groups that are alike, the lighter joins the heavier. */
  readonly weight: number;
}

/** The heaviest groups of a block with which any other is compared. */
const COMPARED = 20;
/** Longer texts are no labels. */
const LONGEST = 200;
/** The index of near spellings grows with their length, so longer labels meet only in a block. */
const LONGEST_SPELT = 24;

const byText = (a: { text: string }, b: { text: string }): number => a.text < b.text ? -1 : 1;
const rowsOf = (labels: readonly Label[]): number => labels.reduce((n, { count }) => n + count, 0);
const isSpelt = ({ key }: Form): boolean =>
  key.length > 4 && key.length <= LONGEST_SPELT && !/\d/.test(key);

function groupsOf(labels: readonly Label[]): Group[] {
  const [[usual]] = [...Map.groupBy(labels, ({ text }) => caseOf(text))]
    .sort(([a, m], [b, n]) => n.length - m.length || (a < b ? -1 : 1));
  const weightOf = ({ text, count, form }: Group["labels"][number]): number =>
    count * careOf(text, usual) / (form.glossed ? CAREFUL : 1);
  const formed = labels.map(({ text, count }) => ({ text, count, form: formOf(text) }));
  return Array.from(Map.groupBy(formed, ({ form }) => form.key).values(), (own): Group => {
    own.sort((a, b) =>
      flawsOf(a.text) - flawsOf(b.text) || weightOf(b) - weightOf(a) || byText(a, b)
    );
    const [{ form }, rows] = [own[0], rowsOf(own)];
    // Each word that is misspelt or shortened counts against a form. Its length settles a tie.
    const unknown = form.words.filter((word) => word.length < 3 || !englishBand(word)).length;
    const weight = rows * (1 + form.key.length / 1e4) / (unknown > 0 ? 2 + unknown / 2 : 1);
    return { labels: own, form, rows, weight };
  }).filter(({ form }) => form.key !== "")
    .sort((a, b) => b.weight - a.weight || byText(a.form, b.form));
}

/** Keys of which two labels share one if they are alike, other than in their spelling. */
function blocksOf({ words, key, sorted, bare, acronyms }: Form): Set<string> {
  const initials = words.map((word) => /^\d/.test(word) ? word : word[0]).join(" ");
  const starts = [6, 12, 24].filter((length) => length <= key.length).map((n) => key.slice(0, n));
  return new Set([key, sorted, bare, initials, ...acronyms, ...starts]);
}

/**
 * The clusters among a column's different `labels`, those with the most rows to change first. Only
 * `likenesses` count, apart from case, accents and punctuation, which always do. The order of the
 * labels changes nothing.
 *
 * A cluster says that its labels look alike. `Austria` and `Austrian` do, and may still differ.
 */
export function clusterVariants(
  labels: readonly Label[],
  likenesses: readonly Likeness[] = LIKENESSES,
): Cluster[] {
  const short = labels.filter(({ text }) => text.length <= LONGEST);
  if (short.length === 0) return [];
  const groups = groupsOf(short);
  // Codes and addresses lie one digit from many others, so only labels of letters are indexed.
  const spelt = [...groups.keys()].filter((at) => isSpelt(groups[at].form));
  const spellings = new SpellingIndex(spelt.map((at) => groups[at].form.key));
  const blocks = new Map<string, number[]>();
  const clusters = new Map<number, { tidiest: Label; variants: Variant[] }>();
  groups.forEach(({ labels, form }, at) => {
    const own = [...blocksOf(form)].map((key) => blocks.getOrInsert(key, []));
    const near = isSpelt(form) ? spellings.near(form.key).map((one) => spelt[one.at]) : [];
    const matches = [...new Set([...own.flat(), ...near])].filter((other) => clusters.has(other))
      .sort((a, b) => a - b).flatMap((other) => {
        const likeness = likenessOf(form, groups[other].form);
        // Among many names, one shortens another by chance, so that needs a label which recurs.
        const allowed = likeness && likenesses.includes(likeness) &&
          (likeness !== "abbreviation" || groups[other].rows > 1);
        return allowed ? { other, likeness, count: groups[other].rows } : [];
      });
    if (matches.length > 0) {
      const [{ other, likeness, count }] = matches;
      const dominance = count / matches.reduce((rows, match) => rows + match.count, 0);
      clusters.get(other)!.variants.push(
        ...labels.map(({ text, count }) => ({ text, count, likeness, dominance })),
      );
      return;
    }
    const [{ text, count }, ...others] = labels;
    clusters.set(at, {
      tidiest: { text, count },
      variants: others.map((one) => (
        { text: one.text, count: one.count, likeness: likenessOf(one.form, form)!, dominance: 1 }
      )),
    });
    for (const block of own) if (block.length < COMPARED) block.push(at);
  });
  const found = [...clusters.values()].filter(({ variants }) => variants.length > 0);
  for (const { variants } of found) variants.sort((a, b) => b.count - a.count || byText(a, b));
  return found.sort((a, b) =>
    rowsOf(b.variants) - rowsOf(a.variants) || byText(a.tidiest, b.tidiest)
  );
}
