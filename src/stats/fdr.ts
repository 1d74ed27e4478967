/**
 * The Benjamini-Hochberg cut-off: flagging every p-value up to it keeps the false discovery rate at
 * `rate` or less. Negative if nothing may be flagged.
 */
export function discoveryLevel(ps: ArrayLike<number>, rate: number): number {
  const ascending = Float64Array.from(ps).sort();
  return ascending.findLast((p, i) => p <= (i + 1) * rate / ascending.length) ?? -1;
}
