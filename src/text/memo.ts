/** The most results that are remembered, so that scoring a stream takes no more memory as it goes on. */
const REMEMBERED = 50_000;

/** Results by text, which are all forgotten when there are too many. */
export class Memo<Result> {
  readonly #known = new Map<string, Result>();

  get(text: string, compute: (text: string) => Result): Result {
    if (this.#known.size > REMEMBERED) this.#known.clear();
    return this.#known.getOrInsertComputed(text, compute);
  }
}
