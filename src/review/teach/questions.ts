/**
 * Chooses the rows whose verdicts would teach the most: active learning by expected variance reduction.
 * A cell is worth asking about if it could go either way, and if it shares its features with many other
 * such cells.
 *
 * @module
 */
import {
  type Feature,
  fitLogistic,
  type Point,
  type Posterior,
  shiftOf,
  sigmoid,
} from "../../stats/logistic.ts";
import { forEach } from "../../stats/loops.ts";
import { argmax, sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import { isDecided, outcomeOf, type Review } from "../review.ts";
import { checkedRows, examplesOf } from "./examples.ts";
import type { JudgedCell, JudgedTable } from "./judged_table.ts";

/** A cell to ask about. */
export interface Question {
  /** The row's index in the table, from 0. */
  readonly row: number;
  /** The cell's column. */
  readonly column: string;
  /** The cell as it was written. */
  readonly value: string;
  /** The chance that it is wrong, which may be below that from which cells are reported. */
  readonly confidence: number;
  /** Why it is in doubt, in a sentence. */
  readonly reason: string;
}

/** The rows among which each question is chosen: those that promise the most at the start. */
const SHORTLIST = 2000;
/** The prior of a column's share of wrong cells among those that no rule doubts, as counts, and its spread. */
const MISSED = { wrong: 0.5, cells: 6, spread: 2 };

/** A point that could be observed, with the Fisher information of one observation. */
interface Probe extends Pick<Point, "features" | "sizes"> {
  readonly information: number;
}

/** How uncertain each weight is, and how much hangs on it. */
class Uncertainty {
  readonly #variances: Map<Feature, number>;
  readonly #stakes = new Map<Feature, number>();

  constructor(posterior: Posterior) {
    this.#variances = new Map(Array.from(posterior, ([one, { variance }]) => [one, variance]));
  }

  /** Counts so many open `cells` that have a chance of being wrong, and gives their probe. */
  add({ features, sizes }: Omit<Probe, "information">, chance: number, cells = 1): Probe {
    const information = chance * (1 - chance);
    features.forEach((one, at) =>
      this.#stakes.set(one, (this.#stakes.get(one) ?? 0) + cells * information * sizes[at] ** 2)
    );
    return { features, sizes, information };
  }

  /** How far an observation would narrow the log-odds of all the open cells. */
  worthOf(probe: Probe): number {
    return sum(this.#gains(probe).map((gain, at) => gain * this.#stakes.get(probe.features[at])!));
  }

  /** Takes an observation as made. What it shows does not matter to the variances. */
  observe(probe: Probe): void {
    this.#gains(probe).forEach((gain, at) =>
      this.#variances.set(probe.features[at], this.#varianceOf(probe.features[at]) - gain)
    );
  }

  #varianceOf(feature: Feature): number {
    return this.#variances.get(feature) ?? feature.spread ** 2;
  }

  /** By feature, the variance that an observation removes: one step of a Kalman filter. */
  #gains({ features, sizes, information }: Probe): number[] {
    const parts = features.map((one, at) => this.#varianceOf(one) * sizes[at] ** 2);
    const total = 1 / information + sum(parts);
    return parts.map((part, at) => this.#varianceOf(features[at]) * part / total);
  }
}

/** By column, one probe for all its cells that no rule doubts. Only they can show what the rules miss. */
function undoubtedProbes(
  judged: JudgedTable,
  review: Review,
  uncertainty: Uncertainty,
): Map<string, Probe> {
  const [checked, doubted] = [
    [...checkedRows(judged, review)],
    Map.groupBy(judged.cells, ({ column }) => column),
  ];
  return new Map(
    judged.columns.keys().map((column) => {
      const seen = checked.filter((row) => !judged.at(row, column));
      const wrong = seen.filter((row) =>
        outcomeOf(review, { row, column, value: judged.text(row, column) }) === "corrected"
      );
      const chance = (wrong.length + MISSED.wrong) / (seen.length + MISSED.cells);
      const cells = judged.table.numRows - (doubted.get(column)?.length ?? 0);
      return [
        column,
        uncertainty.add({ features: [{ spread: MISSED.spread }], sizes: [1] }, chance, cells),
      ];
    }),
  );
}

/** Up to `count` cells in different rows, the most instructive first. */
export function* questionsOf(judged: JudgedTable, review: Review, count: number): Work<Question[]> {
  const posterior = yield* fitLogistic((yield* examplesOf(judged, review)).examples);
  const chanceOf = (point: Point): number => sigmoid(point.offset + shiftOf(point, posterior));
  const uncertainty = new Uncertainty(posterior);
  const probes = new Map<JudgedCell, Probe>();
  yield* forEach(judged.cells.length, 32, (at) => {
    const cell = judged.cells[at];
    const isDismissed = review.dismissed.has((cell.reported ?? cell.grounds[0]).cause.key);
    if (outcomeOf(review, cell) === "open" && !isDismissed) {
      probes.set(cell, uncertainty.add(cell, chanceOf(cell)));
    }
  });
  const undoubted = [...undoubtedProbes(judged, review, uncertainty)];

  const unreviewed = probes.keys().filter(({ row }) => !isDecided(review.rows.get(row)));
  const rows = Array.from(
    Map.groupBy(unreviewed, ({ row }) => row),
    ([row, cells]) => ({ row, cells, worth: 0 }),
  );
  const probesOf = ({ row, cells }: typeof rows[number]): Probe[] => [
    ...cells.map((cell) => probes.get(cell)!),
    ...undoubted.flatMap(([column, probe]) => judged.at(row, column) ? [] : probe),
  ];
  const appraise = (some: typeof rows): Work<void> =>
    forEach(some.length, 128, (at) => {
      some[at].worth = sum(probesOf(some[at]).map((probe) => uncertainty.worthOf(probe)));
    });
  yield* appraise(rows);
  const left = rows.sort((a, b) => b.worth - a.worth).slice(0, Math.max(SHORTLIST, count));
  const questions: Question[] = [];
  while (questions.length < count && left.length > 0) {
    const [best] = left.splice(argmax(left.map(({ worth }) => worth)), 1);
    const cell = best.cells[argmax(best.cells.map((one) => uncertainty.worthOf(probes.get(one)!)))];
    const { row, column, value, reason } = cell;
    questions.push({ row, column, value, reason, confidence: chanceOf(cell) });
    for (const probe of probesOf(best)) uncertainty.observe(probe);
    yield* appraise(left);
  }
  return questions;
}
