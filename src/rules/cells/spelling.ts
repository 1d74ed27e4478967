/**
 * Misspelt labels: a rare value that is a near spelling of a far commoner one.
 *
 * @module
 */
import { descendingOrder, sum } from "../../stats/summary.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { quoted } from "../wording.ts";
import { violationsByLevel } from "./by_level.ts";
import { folded, isCountry, isOwnWord, spellingDistance, wordsIn } from "./near_spelling.ts";

interface SpellingRule {
  /** The column's labels that others may misspell, commonest first, as they are written. */
  readonly labels: readonly string[];
  readonly counts: readonly number[];
  /** Labels that are near one of those, yet too common to be a slip. */
  readonly accepted: readonly string[];
  /** The most edits at which a near spelling counts. At 0, only case, spaces and accents do. */
  readonly reach: number;
  /** Whether some label is misspelt in several ways, so that any near spelling is suspect. */
  readonly sloppy: boolean;
  readonly rows: number;
}

/** A label that others may misspell has at least so many rows. No more labels than this are kept. */
const COMMON = { rows: 5, most: 1000 };
/** How many times as common as a typo its right spelling is; more, if the typo itself recurs. */
const RATIO = { variant: 2, once: 8, recurring: 15, short: 32 };
/** With more of its rows than this in labels that are rare, a column holds names. */
const MOST_RARE_ROWS = 0.3;
/** Matches must be this many times as many as would arise among labels that are not typos. */
const ABOVE_CHANCE = 3;
/** Typos of several edits are believed only in a column that has this many typos in all. */
const LEAST_TYPOS = 3;
/** A word that is in so many different labels is no slip, as `AK` is none of `AL` in a code. */
const KNOWN_WORD = 8;
/** Of the labels that fill this share of the rows, so many lie near each other if they are made by a scheme. */
const USUAL = { rows: 0.8, neighbours: 0.3 };
/** The most pairs of labels that learning compares. */
const MAX_PAIRS = 200_000;

interface Match {
  /** An index into the rule's `labels`. */
  readonly at: number;
  /** The edits between the two; 0 if they differ only in case, spaces or accents. */
  readonly distance: number;
}

/** Finds the commonest of the nearest labels to any text. */
function matcher({ labels, reach }: Pick<SpellingRule, "labels" | "reach">) {
  const byFolded = new Map(labels.map((label, at) => [folded(label), at] as const).reverse());
  return (text: string, before = labels.length): Match | undefined => {
    const variant = byFolded.get(folded(text));
    if (variant !== undefined && variant < before) return { at: variant, distance: 0 };
    let best: Match | undefined;
    for (let at = 0; at < before && reach > 0 && text.length >= 3; at++) {
      const distance = spellingDistance(text, labels[at]);
      if (distance <= reach && distance < (best?.distance ?? Infinity)) best = { at, distance };
    }
    return best;
  };
}

/** Whether a label of `count` rows is a typo of its match. */
function isTypo(
  { labels, counts, sloppy }: Pick<SpellingRule, "labels" | "counts" | "sloppy">,
  label: string,
  count: number,
  { at, distance }: Match,
): boolean {
  // Short labels are often near each other by design, or differ in case: mA and MA.
  const short = label.length <= 3;
  if (distance === 0) return counts[at] >= (short ? RATIO.once : RATIO.variant) * count;
  const ratio = short ? RATIO.short : count <= 2 ? RATIO.once : RATIO.recurring;
  return counts[at] >= ratio * count && !isCountry(label) &&
    (sloppy || !isOwnWord(label, count, labels[at]));
}

