/**
 * Gaps in a column that may be empty, but never is in some kinds of row: every order that was
 * shipped has a carrier.
 *
 * @module
 */
import { sum } from "../stats/summary.ts";
import { LEAST_FILLED, MOST_GAPS } from "./cells/filled.ts";
import { causeOf, type RelationType } from "./contract.ts";
import { kindColumns, sharesBy } from "./grouping.ts";
import type { RuleColumn } from "./table.ts";
import { listed } from "../text/list.ts";
import { holdsIn, quoted, rowShare, shownCell, type Support } from "./wording.ts";

interface PresenceRule extends Support {
  /** The column with the gaps, then the one that tells the kinds of row. */
  readonly columns: readonly string[];
  /** The kinds that always have a value. */
  readonly keys: readonly string[];
}

const MAX_COLUMNS = 100;
/** The log-likelihood ratio that the kinds' lack of gaps must reach, against gaps at random. */
const LEAST_GAIN = 20;

function learnFor(target: RuleColumn, kinds: readonly RuleColumn[], rows: number) {
  const gaps = target.blankRows;
  const rules = kinds.filter((kind) => kind !== target).map((kind): PresenceRule => {
    const [{ marked }, { counts, levels: { keys } }] = [sharesBy(kind, gaps), kind];
    const full = [...keys.keys()].filter((level) =>
      counts[level] >= LEAST_FILLED && marked[level] <= MOST_GAPS * counts[level]
    );
    // Gaps that thin out from kind to kind are a tendency. A rule leaves no kind in between.
    const between = [...keys.keys()].some((level) =>
      !full.includes(level) && counts[level] >= LEAST_FILLED && marked[level] < 0.2 * counts[level]
    );
    const total = between ? 0 : sum(full.map((level) => counts[level]));
    const holds = total && total - sum(full.map((level) => marked[level]));
    const columns = [target.name, kind.name];
    return { columns, keys: full.map((level) => keys[level]), holds, rows: total };
  });
  const [best] = rules.sort((a, b) => b.holds - a.holds);
  return best && -best.holds * Math.log1p(-gaps.length / rows) >= LEAST_GAIN ? [best] : [];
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
      length > MOST_GAPS * table.rows && length < table.rows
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
      symmetric: true,
      isBroken: (row) => codes[row] >= 0 && full[codes[row]] && target.isBlank(row),
      confirms: () => 0,
      expected: () => undefined,
      violation(row, column) {
        const own = `${kind.name} ${shownCell(kind, row)}`;
        const [cause, reason] = column === target.name
          ? [gap, `${column} is missing; rows with ${own} always have it`]
          : [clash, `${own} goes with a value in ${target.name}, but this row has none`];
        return { row, column, cause, reason, confidence: 0.9 };
      },
    };
  },
};
