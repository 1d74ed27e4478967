/** Keeps the items with the lowest keys among all that are offered. Random keys give an even sample. */
export class Lowest<T> {
  #kept: { readonly key: number; readonly item: T }[] = [];

  constructor(readonly size: number) {}

  /** The items kept, lowest key first. Of two with one key, the earlier is first. */
  get items(): T[] {
    return this.#kept.map(({ item }) => item);
  }

  /** Offers an item for each key below infinity. `make` builds only those that are kept. */
  offer(keys: ArrayLike<number>, make: (indices: readonly number[]) => readonly T[]): void {
    let indices: number[] = [];
    let bar = this.#kept[this.size - 1]?.key ?? Infinity;
    const prune = (): void => {
      indices = indices.sort((a, b) => keys[a] - keys[b]).slice(0, this.size);
      if (indices.length === this.size) bar = keys[indices[this.size - 1]];
    };
    for (let i = 0; i < keys.length; i++) {
      if (keys[i] < bar && indices.push(i) >= 2 * this.size) prune();
    }
    prune();
    if (indices.length === 0) return;
    const fresh = make(indices).map((item, i) => ({ key: keys[indices[i]], item }));
    this.#kept = [...this.#kept, ...fresh].sort((a, b) => a.key - b.key).slice(0, this.size);
  }
}
