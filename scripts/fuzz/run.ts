import { join } from "node:path";
import { messageOf } from "../../src/errors.ts";
import { temporaryFolder } from "../../src/io/files/temporary.ts";
import { Random } from "../../src/stats/random.ts";
import { dates, numbers } from "./cells.ts";
import { models, verdicts } from "./stored.ts";
import { archives, csv, json } from "./tables.ts";
import type { FuzzTarget } from "./target.ts";

/** Each target, and its inputs in one round, which takes about a second of CPU. */
export const TARGETS: Readonly<Record<string, { target: FuzzTarget; inputs: number }>> = {
  numbers: { target: numbers, inputs: 10_000 },
  dates: { target: dates, inputs: 10_000 },
  csv: { target: csv, inputs: 100 },
  json: { target: json, inputs: 100 },
  archives: { target: archives, inputs: 30 },
  models: { target: models, inputs: 100 },
  verdicts: { target: verdicts, inputs: 50 },
};

/** How the inputs of a round fared. */
export interface Outcome {
  readonly read: number;
  readonly refused: number;
  readonly faults: readonly string[];
}

/** Runs one round of a target. The same round always tries the same inputs. */
export async function fuzz(name: string, round: number): Promise<Outcome> {
  const { target, inputs } = TARGETS[name];
  using folder = temporaryFolder();
  const file = join(folder.path, "input");
  const outcome = { read: 0, refused: 0, faults: [] as string[] };
  for (let seed = round * inputs; seed < (round + 1) * inputs; seed++) {
    try {
      outcome[await target(new Random(seed), file) ? "read" : "refused"]++;
    } catch (error) {
      const input = await Deno.readFile(file).catch(() => new Uint8Array());
      const shown = JSON.stringify(new TextDecoder().decode(input.subarray(0, 2000)));
      outcome.faults.push(`${name}, round ${round}, seed ${seed}: ${messageOf(error)}\n${shown}`);
    }
  }
  return outcome;
}
