/** Reads the inputs of lessons, each of which has a layout of its own. */
import { placesIn } from "../../src/schema/vocabulary.ts";
import { GrowingLayout, type Lesson, type SparseRows } from "./examples.ts";
import type { Input } from "./prior.ts";

/** Reads the lessons' inputs in one layout, without those that are switched off. */
export class Reader {
  readonly layout: GrowingLayout;
  readonly #buffer: Float32Array;
  readonly #known: ReadonlyMap<string, number>;
  /** For each lesson, the places of its inputs here, or -1. */
  readonly #places = new Map<Lesson, Int32Array>();

  constructor(lessons: readonly Lesson[], without?: RegExp) {
    const names = [...new Set(lessons.flatMap(({ names }) => names))].filter((name) =>
      !without?.test(name)
    ).sort();
    this.layout = new GrowingLayout(names);
    this.#buffer = this.layout.blank();
    this.#known = placesIn([...names]);
  }

  /** One row of inputs, in a buffer that the next call reuses. */
  read(lesson: Lesson, { starts, places, values }: SparseRows, row: number): Float32Array {
    const inputs = this.#buffer.fill(NaN);
    const own = this.#places.getOrInsertComputed(
      lesson,
      ({ names }) => Int32Array.from(names, (name) => this.#known.get(name) ?? -1),
    );
    for (let at = starts[row]; at < starts[row + 1]; at++) {
      if (own[places[at]] >= 0) inputs[own[places[at]]] = values[at];
    }
    return inputs;
  }
}

/** A cell's input by its name, whether or not that is switched off. */
export function inputOf(
  { names, inputs: { starts, places, values } }: Lesson,
  cell: number,
): Input {
  const [known, own] = [placesIn(names), places.subarray(starts[cell], starts[cell + 1])];
  return (name) => {
    const at = own.indexOf(known.get(name) ?? -1);
    return at < 0 ? NaN : values[starts[cell] + at];
  };
}
