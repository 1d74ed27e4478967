import { type Matrix, zeros } from "../../stats/matrix.ts";
import type { Field } from "../../encode/encoded.ts";
import { deal, type Folding } from "./forest.ts";
import { hear, type Judge } from "./judge.ts";

/** A fitted cells detector. */
export interface CellsState extends Folding {
  readonly judges: readonly Judge[];
  /** The surprise of a missing number in a column that had none in training. */
  readonly firstGap: number;
}

/** What the judges say of some rows, cell by cell. Each matrix is rows by fields. */
export interface Hearing {
  /** In nats. */
  readonly surprises: Matrix;
  readonly expected: Matrix;
  /** Like `expected`, but NaN where a number is expected to be missing. */
  readonly mended: Matrix;
}

/** Puts every cell before its judges. */
export function hearAll(state: CellsState, fields: readonly Field[], cells: Matrix): Hearing {
  const dealt = deal(cells, state);
  const [surprises, expected, mended] = [0, 1, 2].map(() => zeros(cells.rows, fields.length));
  for (const judge of state.judges) {
    const heard = hear(judge, dealt);
    const gap = fields[judge.field].width > 1 ? 0 : state.firstGap;
    for (let row = 0, at = judge.field; row < cells.rows; row++, at += fields.length) {
      surprises.values[at] += Number.isNaN(heard.surprises[row]) ? gap : heard.surprises[row];
      if (judge.asks === "value") mended.values[at] = expected.values[at] = heard.expected[row];
      else if (heard.expected[row] === 1) mended.values[at] = NaN;
    }
  }
  return { surprises, expected, mended };
}
