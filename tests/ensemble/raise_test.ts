import assert from "node:assert/strict";
import { blankResults } from "../../src/pipeline/results.ts";
import { flagPieces } from "../../src/pipeline/score/flag.ts";
import { problemSharesOf, raisingRows } from "../../src/pipeline/score/raise.ts";
import { finish } from "../../src/work.ts";

const MODEL = {
  columns: [{ name: "a" }],
  clean: false,
  fence: 4,
  judge: { weights: {} },
  rules: { ignored: [] },
  calibration: Float64Array.of(0),
};

const cell = (row, confidence, kind = "dependency") => (
  { row, column: "a", confidence, severity: 3 * confidence, reason: "", cause: { kind } }
);

/** Rows 0 to 2 are ordinary, but for the `wrong` cells and a suspect in row 2. Row 3 is nearly flagged. */
async function raised(model, wrong, guaranteed = false) {
  const detection = {
    results: { ...blankResults(4), scores: Float64Array.of(1, 1, 1, 3.5) },
    suspects: [{ row: 2, column: "a", kind: "context", reason: "" }],
  };
  const results = finish(raisingRows({ ...MODEL, ...model }, detection, wrong));
  const rule = { guaranteed, flag: ({ scores }) => Uint8Array.from(scores, (score) => score > 4) };
  const [piece] = await Array.fromAsync(flagPieces(MODEL, [{ offset: 0, results }], rule));
  return { scores: [...piece.results.scores], flags: [...piece.results.flags] };
}

Deno.test("only a sure problem outranks an odd row, but a doubtful one and a suspect are flagged too", async () => {
  const { scores: [sure, doubtful, suspect, odd], flags } = await raised({}, [
    cell(0, 0.99),
    cell(1, 0.6),
  ]);
  assert.ok(sure > odd && odd > suspect && suspect > doubtful && doubtful > 1);
  assert.deepEqual(flags, [1, 1, 1, 0]);
});

Deno.test("a sure problem that most rows have is flagged, and does not outrank an odd row", async () => {
  const problemShares = problemSharesOf([0, 1, 2].map((row) => cell(row, 1, "format")), 4);
  const { scores: [common, rare, , odd], flags } = await raised({ problemShares }, [
    cell(0, 1, "format"),
    cell(1, 1),
  ]);
  assert.ok(rare > odd && common < 1.1);
  assert.deepEqual(flags, [1, 1, 1, 0]);
});

Deno.test("with clean rows every doubted row reaches the floor, and a stated rule goes well above", async () => {
  const { scores: [stated, doubtful, suspect], flags } = await raised(
    { clean: true },
    [cell(0, 1, "rule"), cell(1, 0.6)],
    true,
  );
  assert.equal(stated, 8);
  for (const score of [doubtful, suspect]) assert.ok(score > 5 && score < 5.5);
  assert.deepEqual(flags, [1, 1, 1, 0]);
});

Deno.test("a model from before the judge raises every problem in full, and no suspect", async () => {
  const { scores } = await raised({ judge: {} }, [cell(0, 1), cell(1, 0.5)]);
  assert.deepEqual(scores, [7, 5.5, 1, 3.5]);
});
