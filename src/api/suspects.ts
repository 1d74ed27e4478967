import type { Suspect } from "../detector/suspect.ts";
import type { Encoder } from "../encode/encoder.ts";
import type { Reasoner } from "../explain/reasons/reasoner.ts";
import type { SuspectCell } from "../rules/suspects.ts";

/** A detector's suspect field as a cell of the user's table, with its reason. */
export function suspectCell(
  { row, field, kind, confidence }: Suspect,
  { fields, features }: Encoder,
  reasoner: Reasoner,
): SuspectCell {
  const feature = features[field];
  // A residual or a duration that is far off is so only for its own row.
  const plain = feature.of === "value" && !("baseline" in feature && feature.baseline);
  const { value, low, high } = reasoner.expectation(row, field);
  return {
    row,
    column: fields[field].name,
    kind: plain || feature.of === "time" ? kind : "context",
    confidence,
    reason: reasoner.reason(row, field),
    expected: feature.of === "value" ? { value, low, high } : {},
  };
}
