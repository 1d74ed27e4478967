import type { AdamStep } from "../adam.ts";
import type { Kernel } from "./heap.ts";

/** The optimiser's kernel. It alone changes its inputs, and so has no outputs. */
export const OPTIMIZER: Readonly<Record<string, Kernel>> = {
  AdamStep(heap, { mean, square, peak }, step: AdamStep) {
    const { weights, gradients, clip, decay, shrink, gain1, gain2, rate, epsilon } = step;
    let scale = 1;
    if (clip !== undefined) {
      const squares = gradients.reduce(
        (sum, g) => sum + heap.assembly.squaredNorm(heap.at(g), g.size),
        0,
      );
      scale = clip / Math.max(clip, Math.sqrt(squares));
    }
    const means = heap.at(mean), squares = heap.at(square), peaks = peak && heap.at(peak);
    let offset = 0;
    weights.forEach((weight, i) => {
      // deno-fmt-ignore
      heap.assembly.adam(
        heap.at(weight), heap.at(gradients[i]),
        means + offset, squares + offset, peak ? peaks + offset : 0, weight.size,
        scale, decay, shrink, gain1, gain2, rate, epsilon,
      );
      offset += 4 * weight.size;
    });
    return [];
  },
};
