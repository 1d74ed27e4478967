/**
 * One label in several forms, such as `Permanent`, `perm` and `P`. Unlike `spelling`, it needs no form
 * to be the commonest, and it asks the other columns whether the forms mean the same.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { placesIn, tally } from "../../schema/vocabulary.ts";
import { mean, sum } from "../../stats/summary.ts";
import { englishBand } from "../../text/english.ts";
import { counted } from "../../text/numbers.ts";
import { type Cluster, clusterVariants, type Label, type Variant } from "../../text/variants.ts";
import { type Form, formOf, type Likeness, likenessOf } from "../../text/variants/likeness.ts";
import { flawsOf } from "../../text/variants/tidiness.ts";
import { causeOf, type CellRuleType, type Evidence } from "../contract.ts";
import { quoted } from "../wording.ts";
import { type Agreement, agreementsOf } from "./agreement.ts";
import { evidenceByLevel } from "./by_level.ts";
import { misspeltCause } from "./spelling.ts";

/** A variant, and the label that it may stand for. */
interface Link extends Variant, Partial<Agreement> {
  readonly label: Label;
  /** The label's variants. */
  readonly forms: number;
}

interface VariantRule {
  readonly links: readonly Link[];
  /** By likeness, the share of the column's different labels that are such variants. */
  readonly peers: Readonly<Partial<Record<Likeness, number>>>;
}

/** The most labels that are clustered, and the most variants that a model keeps. */
const MOST = { labels: 10_000, links: 2000 };
/** The commonest labels, with which one that the training rows lack is compared. */
const COMPARED = 20;
/** Longer texts than this, on average, are sentences. */
const LONGEST = 60;
/** A variant in more than so many times its label's rows is the table's own convention. */
const CONVENTION = 20;

const WORDING: Readonly<Record<Likeness, string>> = {
  case: "another spelling",
  accents: "another spelling",
  punctuation: "another spelling",
  order: "another order of the words",
  "legal form": "another form",
  abbreviation: "another form",
  truncation: "the start",
  spelling: "a near spelling",
};

function isClustered({ spec, isText, levels: { keys } }: ParsedColumn): boolean {
  if (spec.kind !== "label" || !isText || keys.length === 0) return false;
  const code = spec.role === "id" ? /[\d@]|^http|^www/ : /@|^http|^www/;
  const coded = mean(keys.map((key) => +code.test(key))) > 0.5;
  return !coded && mean(keys.map((key) => key.length)) <= LONGEST;
}

const commonestFirst = (a: Label, b: Label): number =>
  b.count - a.count || (a.text < b.text ? -1 : 1);

/** `Y`, `yes` and `TRUE` are read as one value, so their forms are counted as they were written. */
function truthClusters(column: ParsedColumn): Cluster[] {
  const { codes, keys } = column.levels;
  const written = keys.map(() => new Map<string, number>());
  codes.forEach((code, row) => code >= 0 && tally(written[code], column.text(row).trim()));
  return written.map((counts) => {
    const [tidiest, ...others] = Array.from(counts, ([text, count]) => ({ text, count }))
      .sort(commonestFirst);
    const likeness = ({ text }: Label): Likeness =>
      text.toLowerCase() === tidiest.text.toLowerCase() ? "case" : "abbreviation";
    return {
      tidiest,
      variants: others.map((one) => ({ ...one, likeness: likeness(one), dominance: 1 })),
    };
  });
}

function clustersOf(column: ParsedColumn): Cluster[] {
  if (column.spec.format.boolean) return truthClusters(column);
  const labels = column.levels.keys.map((text, level) => ({ text, count: column.counts[level] }));
  return clusterVariants(labels.sort(commonestFirst).slice(0, MOST.labels));
}

/** Finds the link of any label: the learnt one, or for a label that is new, one to a recurring label. */
type Linker = (text: string) => Link | undefined;