/** A column of labels keeps to one spelling of each. */
export const spelling: CellRuleType<SpellingRule> = {
  learn(column) {
    const { kind, role } = column.spec;
    if (kind !== "label" || role === "id" || !column.isText) return undefined;
    const order = [...descendingOrder(column.counts)];
    const all = order.map((level) => column.counts[level]);
    const common = Math.min(all.filter((count) => count >= COMMON.rows).length, COMMON.most);
    const rows = sum(all);
    if (common === 0 || sum(all.slice(common)) > MOST_RARE_ROWS * rows) return undefined;
    const texts = order.map((level) => column.written(level));
    const [labels, counts] = [texts.slice(0, common), all.slice(0, common)];
    // Sentences of free text differ by a few letters for good reasons.
    const reach = role === "text" || texts.length * common > MAX_PAIRS ? 0 : Infinity;
    const match = matcher({ labels, reach });

    const uses = Map.groupBy(
      reach > 0 ? texts.flatMap((text) => [...new Set(wordsIn(text))]) : [],
      (word) => word,
    );
    const differsByKnownWord = (text: string, label: string): boolean => {
      const own = wordsIn(text).filter((word) => !wordsIn(label).includes(word));
      return own.length > 0 && own.every((word) => uses.get(word)!.length >= KNOWN_WORD);
    };

    const matches = texts.map((text, at) => match(text, Math.min(at, common)));
    const near = matches.filter((found, at) => found && counts[found.at] >= RATIO.once * all[at]);
    const sloppy = [...Map.groupBy(near, (found) => found!.at).values()]
      .some(({ length }) => length >= LEAST_TYPOS);
    const [typos, accepted]: [Match[], string[]] = [[], []];
    const wrong = new Set<number>();
    let [neighbours, unmatched] = [0, 0];
    texts.forEach((text, at) => {
      const found = matches[at];
      const isRare = found && isTypo({ labels, counts, sloppy }, text, all[at], found);
      if (isRare && !(found.distance > 0 && differsByKnownWord(text, labels[found.at]))) {
        wrong.add(at);
        if (found.distance > 0) typos.push(found);
        return;
      }
      if (found !== undefined) accepted.push(text);
      if (at >= common) unmatched++;
      else if (found !== undefined) neighbours++;
    });
    // How often right labels lie near each other says how many rare ones will, by chance.
    const byChance = (unmatched + 1) * (neighbours + 0.25) / (common + 1);
    let covered = 0;
    const usual = matches.filter((_, at) => (covered += all[at]) - all[at] < USUAL.rows * rows);
    const systematic = usual.filter(Boolean).length > Math.max(2, USUAL.neighbours * usual.length);
    const believed = !systematic && Math.max(1, typos.length) >= ABOVE_CHANCE * byChance;
    const kept = (_: unknown, at: number): boolean => !wrong.has(at);
    return {
      labels: labels.filter(kept),
      counts: counts.filter(kept),
      accepted,
      sloppy,
      reach: !believed ? 0 : Math.min(reach, typos.length >= LEAST_TYPOS ? Infinity : 1),
      rows,
    };
  },

  describe: ({ labels, counts, rows }, name) => ({
    kind: "typo",
    statement: `${name} has one spelling for each of its ${counted(labels.length, "common label")}`,
    evidence: `they fill ${counted(sum(counts), "row")} of ${formatNumber(rows)}`,
  }),

  check(rule, column) {
    const { name } = column;
    const known = new Set([...rule.labels, ...rule.accepted]);
    const match = matcher(rule);
    const evidence = "each is a near spelling of a far commoner value";
    const summary = `${name} is misspelt`;
    const cause = causeOf({ kind: "typo", columns: [name], summary, evidence });
    return violationsByLevel(column, (key, level) => {
      // Truth values are the same in any spelling.
      if (column.spec.format.boolean && (key === "true" || key === "false")) return undefined;
      const text = column.written(level);
      const found = known.has(text) || !column.isText ? undefined : match(text);
      if (!found || !isTypo(rule, text, 1, found)) return undefined;
      const [suggestion, count] = [rule.labels[found.at], rule.counts[found.at]];
      const reason = `${name} is ${quoted(text)}, ${
        found.distance > 0 ? "a near spelling" : "another spelling"
      } of ${quoted(suggestion)}, which is in ${counted(count, "row")}`;
      return { cause, reason, suggestion, confidence: found.distance > 0 ? 0.9 : 1 };
    });
  },
};
