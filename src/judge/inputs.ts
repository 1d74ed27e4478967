import type { Measurements } from "../rules/contract.ts";

/**
 * Places named measurements among the judge's inputs. An input is named `group.measurement`, and a
 * group starts with the name of the rule that gave it. Measurements without a place are passed over.
 */
export class InputLayout {
  readonly #groups = new Map<string, Map<string, number>>();

  constructor(readonly names: readonly string[]) {
    names.forEach((name, at) => {
      const dot = name.lastIndexOf(".");
      this.placesOf(name.slice(0, dot)).set(name.slice(dot + 1), at);
    });
  }

  protected placesOf(group: string): Map<string, number> {
    return this.#groups.getOrInsertComputed(group, () => new Map());
  }

  /** The place of a measurement that `names` lacks. Training gives it one. */
  protected placeNew(_group: string, _name: string): number | undefined {
    return undefined;
  }

  /** Inputs that are all missing. */
  blank(): Float32Array {
    return new Float32Array(this.names.length).fill(NaN);
  }

  write(inputs: Float32Array, group: string, measurements: Measurements | undefined): void {
    const places = this.placesOf(group);
    for (const name in measurements) {
      const value = measurements[name];
      if (value === undefined) continue;
      const at = places.get(name) ?? this.placeNew(group, name);
      if (at !== undefined) inputs[at] = +value;
    }
  }
}
