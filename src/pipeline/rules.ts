/**
 * The pipeline's calls into `src/rules` and `src/judge`: learning rules, judging cells, and grouping wrong cells.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { sampleLearnable } from "../encode/population.ts";
import { takingTableRows } from "../io/rows.ts";
import { notDueToCopies } from "../judge/blame.ts";
import { consequenceOf } from "../judge/consequence.ts";
import type { DoubtListener } from "../judge/doubted_cell.ts";
import { fitJudge } from "../judge/first_stage.ts";
import { type CellModel, checkCells, type Checked, listRules, wrongCells } from "../judge/judge.ts";
import { judgeOtherRows } from "../judge/other_rows.ts";
import type { Weights } from "../judge/weights.ts";
import type { Fitted } from "../model/fitted.ts";
import { withRowIdentities } from "../review/fix/row_identity.ts";
import { findDuplicates } from "../rules/duplicates/duplicates.ts";
import { prepareRules } from "../rules/learn.ts";
import type { Problem, ProblemKind } from "../rules/problem.ts";
import { groupProblems, withFurther, type WrongCell } from "../rules/problems.ts";
import type { Frame } from "../schema/frame.ts";
import { ParsedTable } from "../schema/parsed_table.ts";
import type { ColumnSpec } from "../schema/spec.ts";
import { Random } from "../stats/random.ts";
import { clamp } from "../stats/summary.ts";
import type { Work } from "../work.ts";
import type { ColumnChoice } from "./learn/columns.ts";
import type { Detection } from "./score/detect.ts";
import type { SplitTable } from "./split_table.ts";
import { checkedInSlices, isWide, slicesOf } from "./wide.ts";

/** The user's own rules, and the kinds of problem that are not looked for. */
export interface RuleChoices {
  readonly stated: readonly string[];
  readonly ignored: readonly ProblemKind[];
  readonly minConfidence?: number;
}

interface RuleLearning extends RuleChoices {
  readonly clean: boolean;
  /** The rows that rules must not see. */
  readonly heldOut: Uint32Array;
  readonly random: Random;
  readonly weights: Weights;
}

/** The most rows and cells that rules are learnt from, and the fewest rows of a wide table. */
const SAMPLE = { rows: 100_000, cells: 3_000_000, least: 2000 };
/** The most rows on which the judge measures how dirty a table is: those of the tables that trained it. */
const NOISE_ROWS = 2000;

/**
 * Starts to learn rules from a sample of `table`. Gives the chosen columns with their placeholders,
 * which the encoder waits for, and the work that learns the other rules and fits the judge.
 */
export function* startingRules(
  table: Table,
  choice: ColumnChoice,
  { heldOut, random, weights, ...request }: RuleLearning,
): Work<{ specs: ColumnSpec[]; remainingRules: Work<CellModel> }> {
  const size = clamp(Math.floor(SAMPLE.cells / table.numCols), SAMPLE.least, SAMPLE.rows);
  const rows = sampleLearnable(table.numRows, new Set(heldOut), size, random);
  const sample = rows ? yield* takingTableRows(table, rows) : table;
  const { ruleSpecs, searched } = choice;
  const prepared = yield* prepareRules(sample, { ...request, specs: ruleSpecs, searched });
  const formats = new Map(prepared.specs.map(({ name, format }) => [name, format]));
  const specs = choice.specs.map((spec) => ({ ...spec, format: formats.get(spec.name)! }));
  function* remaining(): Work<CellModel> {
    const rules = yield* prepared.finish();
    const some = sample.numRows <= NOISE_ROWS
      ? sample
      : yield* takingTableRows(sample, new Random(0).sample(sample.numRows, NOISE_ROWS));
    const slices = slicesOf(rules, some).map(({ cells }) => cells);
    return { rules, judge: yield* fitJudge(rules, weights, slices) };
  }
  return { specs, remainingRules: remaining() };
}

/** Some rows as the detectors read them, checked against the rules. */
export interface CheckedRows extends Checked {
  readonly frame: Frame;
}

/** Parses the rows of `table`, and checks them against the rules. */
export function* checkingRows(
  model: Pick<Fitted, "specs" | "rules" | "judge" | "firstPass">,
  table: Table,
): Work<CheckedRows> {
  const cells = new ParsedTable(table, model.rules.specs);
  const frame = yield* cells.frame(model.specs);
  // A first pass must know the doubted rows before the detectors run.
  const sliced = isWide(model.rules) && model.firstPass === undefined;
  return { frame, ...sliced ? checkedInSlices(model, table) : yield* checkCells(model, cells) };
}

/** The wrong cells of some rows, from the rules' evidence and the detectors'. */
export function* findingWrongCells(
  { specs, columns, encoder }: Pick<Fitted, "specs" | "columns" | "encoder">,
  checked: CheckedRows,
  { results, suspects }: Detection,
  duplicates: readonly WrongCell[] = [],
  onDoubt?: DoubtListener,
): Work<WrongCell[]> {
  const found = yield* checked.conclude({
    scored: new Set(specs.map(({ name }) => name)),
    relative: new Set(
      encoder.features.flatMap(({ of, baseline, column }) =>
        of === "value" && baseline ? specs[column].name : []
      ),
    ),
    suspects,
    blamed: (row) => columns[results.blamed[row]]?.name,
  }, onDoubt);
  return withFurther(found, duplicates);
}

/** Cells that only the whole table shows to be wrong, and its exact copies if they were looked for. */
export interface AcrossRows {
  readonly cells: WrongCell[];
  readonly exactCopies?: number;
}

/** The repeated rows and keys of a table. Their `row` counts data rows alone. */
export function* findingDuplicates(fitted: Fitted, { data, rows }: SplitTable): Work<AcrossRows> {
  const { rules, judge } = fitted;
  const listed = listRules({ judge, rules: { ...rules, ignored: [] } });
  const { verdicts, exactCopies } = yield* findDuplicates(data, rules, listed, rows);
  return { cells: wrongCells(fitted, new ParsedTable(data, rules.specs), verdicts), exactCopies };
}

/** What only the whole table shows: its duplicates, and the cells that break a sequence or a sum. */
export function* findingAcrossRows(fitted: Fitted, split: SplitTable): Work<AcrossRows> {
  const breaches = yield* judgeOtherRows(fitted, split.data);
  const duplicates = yield* findingDuplicates(fitted, split);
  const verdicts = notDueToCopies(breaches, duplicates.cells, split.rows);
  const cells = wrongCells(fitted, new ParsedTable(split.data, fitted.rules.specs), verdicts);
  return { ...duplicates, cells: withFurther(cells, duplicates.cells) };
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
  offset?: number,
): Problem[] {
  const own = new ParsedTable(table, rules.specs);
  const problems = groupProblems(
    withFurther(wrong, further),
    (cells) => consequenceOf(cells, offset === undefined ? own : undefined),
    (name) => own.ownName(name),
  );
  return withRowIdentities(problems, table, offset ?? 0);
}
