import { absoluteCorrelations } from "../engine/correlation.ts";
import { sliceRows } from "../stats/matrix.ts";
import { descendingOrder } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";

/** Rows enough to tell a strong correlation from a weak one. */
const SAMPLE_ROWS = 1024;
/** Room for the fields of the target's own column, which are ranked and then dropped. */
const SPARE_CANDIDATES = 4;

/**
 * For each field, up to `count` fields of other source columns that could predict it. Where there
 * is a choice, it falls on those whose inputs are most correlated with the field's own.
 */
export async function relatedFields(
  { fields, inputs }: Encoded,
  count: number,
): Promise<number[][]> {
  const others = (field: number, candidates: Iterable<number>): number[] =>
    [...candidates].filter((other) => fields[other].column !== fields[field].column);
  if (fields.length <= count + 1) return fields.map((_, field) => others(field, fields.keys()));

  const { values } = await absoluteCorrelations(sliceRows(inputs, 0, SAMPLE_ROWS));
  return fields.map((own, field) => {
    const strengths = fields.map(({ start, width }) => {
      let strongest = 0;
      for (let i = own.start; i < own.start + own.width; i++) {
        for (let j = start; j < start + width; j++) {
          strongest = Math.max(strongest, values[i * inputs.columns + j]);
        }
      }
      return strongest;
    });
    return others(field, descendingOrder(strengths).subarray(0, count + SPARE_CANDIDATES)).slice(
      0,
      count,
    );
  });
}
