/**
 * What a review of a few rows adds to the finding of wrong cells in the other rows. See docs/teaching.md.
 *
 * @module
 */
import { Command } from "@commander-js/extra-typings";
import { nextQuestions, rank, type Ranking, type Review, teach } from "../mod.ts";
import { sourcesIn, tableOf } from "../scripts/judge/tables.ts";
import { applyEdits, EMPTY_REVIEW, type ReviewEdit } from "../src/review/review.ts";
import { Random } from "../src/stats/random.ts";
import {
  cellFigures,
  content,
  type Figures,
  hasErrors,
  isKeptApart,
  type Pair,
  readPair,
} from "./cells/measures.ts";
import { figuresLine, meansOf } from "./cells/print.ts";

/** Smaller tables have too few other rows. */
const LEAST_ROWS = 300;
/** The rows that are chosen between two rounds of learning. */
const ROUND = 5;

const program = new Command("bench:teach")
  .argument("<folder>", "NAME.dirty.csv.gz beside NAME.clean.csv.gz")
  .option("--rows <count>", "the rows that are reviewed", Number, 20)
  .option("--draws <count>", "the random draws of them", Number, 5)
  .option("--keep <share>", "the share of the errors to leave in", Number, 1)
  .parse(Deno.args, { from: "user" });
const [[folder], flags] = [program.processedArgs, program.opts()];

/** A review of some rows by one who knows the clean copy: each wrong cell corrected, each right row normal. */
function reviewOf({ dirty, clean }: Pair, rows: Iterable<number>): Review {
  const edits = [...rows].flatMap((row): ReviewEdit[] => {
    const corrections = dirty.names.flatMap((column, at): ReviewEdit[] => {
      const value = { from: dirty.columns[at][row], to: clean.columns[at][row] };
      return content(value.from) === content(value.to)
        ? []
        : [{ kind: "correction", row, column, value }];
    });
    return corrections.length > 0 ? corrections : [{ kind: "verdict", row, value: "normal" }];
  });
  return applyEdits(EMPTY_REVIEW, edits).review;
}

/** The figures on the other rows, before and after a review of `rows`. */
async function effectOf(
  pair: Pair,
  ranking: Ranking,
  rows: Set<number>,
): Promise<[Figures, Figures]> {
  const figuresOf = ({ problems }: Ranking): Figures =>
    cellFigures(pair, problems.flatMap(({ cells }) => cells), { skipped: rows });
  return [figuresOf(ranking), figuresOf(await teach(ranking, reviewOf(pair, rows)))];
}

async function chosenRows(pair: Pair, ranking: Ranking): Promise<Set<number>> {
  const rows = new Set<number>();
  for (let asked = 0; asked < flags.rows; asked += ROUND) {
    const top = Math.min(ROUND, flags.rows - asked);
    for (const { row } of await nextQuestions(ranking, reviewOf(pair, rows), { top })) {
      rows.add(row);
    }
  }
  return rows;
}

async function measure(pair: Pair): Promise<Figures> {
  const ranking = await rank(tableOf(pair.dirty), { workers: 0 });
  const draws: [Figures, Figures][] = [];
  for (let seed = 0; seed < flags.draws; seed++) {
    const rows = new Random(seed).sample(ranking.scores.length, flags.rows);
    draws.push(await effectOf(pair, ranking, new Set(rows)));
  }
  const [before, after] = [0, 1].map((side) => meansOf(draws.map((draw) => draw[side])));
  const [unchosen, chosen] = await effectOf(pair, ranking, await chosenRows(pair, ranking));
  return {
    f1: before.f1,
    random: after.f1 - before.f1,
    chosen: chosen.f1 - unchosen.f1,
    ...Object.fromEntries(["precision", "recall", "fixes", "mended"].flatMap((name) => [
      [name, before[name]],
      ["+" + name, after[name] - before[name]],
    ])),
  };
}

const groups: Record<string, Figures[]> = { "in view": [], "kept apart": [], all: [] };
const sources = sourcesIn(folder).filter(({ name }) => name.endsWith(".dirty"));
for (const [at, { name, path }] of sources.entries()) {
  const pair = await readPair(path, flags.keep);
  if (pair.dirty.columns[0].length <= LEAST_ROWS || !hasErrors(pair)) continue;
  const figures = await measure(pair);
  console.log(figuresLine(name, figures));
  // The method was designed with these tables of the lake in view.
  groups[isKeptApart(at) ? "kept apart" : "in view"].push(figures);
  groups.all.push(figures);
}
for (const [name, own] of Object.entries(groups).filter(([, { length }]) => length > 0)) {
  console.log(figuresLine(`${name}, mean of ${own.length}`, meansOf(own)));
}
