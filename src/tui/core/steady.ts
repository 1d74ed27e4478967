/**
 * A list after a change that the user did not ask for. Its lines down to the cursor's stay where they
 * are, each as its `successor`; the rest of the `fresh` list follows in its own order.
 */
export function steady<T>(
  before: ArrayLike<T>,
  cursor: number,
  fresh: Iterable<T>,
  successor: (item: T) => T = (item) => item,
): T[] {
  const length = Math.min(before.length, cursor + 1);
  const held = Array.from({ length }, (_, at) => successor(before[at]));
  const taken = new Set(held);
  for (const item of fresh) if (!taken.has(item)) held.push(item);
  return held;
}
