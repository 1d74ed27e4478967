import assert from "node:assert/strict";
import { toTable } from "../../src/io/rows.ts";
import { changesOf, deciding } from "../../src/review/changes.ts";
import { merging } from "../../src/review/merges.ts";
import { applyEdits, EMPTY_REVIEW, outcomeOf } from "../../src/review/review.ts";

/** The review after the only cell that holds `value`, in a problem of this `kind`, is given `to`. */
function decided(kind, value, to) {
  const judged = { problem: 1, kind, confidence: 1, reason: "", suggestion: to, guess: null };
  const cell = { row: 0, column: "x", value, ...judged };
  const [table, [change]] = [toTable([{ x: value }, { x: "other" }]), changesOf([cell])];
  const edits = deciding(table, EMPTY_REVIEW, change, { to, kind: "suggestion" });
  return applyEdits(EMPTY_REVIEW, edits).review;
}

Deno.test("what fills in a cell is not kept for its value, and so for the rows of later exports", () => {
  const isKept = (kind, value, to) => decided(kind, value, to).values.size > 0;
  assert(isKept("typo", "Lyno", "Lyon"));
  assert(isKept("invalid", "12 kg", "12"));
  assert(isKept("placeholder", "unknown", ""));
  assert(isKept("placeholder", "unknown", "unknown"));
  assert(!isKept("placeholder", "unknown", "Lyon"));
  assert(!isKept("placeholder", "-999", "31.40"));
  assert(!isKept("invalid", "see note", "31.40"));
});

Deno.test("merging a value anew does not drop an anomalous row that its correction kept", () => {
  const anomaly = { kind: "verdict", row: 0, value: "anomaly" } as const;
  const { review: before } = applyEdits(decided("typo", "Lyno", "Lyon"), [anomaly]);
  const { review } = applyEdits(before, merging(before, "x", new Map([["Lyno", "Lynn"]])));
  assert.equal(outcomeOf(review, { row: 0, column: "x", value: "Lyno" }), "corrected");
  assert.equal(review.rows.get(0).corrections.get("x").to, "Lynn");
});
