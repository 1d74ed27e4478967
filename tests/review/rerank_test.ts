import assert from "node:assert/strict";
import { type Progress, rank, type Ranking, Reranker, UsageError } from "../../mod.ts";
import type { RankedTable } from "../../src/api/ranking.ts";
import { descendingOrder, range } from "../../src/stats/summary.ts";
import { readText } from "../io/support.ts";
import { FIVE, HARMLESS, precisionOnRest, twoOddities, WANTED } from "../support/two_oddities.ts";

function records(rows?: number) {
  const frame = twoOddities(rows);
  return Array.from({ length: frame.rows }, (_, row) =>
    Object.fromEntries(
      frame.columns.map((column) => [column.name, "values" in column && column.values[row]]),
    ));
}

const ranking = await rank(records(), { method: "iforest", workers: 0 });
const verdict = (row: number, verdict: string) => ({ source_row: row + 1, verdict });

/** A ranking whose labels are {@link FIVE}, and whose fine-tuning takes so many `steps`. */
const labelledRanking = (steps: number, rows?: number) =>
  rank(records(rows), {
    labels: FIVE.anomalies.map((row) => verdict(row, "anomaly")),
    set: { "profit.steps": steps },
    workers: 0,
  }) as Promise<RankedTable>;

Deno.test("verdicts reorder the rows", async (t) => {
  const stop = new AbortController();
  using reranker = new Reranker(ranking, { signal: stop.signal });
  assert.ok(precisionOnRest(ranking.scores) < 0.5);

  await t.step("none changes nothing", async () => {
    assert.deepEqual(await reranker.scores({}), ranking.scores);
    assert.deepEqual(await reranker.scores({ anomalies: [], normals: [] }), ranking.scores);
  });
  await t.step("five anomalies lift their like", async () => {
    assert.ok(precisionOnRest(await reranker.scores(FIVE)) > 0.85);
  });
  await t.step("with `top`, the rows below it are not weighed", async () => {
    const [all, some] = [await reranker.scores(FIVE), await reranker.scores(FIVE, { top: 20 })];
    const [first] = descendingOrder(some);
    assert.deepEqual(
      new Set(descendingOrder(some).subarray(0, 20)),
      new Set(ranking.order.subarray(0, 20)),
    );
    assert.ok(Number.isFinite(all[ranking.order[20]]) && Number.isFinite(some[first]));
    assert.equal(some[ranking.order[20]], -Infinity);
  });
  await t.step("false alarms alone sink their like, and other odd rows rise", async () => {
    const normals = [...range(8)].map((at) => WANTED + at);
    const harmlessOnTop = (scores: Float64Array) =>
      descendingOrder(scores).filter((row) => !normals.includes(row)).slice(0, 12)
        .filter((row) => row >= WANTED && row < HARMLESS).length;
    const scores = await reranker.scores({ normals });
    assert.ok(harmlessOnTop(ranking.scores) >= 9 && harmlessOnTop(scores) === 0);
    assert.ok(precisionOnRest(scores) > 2 * precisionOnRest(ranking.scores));
  });
  await t.step("a verdict on every row still gives finite scores", async () => {
    const all = [...range(ranking.scores.length)];
    for (const verdicts of [{ anomalies: all }, { normals: all }, { anomalies: all.slice(1) }]) {
      assert.ok((await reranker.scores(verdicts)).every(Number.isFinite));
    }
  });
  await t.step("bad verdicts are refused", async () => {
    for (const row of [-1, 400, 0.5, NaN]) {
      await assert.rejects(reranker.scores({ anomalies: [row] }), /There is no row .* has 400/);
    }
    await assert.rejects(reranker.scores({ anomalies: [3], normals: [3] }), /Row 3 is among both/);
    assert.throws(() => new Reranker({ ...ranking } as Ranking), UsageError);
  });
  await t.step("its signal stops it", async () => {
    stop.abort(new Error("enough"));
    await assert.rejects(reranker.scores(FIVE), /enough/);
    await reranker.tuned.catch(() => {});
  });
});

Deno.test("once tuned, scores depend on the verdicts alone, not on their order or the workers", async () => {
  // Long enough to be scored in two batches.
  const labelled = await labelledRanking(5, 4500);
  const heard: Progress[] = [];
  using here = new Reranker(labelled, { onProgress: (progress) => heard.push(progress) });
  using away = new Reranker(labelled, { workers: 2 });
  await Promise.all([here.tuned, away.tuned]);
  assert.deepEqual([heard.at(-1)?.method, heard.at(-1)?.step], ["profit", 5]);

  const scores = await here.scores({ anomalies: [5, 6], normals: [0, 20] });
  assert.notDeepEqual(scores.subarray(4096), labelled.scores.subarray(4096));
  // The ranking's own labels count too, but for row 0, on which the verdict prevails.
  assert.deepEqual(await away.scores({ anomalies: [6, 5, 4, 3, 2, 1], normals: [20, 0] }), scores);
});

Deno.test("fine-tuning reaches the scores", async () => {
  const scoresAfter = async (steps: number) => {
    // With the same first scores, only the network can make a difference.
    const labelled = await labelledRanking(steps);
    labelled.scores.set(ranking.scores);
    using reranker = new Reranker(labelled);
    await reranker.tuned;
    return await reranker.scores(FIVE);
  };
  const untuned = await scoresAfter(0);
  assert.deepEqual(await scoresAfter(0), untuned);
  assert.notDeepEqual(await scoresAfter(3), untuned);
});

Deno.test("calls do not wait for fine-tuning; one can be cancelled, and disposal ends all", async () => {
  const endless = await labelledRanking(0);
  Object.assign(endless.origin.fitted.members[0].values, { steps: 1e6 });
  const reranker = new Reranker(endless, { workers: 1 });
  const stop = new AbortController();
  const cancelled = reranker.scores(FIVE, { signal: stop.signal });
  setTimeout(() => stop.abort(new Error("never mind")));
  await assert.rejects(cancelled, /never mind/);
  assert.ok(precisionOnRest(await reranker.scores(FIVE)) > 0.85);

  const pending = reranker.scores(FIVE);
  reranker[Symbol.dispose]();
  await assert.rejects(pending, /disposed of/);
  await assert.rejects(reranker.scores({}), /disposed of/);
  await assert.rejects(reranker.tuned, /disposed of/);
});

Deno.test("a row of totals stays last, and the other rows are rescored as without it", async () => {
  const lines = Array.from({ length: 80 }, (_, i) => [i % 7, i % 11, (i * i) % 13]);
  const totals = [0, 1, 2].map((at) => lines.reduce((sum, line) => sum + line[at], 0));
  const csv = `kind,a,b,c\n${lines.map((line, i) => `${"xy"[i % 2]},${line}\n`).join("")}`;
  const [plain, totalled] = await Promise.all([csv, `${csv}Total,${totals}\n`].map(async (text) => {
    const ranked = await rank(await readText(text), { method: "iforest", workers: 0 });
    using reranker = new Reranker(ranked);
    return [...await reranker.scores({ normals: [1, 2] })];
  }));
  assert.deepEqual(totalled, [...plain, -Infinity]);
});
