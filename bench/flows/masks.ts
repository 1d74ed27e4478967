import { resolveOptions } from "../../src/detector/options.ts";
import { made } from "../../src/flows/made/detector.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import { type Check, SEEDS } from "./check.ts";
import { gridEdges, isingModel, spinRows } from "./ising.ts";

const SIDE = 4;
const ROWS = { training: 100, test: 5000 };
const VARIANTS: Record<string, Record<string, string | number>> = {
  "made": {},
  "made, one set": { sets: 1 },
  "masde, true graph": { masks: "masde", edges: gridEdges(SIDE) },
  "masde, learnt tree": { masks: "masde" },
  "magsde, true graph": { masks: "magsde", edges: gridEdges(SIDE) },
  "no dependencies": { masks: "masde", edges: "none" },
};

/** The KL divergence from an Ising model to `made`, under each kind of masks. */
export async function* masksCheck(): Check {
  const trials = SEEDS.map((seed) => {
    const { probabilities, sample } = isingModel(SIDE, new Random(seed));
    const [training, test] = [sample(ROWS.training), sample(ROWS.test)];
    const entropy = -mean(Array.from(test, (state) => Math.log(probabilities[state])));
    return { seed, entropy, training: spinRows(training, SIDE), test: spinRows(test, SIDE) };
  });
  yield ["masks", "mean KL", ...SEEDS.map((seed) => `seed ${seed}`)];
  for (const [name, set] of Object.entries(VARIANTS)) {
    const values = resolveOptions("made", made.options, { score: "likelihood", ...set });
    const divergences: number[] = [];
    for (const { seed, entropy, training, test } of trials) {
      const state = await made.fit(training, values, { seed, clean: true });
      divergences.push(mean((await made.score(state, test)).scores) - entropy);
    }
    yield [name, mean(divergences), ...divergences];
  }
}
