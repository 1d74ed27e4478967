import { diffusion } from "../../src/generative/diffusion/diffusion.ts";
import { cpuSeconds } from "../cpu_seconds.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { cleanProblem, fitWith, labelledTables, Means } from "./support.ts";

const VARIANTS = {
  "default": {},
  "no masking": { masking: false },
  "distilled": { distil: "score" },
  "distilled, adversarial": { distil: "adversarial" },
};

/** `diffusion` with each of its parts switched off or on, and each noise level alone. */
export async function diffusionParts(folder: string, only?: string): Promise<void> {
  const means = new Means();
  for await (const table of labelledTables(folder, only)) {
    const { training, test, truth } = cleanProblem(table);
    for (const [name, given] of Object.entries(VARIANTS)) {
      const state = await fitWith(diffusion, training, given);
      const judge = async (name: string, judged: typeof state): Promise<void> => {
        const start = cpuSeconds();
        const { scores } = await diffusion.score(judged, test);
        means.add(name, {
          ...rankingQuality(scores, truth),
          "scoring seconds": cpuSeconds() - start,
        });
      };
      await judge(name, state);
      if (name !== "default") continue;
      const levels = { ...state, maskedErrors: null };
      await judge("all levels", levels);
      for (const [level, time] of state.noise.times.entries()) {
        const noise = { ...state.noise, times: [time] };
        const levelErrors = [state.levelErrors[level]];
        await judge(`level ${level + 1} alone`, { ...levels, noise, levelErrors });
      }
    }
  }
  means.print();
}
