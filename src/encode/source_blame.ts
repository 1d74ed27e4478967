import type { Frame, NumberColumn } from "../schema/frame.ts";
import { type Matrix, rowOf } from "../stats/matrix.ts";
import type { Encoded } from "./encoded.ts";
import type { Encoder } from "./encoder.ts";
import { sourcesOf } from "./features.ts";
import { KNEE } from "./numbers.ts";

/**
 * A date that is missing, or far from the table's period, spoils its weekday, its hour and every
 * duration that it is part of. This moves their `blame`, which is rows by fields, to the date.
 */
export function blameSourceDates(
  blame: Matrix,
  { features }: Encoder,
  frame: Frame,
  { cells }: Encoded,
): void {
  features.forEach((feature, field) => {
    if (feature.of === "value" || feature.of === "time") return;
    for (const column of sourcesOf(feature)) {
      const date = features.findIndex((other) => other.column === column);
      if (date === field) continue;
      const placed = feature.of === "duration" && features[date].of === "time";
      (frame.columns[column] as NumberColumn).values.forEach((time, row) => {
        const far = placed && Math.abs(cells.values[row * cells.columns + date]) > KNEE;
        if (!far && !Number.isNaN(time)) return;
        const shares = rowOf(blame, row);
        shares[date] += shares[field];
        shares[field] = 0;
      });
    }
  });
}