function linker({ links }: VariantRule, { vocabulary }: ParsedColumn): Linker {
  const learnt = new Map(links.map((link) => [link.text, link]));
  const tidiest = new Set(links.map(({ label }) => label.text));
  const labels = vocabulary.items.flatMap((text, at) =>
    learnt.has(text) ? [] : { label: { text, count: vocabulary.counts[at] }, form: formOf(text) }
  );
  const byKey = Map.groupBy(labels, ({ form }) => form.key);
  const linkNew = (own: Form): Link | undefined => {
    const matches = (byKey.get(own.key) ?? labels.slice(0, COMPARED)).flatMap(({ label, form }) => {
      const likeness = likenessOf(own, form);
      return likeness ? { label, likeness } : [];
    });
    if (matches.length === 0) return undefined;
    const dominance = matches[0].label.count / sum(matches.map(({ label }) => label.count));
    return { text: own.text, count: 1, ...matches[0], dominance, forms: 1 };
  };
  return (text: string): Link | undefined =>
    learnt.get(text) ??
      (labels.length === 0 || tidiest.has(text) || placesIn(vocabulary.items).has(text)
        ? undefined
        : linkNew(formOf(text)));
}

const LINKERS = new WeakMap<VariantRule, Linker>();

function evidenceFor(
  link: Link,
  { peers }: VariantRule,
  column: ParsedColumn,
  key?: string,
): Evidence {
  const [{ name }, { text, count, label, likeness, dominance, forms, confirm, veto }] = [
    column,
    link,
  ];
  const written = WORDING[likeness] === WORDING.case;
  const [own, meant] = [formOf(text), formOf(label.text)];
  /** How common in English the rarest word is that one form has and the other lacks. */
  const bandOf = ({ words }: Form, other: Form): number | undefined =>
    words.filter((word) => !other.words.includes(word)).map(englishBand).sort()[0];
  return {
    cause: written || likeness === "spelling" ? misspeltCause(name) : causeOf({
      kind: "typo",
      columns: [name],
      detail: "variants",
      summary: `${name} has one label in several forms`,
      evidence: "each shortens, spells out or reorders another of its labels",
    }),
    reason: () =>
      `${name} is ${quoted(text)}, ${WORDING[likeness]} of ${quoted(label.text)}, which is in ${
        counted(label.count, "row")
      }`,
    candidate: column.valueFor(key ?? label.text, label.text),
    presumesCandidate: true,
    measurements: {
      ...{ dominance, forms, confirm, veto },
      // The same words, in any order or with a legal form; or some of their letters.
      written: own.key === meant.key,
      recased: likeness === "case",
      reworded: likeness === "order" || likeness === "legal form",
      shortened: likeness === "abbreviation" || likeness === "truncation",
      ratio: label.count / count,
      kept: own.key.length / meant.key.length,
      ownBand: bandOf(own, meant),
      meantBand: bandOf(meant, own),
      flaws: flawsOf(text) - flawsOf(label.text),
      peers: peers[likeness] ?? 0,
    },
  };
}

/** A column keeps to one form of each label. */
export const variants: CellRuleType<VariantRule> = {
  learn(column, table, clean) {
    if (!isClustered(column)) return undefined;
    const all = clustersOf(column).flatMap(({ tidiest: label, variants }) =>
      variants.map((variant) => ({ ...variant, label, forms: variants.length }))
    );
    const { keys } = column.levels;
    const peers = Object.fromEntries(
      Array.from(
        Map.groupBy(all, ({ likeness }) => likeness),
        ([likeness, { length }]) => [likeness, (length - 1) / keys.length],
      ),
    );
    const links = all.filter(({ count, label }) =>
      !(clean && count > 1) && count <= CONVENTION * label.count
    ).slice(0, MOST.links);
    if (column.spec.format.boolean || links.length === 0) return { links, peers };
    const levels = placesIn(keys);
    const pairs = links.map(({ text, label }) =>
      [levels.get(text)!, levels.get(label.text)!] as const
    );
    const agreements = agreementsOf(column, table, pairs);
    return { links: links.map((link, at) => ({ ...link, ...agreements[at] })), peers };
  },

  *check(rule, column) {
    if (!column.spec.format.boolean) {
      const linkOf = LINKERS.getOrInsertComputed(rule, () => linker(rule, column));
      return yield* evidenceByLevel(column, (key) => {
        const link = linkOf(key);
        return link && evidenceFor(link, rule, column);
      });
    }
    const { codes, keys } = column.levels;
    for (let row = 0; column.isText && rule.links.length > 0 && row < codes.length; row++) {
      const link = rule.links.find(({ text }) => text === column.text(row).trim());
      if (link) yield [row, evidenceFor(link, rule, column, keys[codes[row]])];
    }
  },
};
