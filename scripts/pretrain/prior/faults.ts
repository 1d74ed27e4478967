/** Anomalies of several unrelated kinds, and repeated rows. Both change a table in place. */
import { columnOf, type Matrix, rowOf } from "../../../src/stats/matrix.ts";
import type { Random } from "../../../src/stats/random.ts";
import { deviation, sorted } from "../../../src/stats/summary.ts";
import { logUniform } from "../../../src/icl/episode.ts";

/** Given a column, makes the function that spoils one of its cells. */
type Fault = (column: Float32Array, random: Random) => (value: number) => number;

const FAULTS: readonly Fault[] = [
  function stuck(column, random) {
    const value = random.pick(column);
    return () => value;
  },
  function atLimit(column, random) {
    const value = sorted(column).at(random.pick([0, 0, -1]))!;
    return () => value;
  },
  function shifted(column, random) {
    const shift = deviation(column) * logUniform(random, 0.7, 5) * random.pick([-1, 1, 1]);
    return (value) => value + shift;
  },
  function scaled(_, random) {
    const factor = logUniform(random, 2, 10) ** random.pick([-1, 1]);
    return (value) => value * factor;
  },
  function fromAnotherRow(column, random) {
    return () => random.pick(column);
  },
];

/** Spoils about `share` of the rows, each by one of up to four faults, and marks them. */
export function plantFaults(inputs: Matrix, share: number, random: Random): Uint8Array {
  const kinds = Array.from({ length: 1 + random.integer(4) }, () => {
    const fault = random.pick(FAULTS);
    const count = Math.round(logUniform(random, 1, 1 + inputs.columns / 2));
    return Array.from(
      random.sample(inputs.columns, count),
      (column) => ({ column, spoil: fault(columnOf(inputs, column), random) }),
    );
  });
  const labels = new Uint8Array(inputs.rows);
  for (const row of random.sample(inputs.rows, Math.ceil(share * inputs.rows))) {
    const cells = rowOf(inputs, row);
    for (const { column, spoil } of random.pick(kinds)) cells[column] = spoil(cells[column]);
    labels[row] = 1;
  }
  return labels;
}

/** Makes rows repeat others of their class, in all columns or in some, as one customer's rows do. */
export function repeatRows(
  inputs: Matrix,
  members: readonly (readonly number[])[],
  random: Random,
): void {
  const shared = random.sample(
    inputs.columns,
    Math.ceil(inputs.columns * random.uniform(0.3, 1.3)),
  );
  const share = random.uniform(0.2, 1);
  for (const rows of members) {
    const originals = logUniform(random, 0.03, 0.5) * rows.length;
    for (const row of rows) {
      if (random.uniform() > share) continue;
      const original = rowOf(inputs, rows[Math.floor(originals * random.uniform() ** 2)]);
      for (const column of shared) inputs.values[row * inputs.columns + column] = original[column];
    }
  }
}
