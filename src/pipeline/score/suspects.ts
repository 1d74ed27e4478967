import type { Suspect } from "../../detector/suspect.ts";
import type { Encoder } from "../../encode/encoder.ts";
import type { Reasoner } from "../../explain/reasons/reasoner.ts";
import type { SuspectCell } from "../../rules/suspects.ts";

/**
 * A detector's suspect field as a cell of the user's table, with its reason. A problem needs evidence
 * that its reader can check, so a cell that no comparison shows to be out of place is none.
 */
export function suspectCell(
  { row, field, kind, margin }: Suspect,
  { fields, features }: Encoder,
  reasoner: Reasoner,
): SuspectCell | undefined {
  const { sentence, contrast } = reasoner.compare(row, field);
  if (contrast <= 0 && kind === "context") return undefined;
  const feature = features[field];
  // A residual or a duration that is far off is so only for its own row.
  const plain = feature.of === "value" && !("baseline" in feature && feature.baseline);
  const { value, low, high } = reasoner.expectation(row, field);
  return {
    row,
    column: fields[field].name,
    kind: plain || feature.of === "time" ? kind : "context",
    margin,
    // A value within the usual range is only suspect if it lies between two modes.
    reason: contrast > 0
      ? sentence
      : `${reasoner.statement(row, field)}, in a gap where no other value lies`,
    expected: feature.of === "value" ? { value, low, high } : {},
  };
}
