/** Fuzzes the readers of model files and verdict files. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { fileURLToPath } from "node:url";
import { readModelFile } from "../../src/model/file.ts";
import type { ReviewEdit, RowReview } from "../../src/review/review.ts";
import { readVerdicts, VerdictFile } from "../../src/review/verdicts/verdict_file.ts";
import { mutate } from "./mutate.ts";
import { type FuzzTarget, resultOrRefusal } from "./target.ts";

const MODEL = fileURLToPath(
  new URL("../../fixtures/models/v1_clean_context.oddrow", import.meta.url),
);
/** The start of a model file, where its version and its lengths lie. */
const HEAD_BYTES = 32;

/** A model file is read only if not one byte has changed. */
export const models: FuzzTarget = async (random, file) => {
  const bytes = await Deno.readFile(MODEL);
  const cut = random.pick([HEAD_BYTES, bytes.length]);
  const altered = Buffer.concat([mutate(bytes.subarray(0, cut), random), bytes.subarray(cut)]);
  await Deno.writeFile(file, altered);
  const read = await resultOrRefusal(readModelFile(file)) !== undefined;
  assert.equal(read, altered.equals(bytes));
  return read;
};

const TABLE = Array.from({ length: 20 }, (_, row) => ({ ref: `A-${row}`, total: 3 * row }));
const NOTES = ["late", "a, b", 'say "hi"', "=1+1", "Köln"];

/** Each untouched line of an altered verdict file still holds, unless the file is refused. */
export const verdicts: FuzzTarget = async (random, file) => {
  const judged = Array.from(random.sample(TABLE.length, 6), (row) => ({
    row,
    verdict: random.pick(["anomaly", "normal"] as const),
    note: random.pick(NOTES),
  }));
  const edits = judged.flatMap(({ row, verdict, note }): ReviewEdit[] => [
    { kind: "verdict", row, value: verdict },
    { kind: "note", row, value: note },
  ]);
  await Deno.writeTextFile(file, "");
  await (await VerdictFile.open(file, TABLE, { id: random.pick(["ref", undefined]) })).save(edits);
  const text = await Deno.readTextFile(file);
  const altered = mutate(Buffer.from(text), random);
  await Deno.writeFile(file, altered);
  const review = await resultOrRefusal(readVerdicts(file, TABLE));
  if (review === undefined) return false;

  const [header, ...lines] = text.split("\n");
  for (const { row, verdict, note } of judged) {
    const line = lines.find((line) => line.startsWith(`${row + 1},`));
    if (!altered.includes(`\n${line}\n`)) continue;
    const kept: RowReview | undefined = review.rows.get(row) ??
      review.lost.find((lost) => lost.row === row);
    assert.equal(kept?.verdict, verdict, `the verdict on row ${row + 1} is lost`);
    // Under another name, the notes are a column that the user added.
    if (altered.includes(header)) assert.equal(kept?.note, note);
  }
  return true;
};
