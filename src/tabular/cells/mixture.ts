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
  const surprises = new Float32Array(marginal.length);
  for (let row = 0; row < surprises.length; row++) {
    surprises[row] = -Math.log((1 - weight) * conditional[row] + weight * marginal[row]);
  }
  return surprises;
}

/** Takes the `usual` surprise off each of `surprises`, down to 0, and returns them. */
export function excessOver(usual: number, surprises: Float32Array): Float32Array {
  for (let i = 0; i < surprises.length; i++) surprises[i] = Math.max(0, surprises[i] - usual);
  return surprises;
}

/** The mixture weight with the least cross-entropy on held-out cells, and that cross-entropy. */
export function fitMixture(likelihoods: Likelihoods): { marginalWeight: number; entropy: number } {
  const entropies = WEIGHTS.map((weight) => {
    let [total, count] = [0, 0];
    for (const surprise of surprisesOf(likelihoods, weight)) {
      if (Number.isNaN(surprise)) continue;
      total += surprise;
      count++;
    }
    return total / Math.max(1, count);
  });
  const best = argmax(entropies.map((entropy) => -entropy));
  return { marginalWeight: WEIGHTS[best], entropy: entropies[best] };
}
