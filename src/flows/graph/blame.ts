import { columnOf, type Matrix, zeros } from "../../stats/matrix.ts";
import { sum } from "../../stats/summary.ts";
import { bounded, damped } from "../blame.ts";
import type { Layout } from "../factorised/layout.ts";
import type { FlowRows } from "../rows.ts";

/** By itself, an ordinary cell may be this many nats more surprising than its field's mean. */
const ORDINARY_NATS = 2;

/**
 * Rows by fields: the damped `excesses`, plus the excess surprise that each cell has when its parents
 * are ignored. A wild parent makes its children surprising too, and the second part tells them apart.
 */
export function blameOf(layout: Layout, rows: FlowRows, excesses: Matrix): Matrix {
  const alone = marginalSurprises(layout, rows).values;
  const values = excesses.values
    .map((nats, at) => bounded(damped(nats) + Math.max(0, alone[at] - ORDINARY_NATS)));
  return { ...excesses, values };
}

/** Rows by fields: surprise less its mean, under a standard normal or the classes' frequencies. */
function marginalSurprises(layout: Layout, [inputs, codes]: FlowRows): Matrix {
  const surprises = zeros(inputs.rows, layout.fieldNodes.length);
  let target = 0;
  for (const { classes, fields, logPriors } of layout.heads) {
    fields.forEach((field, i) => {
      const logs = columnOf({ rows: classes, columns: fields.length, values: logPriors }, i);
      const entropy = -sum(logs.map((log) => Math.exp(log) * log));
      const values = columnOf(inputs, layout.fieldStarts[field]);
      columnOf(codes!, target++).forEach((code, row) => {
        surprises.values[row * surprises.columns + field] += classes > 0
          ? -logs[code] - entropy
          : code * (values[row] ** 2 - 1) / 2;
      });
    });
  }
  return surprises;
}
