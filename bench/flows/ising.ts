/**
 * A square grid of spins, small enough that every state's probability is known. A state is a
 * number whose bits are the spins, row by row.
 *
 * @module
 */
import type { Encoded } from "../../src/encode/encoded.ts";
import { zeros } from "../../src/stats/matrix.ts";
import type { Random } from "../../src/stats/random.ts";
import { countBelow, range, sum } from "../../src/stats/summary.ts";

/** A distribution over states. */
export interface Ising {
  readonly probabilities: Float64Array;
  sample(count: number): Uint32Array;
}

function neighbours(side: number): [number, number][] {
  return [...range(side * side)].flatMap((at): [number, number][] => [
    ...at % side > 0 ? [[at, at - 1] satisfies [number, number]] : [],
    ...at >= side ? [[at, at - side] satisfies [number, number]] : [],
  ]);
}

/** The grid, as `made.edges` takes it. */
export function gridEdges(side: number): string {
  return neighbours(side).map(([a, b]) => `s${a}:s${b}`).join(";");
}

/** A model of spins of ±1, whose fields and couplings are uniform between 0 and 1. */
export function isingModel(side: number, random: Random): Ising {
  const fields = Array.from(range(side * side), () => random.uniform());
  const couplings = neighbours(side).map(([a, b]) => ({ a, b, strength: random.uniform() }));
  const weights = new Float64Array(2 ** fields.length).map((_, state) => {
    const spin = (at: number): number => 2 * (state >> at & 1) - 1;
    const alone = sum(fields.map((field, at) => field * spin(at)));
    return Math.exp(
      alone + sum(couplings.map(({ a, b, strength }) => strength * spin(a) * spin(b))),
    );
  });
  const total = sum(weights);
  const probabilities = weights.map((weight) => weight / total);
  let running = 0;
  const cumulative = probabilities.map((probability) => running += probability);
  return {
    probabilities,
    sample: (count) => range(count).map(() => countBelow(cumulative, random.uniform(0, running))),
  };
}

/** States as encoded rows, with a category for each spin. */
export function spinRows(states: ArrayLike<number>, side: number): Encoded {
  const cells = zeros(states.length, side * side);
  cells.values.forEach((_, at) => {
    cells.values[at] = 1 - (states[Math.floor(at / cells.columns)] >> at % cells.columns & 1);
  });
  const fields = Array.from(range(cells.columns), (at) => (
    { column: at, name: `s${at}`, levels: 2, start: at, width: 1, context: false }
  ));
  return { rows: cells.rows, fields, inputs: cells, cells };
}
