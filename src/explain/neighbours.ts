import { descendingOrder } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";

/**
 * The places among `candidates` of the `count` rows most like the first row of `query`. No field
 * counts for more than 1, so that the very cell that is wrong does not choose the neighbours.
 */
export function nearestRows(query: Encoded, candidates: Encoded, count: number): number[] {
  const { fields, cells: { values: wanted } } = query;
  const { values } = candidates.cells;
  const likeness = new Float32Array(candidates.rows).map((_, row) => {
    let distance = 0;
    for (let field = 0, at = row * fields.length; field < fields.length; field++, at++) {
      if (Object.is(values[at], wanted[field])) continue;
      const gap = Math.abs(values[at] - wanted[field]);
      distance += fields[field].levels > 0 || Number.isNaN(gap) ? 1 : gap / (1 + gap);
    }
    return -distance;
  });
  return [...descendingOrder(likeness).subarray(0, count)];
}
