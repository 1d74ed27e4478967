import { argmax } from "../../stats/summary.ts";

/** The mixture weights that a fit chooses from. */
const WEIGHTS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1];

/** How likely each row's cell is. NaN where it is missing. */
export interface Likelihoods {
  /** Given the rest of its row, by the trees. */
  readonly conditional: Float64Array;
  /** By its column alone. */
  readonly marginal: Float32Array;
}

/** Each cell's surprise in nats, under a mixture that gives `weight` to the marginal likelihood. */
export function surprisesOf({ conditional, marginal }: Likelihoods, weight: number): Float32Array {
  return marginal.map((share, row) => -Math.log((1 - weight) * conditional[row] + weight * share));
}

/** The weight under which held-out cells are least surprising, and their mean surprise then. */
export function fitMixture(likelihoods: Likelihoods): { marginalWeight: number; entropy: number } {
  const entropies = WEIGHTS.map((weight) => {
    const known = surprisesOf(likelihoods, weight).filter((surprise) => !Number.isNaN(surprise));
    return known.reduce((total, surprise) => total + surprise, 0) / Math.max(1, known.length);
  });
  const best = argmax(entropies.map((entropy) => -entropy));
  return { marginalWeight: WEIGHTS[best], entropy: entropies[best] };
}
