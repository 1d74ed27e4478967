/**
 * The pipeline's calls into `src/rules`: learning rules, checking them, and grouping wrong cells.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { sampleLearnable } from "../encode/population.ts";
import { takingTableRows } from "../io/rows.ts";
import type { Fitted } from "../model/fitted.ts";
import { withRowIdentities } from "../review/fix/row_identity.ts";
import { type Breaches, findBreaches, findViolations } from "../rules/check.ts";
import type { Violation } from "../rules/contract.ts";
import { findDuplicates } from "../rules/duplicates/duplicates.ts";
import { prepareRules } from "../rules/learn.ts";
import type { Problem, ProblemKind } from "../rules/problem.ts";
import { groupProblems, withFurther, type WrongCell, wrongCell } from "../rules/problems.ts";
import type { RuleSet } from "../rules/rule_set.ts";
import { RuleTable } from "../rules/table.ts";
import type { Frame } from "../schema/frame.ts";
import { type ColumnSpec, readingFrame } from "../schema/read_frame.ts";
import type { Random } from "../stats/random.ts";
import { clamp } from "../stats/summary.ts";
import type { Work } from "../work.ts";
import type { ColumnChoice } from "./learn/columns.ts";
import type { Detection } from "./score/detect.ts";
import type { SplitTable } from "./split_table.ts";

/** The user's own rules, and the kinds of problem that are not looked for. */
export interface RuleChoices {
  readonly stated: readonly string[];
  readonly ignored: readonly ProblemKind[];
}

interface RuleLearning extends RuleChoices {
  readonly clean: boolean;
  /** The rows that rules must not see. */
  readonly heldOut: Uint32Array;
  readonly random: Random;
}

/** The most rows and cells that rules are learnt from, and the fewest rows of a wide table. */
const SAMPLE = { rows: 100_000, cells: 3_000_000, least: 2000 };

/**
 * Starts to learn rules from a sample of `table`. Gives the chosen columns with their placeholders,
 * which the encoder waits for, and the work that learns the other rules.
 */
export function* startingRules(
  table: Table,
  choice: ColumnChoice,
  { heldOut, random, ...request }: RuleLearning,
): Work<{ specs: ColumnSpec[]; remainingRules: Work<RuleSet> }> {
  const size = clamp(Math.floor(SAMPLE.cells / table.numCols), SAMPLE.least, SAMPLE.rows);
  const rows = sampleLearnable(table.numRows, new Set(heldOut), size, random);
  const sample = rows ? yield* takingTableRows(table, rows) : table;
  const { ruleSpecs, searched } = choice;
  const prepared = yield* prepareRules(sample, { ...request, specs: ruleSpecs, searched });
  const formats = new Map(prepared.specs.map(({ name, format }) => [name, format]));
  const specs = choice.specs.map((spec) => ({ ...spec, format: formats.get(spec.name)! }));
  return { specs, remainingRules: prepared.finish() };
}

/** Some rows as the detectors read them, and the rules that they break. */
export interface CheckedRows {
  readonly frame: Frame;
  readonly breaches: Breaches;
  /** The rows that break a learnt rule. */
  readonly broken: readonly number[];
}

/** Parses the rows of `table`, and checks them against the rules. */
export function* checkingRows(
  { specs, rules }: Pick<Fitted, "specs" | "rules">,
  table: Table,
): Work<CheckedRows> {
  const frame = yield* readingFrame(table, specs);
  const breaches = yield* findBreaches(rules, new RuleTable(table, rules.specs, frame));
  return { frame, breaches, broken: [...breaches.byRow.keys()] };
}

/** The wrong cells of some rows, from the rules that they break and from what the detectors say. */
export function* findingWrongCells(
  { specs, columns }: Pick<Fitted, "specs" | "columns">,
  { breaches }: CheckedRows,
  { results, suspects }: Detection,
  duplicates: readonly Violation[] = [],
): Work<WrongCell[]> {
  const found = yield* findViolations(breaches, {
    scored: new Set(specs.map(({ name }) => name)),
    suspects,
    blamed: (row) => columns[results.blamed[row]].name,
  });
  return withFurther(found, duplicates).map((violation) => wrongCell(violation, breaches.table));
}

/** The repeated rows and keys of a table. Their `row` counts data rows alone. */
export function* findingDuplicates(
  { rules }: Fitted,
  { data, rows }: SplitTable,
): Work<WrongCell[]> {
  const found = yield* findDuplicates(data, rules, rows);
  const cells = new RuleTable(data, rules.specs);
  return found.map((violation) => wrongCell(violation, cells));
}

/**
 * Groups the `wrong` cells of `table` into problems, under the names that it has for its columns.
 * The `further` cells join them, but for those that are wrong already. In a stream, `table` starts
 * at row `offset`.
 */
export function problemsOf(
  { rules }: Fitted,
  table: Table,
  wrong: readonly WrongCell[],
  further: readonly WrongCell[] = [],
  offset = 0,
): Problem[] {
  const own = new RuleTable(table, rules.specs);
  const problems = groupProblems(withFurther(wrong, further), (name) => own.ownName(name));
  return withRowIdentities(problems, table, offset);
}
