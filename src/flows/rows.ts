import { UsageError } from "../errors.ts";
import { type Matrix, zeros } from "../stats/matrix.ts";
import type { Encoded } from "../encode/encoded.ts";
import type { FlowRows } from "./flow.ts";
import { columns } from "./layer.ts";

/** The inputs that the flow gives a density to: all but those of the context columns. */
export function judgedInputs({ fields }: Encoded): number[] {
  return fields.flatMap(({ context, start, width }) =>
    context ? [] : columns(start + width, start)
  );
}

/** Splits encoded rows into the values to judge and, if there is context, the rows' groups. */
export function flowRows(data: Encoded): FlowRows {
  const context = data.fields.flatMap((field, index) => field.context ? [index] : []);
  if (context.length === 0) return [data.inputs];
  if (context.length === data.fields.length) {
    throw new UsageError(
      "Every column is context, so none is left to judge. Name fewer as context.",
    );
  }
  return [takeColumns(data.inputs, judgedInputs(data)), takeColumns(data.cells, context)];
}

function takeColumns(matrix: Matrix, chosen: readonly number[]): Matrix {
  const taken = zeros(matrix.rows, chosen.length);
  for (let row = 0, at = 0; row < matrix.rows; row++) {
    for (const column of chosen) taken.values[at++] = matrix.values[row * matrix.columns + column];
  }
  return taken;
}
