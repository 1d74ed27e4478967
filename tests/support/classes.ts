import type { Encoded } from "../../src/encode/encoded.ts";
import { type Matrix, rowOf, zeros } from "../../src/stats/matrix.ts";

function withColumn(matrix: Matrix, values: readonly number[]): Matrix {
  const wider = zeros(matrix.rows, matrix.columns + 1);
  values.forEach((value, row) => rowOf(wider, row).set([...rowOf(matrix, row), value]));
  return wider;
}

/** Adds a context column whose class is the sign of the last number, or alternates if all are 0. */
function withClass({ rows, fields, inputs, cells }: Encoded): Encoded {
  const { start } = fields.findLast(({ levels }) => levels === 0)!;
  let classes = Array.from({ length: rows }, (_, row) => Number(rowOf(inputs, row)[start] > 0));
  if (new Set(classes).size < 2) classes = classes.map((_, row) => row % 2);
  const field = { column: fields.length, name: "class", levels: 2, width: 1, context: true };
  return {
    rows,
    fields: [...fields, { ...field, start: inputs.columns }],
    inputs: withColumn(inputs, classes),
    cells: withColumn(cells, classes),
  };
}

/** A test problem, with the class column that a class-aware detector needs. */
export function withClasses<T extends { training: Encoded; rows: Encoded }>(problem: T): T {
  return { ...problem, training: withClass(problem.training), rows: withClass(problem.rows) };
}
