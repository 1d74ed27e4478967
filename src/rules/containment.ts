/**
 * A column whose text stands inside another's, or is the same: a surname in a full name, a
 * country's code in a reference, a date that is entered twice.
 *
 * @module
 */
import type { ParsedColumn } from "../schema/parsed_column.ts";
import { Random } from "../stats/random.ts";
import { causeOf, type Changes, doubtedShare, type RelationType } from "./contract.ts";
import { holdsIn, isStrict, rowShare, shownCell, type Support, supportOf } from "./wording.ts";

interface ContainmentRule extends Support {
  /** The part, then the whole. */
  readonly columns: readonly string[];
  /** How often the part stands in another row's whole. */
  readonly chance: number;
  /** The share of the rows that obey it in which the two are the same. */
  readonly equal: number;
}

const LIMITS = { columns: 40, screened: 40, sample: 2000, rules: 20 };
/** It is kept if it holds in this share of the rows, and so many times as often as by chance. */
const LEAST = { rows: 20, share: 0.35, overChance: 3 };

/** The kinds of column, in the order in which they are taken from a wide table. */
const KINDS = ["label", "datetime", "number"];

/** A date may repeat only another date, and it is formulas that tie numbers to each other. */
function areComparable({ spec: a }: ParsedColumn, { spec: b }: ParsedColumn): boolean {
  return a.kind === b.kind ? a.kind !== "number" : a.kind !== "datetime" && b.kind !== "datetime";
}

/** By row, a column's keys in small letters. */
function textsOf({ levels: { codes, keys } }: ParsedColumn): (row: number) => string {
  const texts: string[] = [];
  return (row) => codes[row] < 0 ? "" : texts[codes[row]] ??= keys[codes[row]].toLowerCase();
}

function learnPair(parts: readonly string[], wholes: readonly string[]) {
  let [rows, holds, equal, byChance] = [0, 0, 0, 0];
  for (let at = 0; at < parts.length; at++) {
    if (at === LIMITS.screened && holds < LEAST.share / 2 * rows) return undefined;
    const part = parts[at], whole = wholes[at];
    if (part === "" || whole === "") continue;
    rows++;
    holds += +whole.includes(part);
    equal += +(whole === part);
    byChance += +wholes.at(at - 1)!.includes(part);
  }
  return rows >= LEAST.rows && holds >= Math.max(LEAST.share * rows, LEAST.overChance * byChance)
    ? { rows, holds, equal: equal / holds, chance: byChance / rows }
    : undefined;
}

/** The share of `part` that its longest start and its longest end inside `whole` cover. */
function overlapOf(part: string, whole: string): number {
  let [head, tail] = [0, 0];
  while (head < part.length && whole.includes(part.slice(0, head + 1))) head++;
  while (head + tail < part.length && whole.includes(part.slice(-tail - 1))) tail++;
  return (head + tail) / part.length;
}

function statementOf({ columns: [part, whole], equal }: ContainmentRule): string {
  return equal > 0.9 ? `${part} is the same as ${whole}` : `${part} is a part of ${whole}`;
}

/** Columns that repeat another, or a part of one. */
export const containment: RelationType<ContainmentRule> = {
  *learn({ table }) {
    const rows = new Random(0).sample(table.rows, LIMITS.sample);
    const columns = table.columns.filter(({ vocabulary }) => vocabulary.distinct > 2)
      .sort((a, b) => KINDS.indexOf(a.spec.kind) - KINDS.indexOf(b.spec.kind)).slice(
        0,
        LIMITS.columns,
      );
    const texts = columns.map((column) => Array.from(rows, textsOf(column)));
    const rules: ContainmentRule[] = [];
    for (const [i, part] of columns.entries()) {
      for (const [j, whole] of columns.entries()) {
        const found = i !== j && areComparable(part, whole) && learnPair(texts[i], texts[j]);
        if (!found || (found.equal > 0.5 && i < j)) continue;
        if (1 - found.holds / found.rows > 8 * doubtedShare(table.rows)) continue;
        rules.push({ ...found, columns: [part.name, whole.name] });
      }
      yield;
    }
    return rules.sort((a, b) => b.holds / b.rows - a.holds / a.rows).slice(0, LIMITS.rules);
  },

  describe: (rule) =>
    isStrict(rule)
      ? { kind: "context", statement: statementOf(rule), evidence: holdsIn(rule) }
      : undefined,

  bind(rule, columns) {
    const texts = columns.map(textsOf);
    const textAt = (side: number, row: number, changes?: Changes): string =>
      changes?.get(rule.columns[side])?.key.toLowerCase() ?? texts[side](row);
    const evidence = `${statementOf(rule)} in ${rowShare(rule)}`;
    const causes = [rule.columns, rule.columns.toReversed()].map((names) =>
      causeOf({
        kind: "dependency",
        columns: names,
        summary: `${names[0]} disagrees with ${names[1]}`,
        evidence,
      })
    );
    const { chance, equal } = rule;
    return {
      columns: rule.columns,
      holds(row, changes) {
        const part = textAt(0, row, changes), whole = textAt(1, row, changes);
        return part === "" || whole === "" ? undefined : whole.includes(part);
      },
      strength: () => rule.holds / (rule.rows + 1) - chance,
      measure(row) {
        const [part, whole] = texts.map((text) => text(row));
        const { length } = part;
        return whole.includes(part)
          ? { length }
          : { ...supportOf(rule), chance, equal, length, overlap: overlapOf(part, whole) };
      },
      evidence(row, column) {
        const side = rule.columns.indexOf(column);
        const [own, other] = [columns[side], columns[1 - side]];
        return {
          cause: causes[side],
          reason: () =>
            `${column} is ${shownCell(own, row)} but ${other.name} is ${
              shownCell(other, row)
            }; ${evidence}`,
          candidate: equal > 0.9 && own.spec.kind === other.spec.kind
            ? other.valueAt(row)
            : undefined,
        };
      },
    };
  },
};
