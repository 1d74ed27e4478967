/**
 * The ziggurat method (Marsaglia and Tsang, 2000). The area under `exp(-x² / 2)` is cut into equal
 * layers, so that 97 normal numbers in 100 cost one random integer and one multiplication.
 */
import type { Random } from "../stats/random.ts";

const LAYERS = 128;
/** Where the tail starts, and the area of each layer. */
const TAIL = 3.442619855899;
const AREA = 9.91256303526217e-3;

const height = (x: number): number => Math.exp(-x * x / 2);

/** The half-width of each layer, from the bottom. The lowest is widened to stand for the tail. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS.set([AREA / height(TAIL), TAIL]);
for (let layer = 2; layer < LAYERS; layer++) {
  const below = WIDTHS[layer - 1];
  WIDTHS[layer] = Math.sqrt(-2 * Math.log(AREA / below + height(below)));
}
const HEIGHTS = WIDTHS.map(height);

/** A standard normal number, with the 25 bits of precision that suit a float32. */
export function zigguratNormal(random: Random): number {
  for (;;) {
    const bits = random.bits();
    const layer = bits & (LAYERS - 1);
    const x = ((bits >> 7) + 0.5) * 2 ** -24 * WIDTHS[layer];
    if (Math.abs(x) < WIDTHS[layer + 1]) return x;
    if (layer === 0) return Math.sign(x) * tail(random);
    if (random.uniform(HEIGHTS[layer], HEIGHTS[layer + 1]) < height(x)) return x;
  }
}

function tail(random: Random): number {
  for (;;) {
    const beyond = -Math.log(random.uniform()) / TAIL;
    if (-2 * Math.log(random.uniform()) > beyond * beyond) return TAIL + beyond;
  }
}
