/**
 * Writes a small detector file of each main method, and the scores that it gives, into a new folder.
 * Run it once for each detector format: a released format's fixtures are never remade.
 *
 * @module
 */
import { drl, mivae, noiseEvaluation, profit, surjectiveFlow } from "../mod.ts";

const [folder] = Deno.args;
const rows = Array.from({ length: 60 }, (_, i) => [Math.cos(i), 100 + Math.sin(i), i % 7]);
const labels = rows.map((_, i) => i % 21 === 6);
const probes = [...rows.slice(0, 3), [3, 90, -4]];
const small = { width: 8, steps: 30 };

await Deno.mkdir(folder, { recursive: false });
const scores: Record<string, number[]> = {};
for (
  const detector of [
    noiseEvaluation(small),
    drl(small),
    mivae(small),
    surjectiveFlow(small),
    profit({ steps: 2, supports: 1, normals: 8 }),
  ]
) {
  using model = await detector.fit(rows, { labels, device: "cpu" });
  await model.save(`${folder}/${detector.name}.oddrow`);
  scores[detector.name] = [...await model.score(probes)];
}
await Deno.writeTextFile(`${folder}/expected.json`, `${JSON.stringify({ probes, scores })}\n`);
