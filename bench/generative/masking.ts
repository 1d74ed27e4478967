import { takeEncoded } from "../../src/encode/encoded.ts";
import { diffusion } from "../../src/generative/diffusion/diffusion.ts";
import { columnsOf, rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { fitScaling, rescale } from "../../src/stats/scaling.ts";
import { argmax, mean, range } from "../../src/stats/summary.ts";
import { cleanProblem, fitWith, labelledTables, Means, type Problem } from "./support.ts";

const SEEDS = 5;
/** The correlation with some other input that makes an input worth swapping. */
const CORRELATED = 0.7;

/** The inputs that another one predicts well; failing that, the one that it predicts best. */
function correlatedInputs({ training: { inputs } }: Problem): number[] {
  const columns = columnsOf(rescale(fitScaling(inputs), inputs));
  const strongest = columns.map((own) =>
    Math.max(
      ...columns.map((other) =>
        other === own ? 0 : Math.abs(mean(own.map((value, row) => value * other[row])))
      ),
    )
  );
  const chosen = [...strongest.keys()].filter((input) => strongest[input] >= CORRELATED);
  return chosen.length > 0 ? chosen : [argmax(strongest)];
}

/** The normal test rows, of which every tenth has one cell from another row. */
function withSwaps(problem: Problem, inputs: readonly number[], random: Random): Problem {
  const test = takeEncoded(
    problem.test,
    range(problem.test.rows).filter((row) => !problem.truth[row]),
  );
  const before = structuredClone(test.inputs);
  const truth = range(test.rows).map((row) => Number(row % 10 === 0));
  for (let row = 0; row < test.rows; row += 10) {
    const input = random.pick(inputs);
    rowOf(test.inputs, row)[input] = rowOf(before, random.integer(test.rows))[input];
  }
  return { ...problem, test, truth };
}

/** OmiAD's check: does masking help to find a correlated cell that was swapped between rows? */
export async function masking(folder: string, only?: string): Promise<void> {
  const means = new Means();
  for await (const table of labelledTables(folder, only)) {
    const clean = cleanProblem(table);
    const inputs = correlatedInputs(clean);
    for (const seed of range(SEEDS)) {
      const problem = withSwaps(clean, inputs, new Random(seed));
      for (const masking of [true, false]) {
        const state = await fitWith(diffusion, problem.training, { masking }, { seed });
        await means.judge(masking ? "masked" : "unmasked", diffusion, state, problem);
      }
    }
  }
  means.print();
}
