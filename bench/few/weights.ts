import type { Weights } from "../../src/engine/weights.ts";
import { initHypernetwork } from "../../src/icl/network/hypernetwork.ts";
import { fromStored, pretrainedWeights } from "../../src/icl/pretrained.ts";
import { Random } from "../../src/stats/random.ts";

/**
 * A network that reads nothing, and so leaves only the generated child's closed-form parts. Every
 * weight is 0, but for the biases that multiply the radial units and the gap between class means.
 */
function blindWeights(): Weights {
  const weights = initHypernetwork(new Random(0));
  for (const [name, { values }] of Object.entries(weights)) {
    values.fill(0);
    if (name.endsWith("/head/class/0/bias")) values.fill(1, 0, 2);
  }
  return weights;
}

/** The shipped weights, those in a file, `untrained` ones or `blind` ones. */
export async function weightsOf(source?: string): Promise<Weights> {
  if (source === undefined) return await pretrainedWeights();
  if (source === "untrained") return initHypernetwork(new Random(0));
  if (source === "blind") return blindWeights();
  return fromStored(JSON.parse(await Deno.readTextFile(source)).weights);
}
