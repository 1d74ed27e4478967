/** Up to `count` of the places from 0 to `length`, evenly spaced. */
export function spacedPlaces(length: number, count: number): number[] {
  const size = Math.min(length, count);
  return Array.from({ length: size }, (_, at) => Math.floor(at * length / size));
}

/** Up to `count` of some items, evenly spaced. */
export function spacedItems<T>(items: ArrayLike<T>, count: number): T[] {
  return spacedPlaces(items.length, count).map((at) => items[at]);
}
