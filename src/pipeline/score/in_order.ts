import { awaitedLater } from "../../work.ts";

/** A job that has started. Its promise is wrapped, since a generator would await a bare one. */
export interface Started<T> {
  readonly result: Promise<T>;
}

/**
 * The results of `jobs` in their order, with at most `ahead` more started than the one awaited. A
 * result that is ready is given even while the next job is yet to come, as when input pauses.
 */
export async function* inOrder<T>(
  jobs: AsyncIterable<Started<T>>,
  ahead: number,
): AsyncIterable<T> {
  const source = jobs[Symbol.asyncIterator]();
  const pending: Promise<T>[] = [];
  let coming: Promise<IteratorResult<Started<T>>> | undefined;
  try {
    for (;;) {
      coming ??= awaitedLater(source.next());
      const step = await Promise.race([
        coming,
        ...pending.slice(0, 1).map((it) => it.then(NOTHING)),
      ]);
      if (step !== undefined) {
        coming = undefined;
        if (step.done) break;
        if (pending.push(awaitedLater(step.value.result)) <= ahead) continue;
      }
      yield await pending.shift()!;
    }
    while (pending.length > 0) yield await pending.shift()!;
  } finally {
    // A source that waits for input closes only when that comes, which may be never.
    const closing = awaitedLater(Promise.resolve(source.return?.()));
    if (coming === undefined) await closing;
  }
}

const NOTHING = (): undefined => undefined;
