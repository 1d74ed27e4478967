/**
 * Patterns and signs that go with a group of rows: a postcode has the shape of its country's, and a
 * refund is negative. The rule vouches for a form that is rare in the column and usual in its group, and
 * doubts one that is usual only in other groups.
 *
 * @module
 */
import type { ParsedColumn, Value } from "../schema/parsed_column.ts";
import { countOf, type Counts, recurring, tally } from "../schema/vocabulary.ts";
import { Random } from "../stats/random.ts";
import { range, sum } from "../stats/summary.ts";
import { shapeOf } from "../text/shape.ts";
import { causeOf, type Changes, doubtedShare, type RelationType } from "./contract.ts";
import { quoted, rowShare, shownCell, type Support } from "./wording.ts";
import { numberValue } from "./writer.ts";

interface WithinGroupRule {
  /** The column that has the forms, then the one that has the groups. */
  readonly columns: readonly string[];
  /** The rows of each group, of each form, and of each {@link pairOf} the two. */
  readonly groups: Counts;
  readonly forms: Counts;
  readonly pairs: Counts;
  readonly rows: number;
  /** How well the group predicts the form: see {@link association}. */
  readonly association: number;
}

const LIMITS = { columns: 40, sample: 2000, forms: 60, groups: 300, rowsOfForm: 200, pairs: 2000 };
/** With fewer different values than this, a dependency says all that their forms could. */
const LEAST_VALUES = 15;
const LEAST_ASSOCIATION = 0.3;
/** A form is doubted in a group of at least so many other rows, if under this share of them have it. */
const DOUBTED = { rows: 3, share: 0.1 };

const pairOf = (group: string, form: string): string => `${group}\n${form}`;

/** The sign of a number, or the shape of any other text. A gap and a zero have none. */
function formOf({ key, number }: Pick<Value, "key" | "number">): string {
  return Number.isNaN(number) ? shapeOf(key) : ["negative", "", "positive"][Math.sign(number) + 1];
}

/** By row, the form of a column's cell. */
function formsOf(column: ParsedColumn): (row: number) => string {
  if (column.spec.kind !== "label") {
    const { values, invalid } = column;
    return (row) => formOf({ key: invalid.get(row) ?? "", number: values[row] });
  }
  const [{ codes, keys }, forms] = [column.levels, [] as string[]];
  return (row) => codes[row] < 0 ? "" : forms[codes[row]] ??= shapeOf(keys[codes[row]]);
}

/**
 * Goodman and Kruskal's τ, with each row left out of its own group: the share of the wrong guesses
 * at a row's form that knowing its group saves.
 */
function association(rows: readonly number[], forms: readonly string[], by: ParsedColumn): number {
  const { codes } = by.levels;
  const filled = [...rows.keys()].filter((at) => codes[rows[at]] >= 0);
  const agreeing = (some: readonly number[]): number => {
    const counts = new Map<string, number>();
    for (const at of some) tally(counts, forms[at]);
    return sum([...counts.values()].map((count) => count * (count - 1))) / (some.length - 1);
  };
  const groups = [...Map.groupBy(filled, (at) => codes[rows[at]]).values()]
    .filter(({ length }) => length > 1);
  const all = groups.flat();
  const byChance = agreeing(all);
  return (sum(groups.map(agreeing)) - byChance) / (all.length - byChance) || 0;
}

/** Some rows of each form, no two of which have the same label, since that alone would tie them. */
function rowsToTest(target: ParsedColumn, form: (row: number) => string, rows: number): number[] {
  const [counts, isLabel] = [new Map<string, number>(), target.spec.kind === "label"];
  return [...new Random(0).shuffle(range(rows))].filter((row) => {
    if (form(row) === "") return false;
    if (isLabel && target.firstRow(target.levels.codes[row]) !== row) return false;
    tally(counts, form(row));
    return counts.get(form(row))! <= LIMITS.rowsOfForm;
  });
}

function countForms(
  target: ParsedColumn,
  by: ParsedColumn,
  form: (row: number) => string,
): Omit<WithinGroupRule, "association"> {
  const [groups, forms, pairs] = [0, 1, 2].map(() => new Map<string, number>());
  const { codes, keys } = by.levels;
  codes.forEach((code, row) => {
    if (code < 0 || form(row) === "") return;
    tally(groups, keys[code]);
    tally(forms, form(row));
    tally(pairs, pairOf(keys[code], form(row)));
  });
  return {
    columns: [target.name, by.name],
    groups: recurring(groups, LIMITS.groups),
    forms: recurring(forms, LIMITS.pairs),
    pairs: recurring(pairs, LIMITS.pairs),
    rows: sum([...groups.values()]),
  };
}

