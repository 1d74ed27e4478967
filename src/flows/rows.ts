import { UsageError } from "../errors.ts";
import { joinColumns, type Matrix, takeColumns, takeRows } from "../stats/matrix.ts";
import type { Encoded } from "../encode/encoded.ts";
import { columns } from "./layer.ts";

/** The continuous values of some rows, then any codes that go with them, such as their groups. */
export type FlowRows = readonly [values: Matrix, codes?: Matrix];

/** The inputs that the flow gives a density to: all but those of the context columns. */
export function modelledInputs({ fields }: Encoded): number[] {
  return fields.flatMap(({ context, start, width }) =>
    context ? [] : columns(start + width, start)
  );
}

/** Splits encoded rows into the values to model and, if there is context, the rows' groups. */
export function flowRows(data: Encoded): FlowRows {
  const context = data.fields.flatMap((field, index) => field.context ? [index] : []);
  if (context.length === 0) return [data.inputs];
  if (context.length === data.fields.length) {
    throw new UsageError(
      "Every column is context, so none is left to judge. Name fewer as context.",
    );
  }
  return [takeColumns(data.inputs, modelledInputs(data)), takeColumns(data.cells, context)];
}

/** The matrices that `rows` holds. */
export function matricesOf(rows: FlowRows): Matrix[] {
  return rows.filter((matrix) => matrix !== undefined);
}

/** A copy of the given rows, in the given order. */
export function takeFlowRows([values, codes]: FlowRows, rows: ArrayLike<number>): FlowRows {
  return [takeRows(values, rows), codes && takeRows(codes, rows)];
}

/** The rows with the columns of `more` after their values. */
export function appendColumns([values, codes]: FlowRows, more: Matrix): FlowRows {
  return [joinColumns(values, more), codes];
}
