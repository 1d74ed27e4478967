import { Examination } from "../../src/judge/examination.ts";
import { InputLayout } from "../../src/judge/inputs.ts";
import { ParsedTable } from "../../src/schema/parsed_table.ts";
import { listRules } from "../../src/judge/judge.ts";
import { shippedWeights } from "../../src/judge/weights.ts";
import { toTable } from "../../src/io/rows.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import {
  checkingRows,
  findingDuplicates,
  problemsOf,
  startingRules,
} from "../../src/pipeline/rules.ts";
import { splitTable } from "../../src/pipeline/split_table.ts";
import { Random } from "../../src/stats/random.ts";
import { finish } from "../../src/work.ts";

const weights = await shippedWeights();

/** `count` rows from `make`, which gets a seeded source of chance and the row's index. */
export function rowsOf(count, make, seed = 1) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, row) => make(random, row));
}

/** A made-up word of `syllables`. */
export function word(random, syllables = 3) {
  const text = Array.from(
    { length: syllables },
    () => random.pick([..."bcdfghklmnprstvz"]) + random.pick([..."aeiou"]),
  ).join("");
  return text[0].toUpperCase() + text.slice(1);
}

/** The rules and the judge that are learnt from `rows`, without any detector. */
export function learnCells(rows, options = {}) {
  const table = toTable(rows);
  const request = {
    clean: false,
    stated: [],
    ignored: [],
    heldOut: [],
    random: new Random(0),
    weights,
    ...options,
  };
  const { remainingRules } = finish(
    startingRules(table, finish(chooseColumns(table, {})), request),
  );
  return { specs: [], ...finish(remainingRules) };
}

/** What is learnt from `rows`, and what it finds in `later`. */
export function check(rows, later = rows, options = {}) {
  const [model, table] = [learnCells(rows, options), toTable(later)];
  const detected = { scored: new Set(), suspects: [], blamed: () => undefined };
  const wrong = finish(finish(checkingRows(model, table)).conclude(detected));
  const problems = problemsOf(
    model,
    table,
    wrong,
    finish(findingDuplicates(model, splitTable(table))).cells,
  );
  const found = problems.flatMap(({ cells }) => cells).sort((a, b) => a.row - b.row);
  return {
    problems,
    found,
    statements: listRules(model).map(({ statement }) => statement),
    /** Each wrong cell as `[row, column, kind, likely value]`, whether that is a suggestion or a guess. */
    cells: found.map((
      { row, column, kind, suggestion, guess },
    ) => [row, column, kind, suggestion ?? guess]),
  };
}

/** All the evidence that the rules learnt from `rows` give against them, before the judge weighs it. */
export function evidenceIn(rows) {
  const [{ rules }, found] = [learnCells(rows), []];
  const examination = new Examination(
    rules,
    new ParsedTable(toTable(rows), rules.specs),
    new InputLayout([]),
  );
  finish(examination.visitDoubts(({ row, column: { name }, grounds }) => {
    found.push(...grounds.map((ground) => ({ row, name, ...ground })));
  }));
  return found;
}