/** The other rows of a group, and those of them that have a form. */
function supportIn({ groups, pairs }: WithinGroupRule, group: string, form: string): Support {
  return { rows: countOf(groups, group) - 1, holds: countOf(pairs, pairOf(group, form)) - 1 };
}

function obeys(rule: WithinGroupRule, group: string, form: string): boolean {
  const { rows, holds } = supportIn(rule, group, form);
  return rows < DOUBTED.rows || holds >= DOUBTED.share * rows;
}

/** The training rows that obey a rule. */
function obeying(rule: WithinGroupRule): number {
  const { items, counts } = rule.pairs;
  return sum(items.map((pair, at) => {
    const cut = pair.lastIndexOf("\n");
    return obeys(rule, pair.slice(0, cut), pair.slice(cut + 1)) ? counts[at] : 0;
  }));
}

/** Columns whose pattern or sign goes with another column's label. */
export const withinGroup: RelationType<WithinGroupRule> = {
  *learn({ table }) {
    const sample = new Random(0).sample(table.rows, LIMITS.sample);
    const groupings = table.columns.filter(({ spec, vocabulary: { distinct, filled } }) =>
      spec.kind === "label" && distinct > 1 && distinct <= Math.min(LIMITS.groups, filled / 3)
    ).slice(0, LIMITS.columns);
    const targets = table.columns.filter(({ spec, vocabulary }) =>
      spec.kind !== "datetime" && vocabulary.distinct >= LEAST_VALUES && groupings.length > 0
    );
    const rules: WithinGroupRule[] = [];
    let tested = 0;
    for (const target of targets) {
      yield;
      const form = formsOf(target);
      const { size } = new Set(Array.from(sample, form).filter(Boolean));
      // Names and free text have a shape for nearly each length of their words.
      const isCode = target.spec.kind !== "label" ||
        sample.filter((row) => form(row).includes("9")).length >
          sample.filter((row) => form(row) !== "").length / 2;
      if (size < 2 || size > LIMITS.forms || !isCode) continue;
      if (++tested > LIMITS.columns) break;
      const rows = rowsToTest(target, form, table.rows);
      const forms = rows.map(form);
      const [best] = groupings.filter((by) => by !== target)
        .map((by) => ({ by, association: association(rows, forms, by) }))
        .sort((a, b) => b.association - a.association);
      if (!(best?.association >= LEAST_ASSOCIATION)) continue;
      const rule = { ...countForms(target, best.by, form), association: best.association };
      if (1 - obeying(rule) / rule.rows <= 4 * doubtedShare(table.rows)) rules.push(rule);
    }
    return rules;
  },

  bind(rule, [target, by]) {
    const [form, { codes, keys }] = [formsOf(target), by.levels];
    const at = (row: number, changes?: Changes): [group: string, form: string] => {
      const changed = changes?.get(target.name);
      return [
        changes?.get(by.name)?.key ?? keys[codes[row]] ?? "",
        changed ? formOf(changed) : form(row),
      ];
    };
    const isSigned = target.spec.kind === "number";
    const what = isSigned ? "sign" : "pattern";
    const cause = causeOf({
      ...{ kind: isSigned ? "order" : "format", columns: rule.columns, detail: "group" },
      summary: `${target.name} has the wrong ${what} for its ${by.name}`,
      evidence: `${by.name} decides the ${what} of ${target.name}`,
    });
    return {
      columns: rule.columns,
      holds(row, changes) {
        const [group, own] = at(row, changes);
        return group === "" || own === "" ? undefined : obeys(rule, group, own);
      },
      strength: () => rule.association,
      measure(row, column) {
        if (column !== target.name) return {};
        const { rows, holds } = supportIn(rule, ...at(row));
        // The share of the form's other rows that are in this group, where it may be rare or at home.
        const home = holds / (countOf(rule.forms, form(row)) - 1);
        return { rows, share: holds / rows, home };
      },
      evidence(row, column) {
        const [group, own] = at(row);
        // A word among numbers is invalid, whatever its shape.
        if (column !== target.name || target.invalid.has(row)) return undefined;
        const reason = (): string => {
          const { rows, holds } = supportIn(rule, group, own);
          return `${column} is ${shownCell(target, row)}; with ${by.name} ${quoted(group)}, it ${
            isSigned ? `is not ${own}` : "has another pattern"
          } in ${rowShare({ holds: rows - holds, rows: rows + 1 })}`;
        };
        const candidate = isSigned ? numberValue(target, -target.values[row]) : undefined;
        return { cause, reason, candidate };
      },
    };
  },
};
