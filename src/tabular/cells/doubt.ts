import { argmax } from "../../stats/summary.ts";

const DOUBTS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1];

/** How likely each row's cell is: by the trees, and by its column alone. NaN where it is missing. */
export interface Odds {
  readonly predicted: Float64Array;
  readonly overall: Float32Array;
}

/** Each cell's surprise in nats, if the trees are wrong about a share `doubt` of all rows. */
export function surprisesOf({ predicted, overall }: Odds, doubt: number): Float32Array {
  return overall.map((share, row) => -Math.log((1 - doubt) * predicted[row] + doubt * share));
}

/** The doubt under which held-out cells are least surprising, and their mean surprise then. */
export function fitDoubt(odds: Odds): { doubt: number; entropy: number } {
  const entropies = DOUBTS.map((doubt) => {
    const known = surprisesOf(odds, doubt).filter((surprise) => !Number.isNaN(surprise));
    return known.reduce((total, surprise) => total + surprise, 0) / Math.max(1, known.length);
  });
  const best = argmax(entropies.map((entropy) => -entropy));
  return { doubt: DOUBTS[best], entropy: entropies[best] };
}
