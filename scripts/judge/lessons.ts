/** Gathers the lessons of many tables, keeping each on disk so that an interrupted run carries on. */
import { join } from "node:path";
import { OddrowError } from "../../src/errors.ts";
import { writeAtomically } from "../../src/io/files/atomic.ts";
import { deserialise, serialise } from "../../src/model/envelope.ts";
import { hashText, Random } from "../../src/stats/random.ts";
import { type Lesson, lessonOf, suspectsIn } from "./examples.ts";
import { plant } from "./plant.ts";
import { type Grid, readGrid, type Source, tableOf } from "./tables.ts";

/** Which lessons are wanted, and where they are kept. */
export interface Curriculum {
  readonly variants: number;
  readonly seed: number;
  readonly checkpoints: string;
}

/** A lesson, and where it came from. */
export interface SourcedLesson extends Lesson {
  readonly source: Source;
  /** Which of so many variants of its table it is. */
  readonly variant: number;
  readonly variants: number;
}

/** The training tables that are made from each real one. */
export const VARIANTS = 14;
/** The detector runs on these variants only, so the judge also learns to do without it. */
const DETECTED = [0, 3, 6, 9];

async function checkpointed<T>(path: string, make: () => Promise<T>): Promise<T> {
  const saved = await Deno.readFile(path).catch(() => undefined);
  if (saved !== undefined) return deserialise(saved).data as T;
  const made = await make();
  await writeAtomically(path, serialise(made));
  return made;
}

/** The lessons of one table. A variant that oddrow refuses, such as one of too few rows, has none. */
export async function lessonsOf(
  source: Source,
  { variants, seed, checkpoints }: Curriculum,
): Promise<SourcedLesson[]> {
  let grid: Grid | undefined;
  const lessons: SourcedLesson[] = [];
  for (let variant = 0; variant < variants; variant++) {
    const name = `${source.name}.${seed}.${variant}`;
    const lesson = await checkpointed(join(checkpoints, `${name}.lesson`), async () => {
      const random = new Random(hashText(name));
      const planted = plant(grid ??= await readGrid(source.path), variant, random);
      try {
        const path = join(checkpoints, `${hashText(JSON.stringify(planted.dirty))}.suspects`);
        const suspects = !DETECTED.includes(variant)
          ? []
          : await checkpointed(path, () => suspectsIn(tableOf(planted.dirty)));
        return lessonOf(planted, suspects, random);
      } catch (error) {
        if (error instanceof OddrowError) return null;
        throw error;
      }
    });
    if (lesson !== null) lessons.push({ ...lesson, source, variant, variants });
  }
  return lessons;
}
