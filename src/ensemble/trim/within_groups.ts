import { columnOf } from "../../stats/matrix.ts";
import { mean } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";

/** Keeps a group in which a number never varies from dividing by zero. */
const LEAST_SPREAD = 1e-3;

/**
 * The rows as their groups see them: each input less its group's mean, and each number in units of
 * its group's spread, for one context column after another. The context's own inputs are zero.
 */
export function withinGroups(data: Encoded): Encoded {
  const { fields, cells, inputs: { columns } } = data;
  const groups = fields.flatMap(({ context }, field) => {
    const codes = context ? columnOf(cells, field) : new Float32Array();
    return [...Map.groupBy(codes.keys(), (row) => codes[row]).values()];
  });
  const values = new Float32Array(data.inputs.values.length);
  for (const { start, width, levels } of fields.filter(({ context }) => !context)) {
    for (let input = start; input < start + width; input++) {
      const column = columnOf(data.inputs, input);
      for (const rows of groups) {
        const centre = mean(rows.map((row) => column[row]));
        const unit = levels === 0 && input === start
          ? mean(rows.map((row) => Math.abs(column[row] - centre))) + LEAST_SPREAD
          : 1;
        for (const row of rows) column[row] = (column[row] - centre) / unit;
      }
      column.forEach((value, row) => values[row * columns + input] = value);
    }
  }
  return { ...data, inputs: { ...data.inputs, values } };
}
