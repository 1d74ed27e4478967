/**
 * Gaps in a column that may be empty, but never is in some kinds of row: every order that was
 * shipped has a carrier.
 *
 * @module
 */
import type { ParsedColumn } from "../schema/parsed_column.ts";
import { sum } from "../stats/summary.ts";
import { causeOf, type RelationType } from "./contract.ts";
import { kindColumns, sharesBy } from "./grouping.ts";
import { listed } from "../text/list.ts";
import { holdsIn, quoted, rowShare, shownCell, type Support, supportOf } from "./wording.ts";

interface PresenceRule extends Support {
  /** The column with the gaps, then the one that tells the kinds of row. */
  readonly columns: readonly string[];
  /** The kinds that always have a value. */
  readonly keys: readonly string[];
  /** The share of gaps in the other kinds. */
  readonly elsewhere?: number;
}

const MAX_COLUMNS = 100;
/** A kind of row fills a column if its share of gaps is at most this fraction of the column's. */
const FEWER_GAPS = 0.1;
/** The gaps that the kinds which fill a column would have by chance, for the rule to be kept. */
const LEAST_EXPECTED_GAPS = 10;

function learnFor(
  target: ParsedColumn,
  kinds: readonly ParsedColumn[],
  rows: number,
): PresenceRule[] {
  const gaps = target.blankRows;
  const gapShare = gaps.length / rows;
  const rules = kinds.filter((kind) => kind !== target).map((kind): PresenceRule => {
    const [{ marked }, { counts, levels: { keys } }] = [sharesBy(kind, gaps), kind];
    const isFull = (level: number): boolean =>
      marked[level] + 1 <= FEWER_GAPS * gapShare * counts[level] ||
      (marked[level] <= 1 && gapShare * counts[level] >= LEAST_EXPECTED_GAPS);
    const [full, others] = [true, false].map((filled) =>
      [...keys.keys()].filter((level) => isFull(level) === filled)
    );
    const total = sum(full.map((level) => counts[level]));
    const holds = total - sum(full.map((level) => marked[level]));
    // Near 1, the other kinds never have a value. Gaps that thin out from kind to kind are a tendency.
    const elsewhere = sum(others.map((level) => marked[level])) /
      sum(others.map((level) => counts[level]));
    const columns = [target.name, kind.name];
    return { columns, keys: full.map((level) => keys[level]), holds, rows: total, elsewhere };
  });
  const merit = ({ holds, elsewhere }: PresenceRule): number => holds * elsewhere! || 0;
  const [best] = rules.sort((a, b) => merit(b) - merit(a));
  return best && best.rows * gapShare >= LEAST_EXPECTED_GAPS ? [best] : [];
}

function statementOf({ columns: [target, kind], keys }: PresenceRule): string {
  const some = keys.length > 3 ? [...keys.slice(0, 2).map(quoted), "others"] : keys.map(quoted);
  return `rows with ${kind} ${listed(some)} have ${target}`;
}

/** Columns that some kinds of row always fill. */
export const presence: RelationType<PresenceRule> = {
  *learn({ table }) {
    const rules: PresenceRule[] = [];
    const gapped = table.columns.filter(({ blankRows: { length } }) =>
      length >= LEAST_EXPECTED_GAPS && length < table.rows
    );
    for (const target of gapped.slice(0, MAX_COLUMNS)) {
      rules.push(...learnFor(target, kindColumns(table), table.rows));
      yield;
    }
    return rules;
  },

  describe: (rule) => ({ kind: "missing", statement: statementOf(rule), evidence: holdsIn(rule) }),

  bind(rule, [target, kind]) {
    const { codes, keys } = kind.levels;
    const full = keys.map((key) => rule.keys.includes(key));
    const evidence = `${statementOf(rule)}: ${rowShare(rule)}`;
    const columns = rule.columns;
    const gap = causeOf({
      kind: "missing",
      columns,
      summary: `${target.name} is missing`,
      evidence,
    });
    const summary = `${kind.name} disagrees with the gap in ${target.name}`;
    const clash = causeOf({ kind: "dependency", columns: columns.toReversed(), summary, evidence });
    return {
      columns,
      holds(row, changes) {
        const [own, changed] = [changes?.get(target.name), changes?.get(kind.name)];
        const applies = changed ? rule.keys.includes(changed.key) : full[codes[row]];
        return applies ? own !== undefined || !target.isBlank(row) : undefined;
      },
      strength: () => rule.holds / rule.rows,
      measure: () => ({ ...supportOf(rule), elsewhere: rule.elsewhere }),
      evidence(row, column) {
        const own = (): string => `${kind.name} ${shownCell(kind, row)}`;
        return column === target.name
          ? { cause: gap, reason: () => `${column} is missing; rows with ${own()} always have it` }
          : {
            cause: clash,
            reason: () => `${own()} goes with a value in ${target.name}, but this row has none`,
          };
      },
    };
  },
};
