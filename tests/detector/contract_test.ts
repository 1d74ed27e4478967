/** What every registered detector must do. A new one is tested by its line in the registry. */
import assert from "node:assert/strict";
import type { Detector, Scores } from "../../src/detector/contract.ts";
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { OddrowError } from "../../src/errors.ts";
import { deserialise, serialise } from "../../src/model/envelope.ts";
import { DETECTORS } from "../../src/ensemble/registry.ts";
import { fit } from "../../src/api/scan.ts";
import { rowOf, takeRows } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax, mean, range } from "../../src/stats/summary.ts";
import { type Encoded, takeEncoded } from "../../src/encode/encoded.ts";
import { onDevice, testOnGpus } from "../support/devices.ts";
import { gaussianRows } from "../support/tables.ts";
import { accepted, fitTo, mixed, numbers, type Problem, untrained } from "./problems.ts";
import { settingsOf } from "./settings.ts";

const MIXED = mixed();

/** Tables that break careless code. In each, the anomalies are far from the other rows. */
const AWKWARD: Record<string, Problem> = {
  "one column": numbers(100, 1, (noise, odd) => noise + 12 * odd),
  "more columns than rows": numbers(20, 60, (noise, odd) => noise + 12 * odd),
  "constant columns": numbers(100, 5, (noise, odd, _, j) => j < 3 ? 7 : noise + 12 * odd),
  "90% duplicates": numbers(
    100,
    4,
    (noise, odd, row) => row % 10 === 1 || odd ? noise + 12 * odd : 0,
  ),
  "values near 1e12": numbers(100, 4, (noise, odd) => 1e12 + noise + 12 * odd),
};

/** Every typed array within `value`, by its path. */
function arraysOf(value: unknown, path = ""): [string, ArrayBufferView][] {
  if (ArrayBuffer.isView(value)) return [[path, value]];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, part]) => arraysOf(part, `${path}.${key}`));
}

function assertWellFormed({ scores, blame, expected }: Scores, { rows, inputs, fields }: Encoded) {
  assert.equal(scores.length, rows);
  assert.ok(scores.every(Number.isFinite), "a score is not finite");
  assert.deepEqual([blame.rows, blame.columns], [rows, inputs.columns]);
  assert.ok(blame.values.every((part) => part >= 0 && part < Infinity), "blame is out of range");
  if (expected) assert.deepEqual([expected.rows, expected.columns], [rows, fields.length]);
}

/** Scores the problem's rows, checks the form of the result, and gives its AUROC. */
async function aurocOf(detector: Detector, state: unknown, { rows, truth }: Problem) {
  const result = await detector.score(state, rows);
  assertWellFormed(result, rows);
  return rankingQuality(result.scores, truth).auroc;
}

for (const detector of DETECTORS) {
  const { brief, short, subtle, full, prepare, minAuroc, minBlamed, minTrainingGain } = settingsOf(
    detector,
  );
  const [mixedTable, subtleTable] = [prepare(MIXED), prepare(subtle)];

  /** Declares one requirement of the contract. None may leave a tensor behind. */
  const requirement = (name: string, check: () => Promise<void>) =>
    Deno.test(`${detector.name}: ${name}`, async () => {
      await ready();
      const before = tf.memory().numTensors;
      await check();
      assert.equal(tf.memory().numTensors, before, "tensors leaked");
    });
  const fitAnew = (seed: number) => fitTo(detector, mixedTable, brief, { seed });
  let briefState: Promise<unknown> | undefined;
  const fitted = () => briefState ??= fitAnew(0);

  requirement(
    "scores are finite and have spread, also of wild values and unseen levels",
    async () => {
      const result = await detector.score(await fitted(), mixedTable.rows);
      assertWellFormed(result, mixedTable.rows);
      assert.ok(new Set(result.scores).size > 10, "the scores are mostly tied");
      assert.ok(result.blame.values.some((part) => part > 0), "nothing is to blame");
    },
  );

  requirement("a row scores the same alone, in a batch and shuffled", async () => {
    const state = await fitted();
    const { scores, blame } = await detector.score(state, mixedTable.rows);
    const random = new Random(1);
    // Longer than a chunk, so that rows land on both sides of a boundary.
    const many = range(1100).map(() => random.integer(mixedTable.rows.rows));
    for (const rows of [[], [0], [1], [149], random.shuffle(range(mixedTable.rows.rows)), many]) {
      const found = await detector.score(state, takeEncoded(mixedTable.rows, rows));
      assert.deepEqual(found.scores, Float32Array.from(rows, (row) => scores[row]));
      assert.deepEqual(found.blame, takeRows(blame, rows));
    }
  });

  if (detector.scoreOnly) {
    requirement("its scores are the same without blame", async () => {
      const state = await fitted();
      const { scores } = await detector.score(state, mixedTable.rows);
      const alone = await detector.scoreOnly!(state, mixedTable.rows);
      assert.equal(alone.length, scores.length);
      assert.ok(scores.every((score, row) => Math.abs(score - alone[row]) < 1e-4));
    });
  }

  if (detector.screen) {
    requirement("its estimates follow its scores, and depend on their rows alone", async () => {
      const [state, { rows, truth }] = [await fitTo(detector, mixedTable, full), mixedTable];
      const { scores } = await detector.screen!(state, rows);
      const auroc = await aurocOf(detector, state, mixedTable);
      assert.ok(rankingQuality(scores, truth).auroc > auroc - 0.05);
      for (const some of [[], [149], new Random(1).shuffle(range(rows.rows))]) {
        const found = await detector.screen!(state, takeEncoded(rows, some));
        assert.deepEqual(found.scores, Float32Array.from(some, (row) => scores[row]));
      }
    });
  }

  requirement("the same seed repeats", async () => {
    assert.deepEqual(await fitAnew(0), await fitted());
  });

  requirement(
    "two fits share nothing, and neither fitting nor scoring changes its input",
    async () => {
      const first = await fitted();
      const copies = structuredClone({ first, problem: mixedTable });
      const result = await detector.score(first, mixedTable.rows);
      const second = await fitAnew(1);
      await detector.score(second, mixedTable.rows);
      await fitTo(detector, prepare(AWKWARD["one column"]), brief);
      assert.deepEqual({ first, problem: mixedTable }, copies);
      assert.deepEqual(await detector.score(first, mixedTable.rows), result);
      const others = new Set(arraysOf([second, mixedTable]).map(([, { buffer }]) => buffer));
      const shared = arraysOf(first).filter(([, { buffer }]) => others.has(buffer));
      assert.deepEqual(shared.map(([path]) => path), []);
    },
  );

  requirement("the state survives a model file and the way to a worker", async () => {
    const state = await fitted();
    const result = await detector.score(state, mixedTable.rows);
    for (const copy of [deserialise(serialise(state)).data, structuredClone(state)]) {
      assert.deepEqual(await detector.score(copy, mixedTable.rows), result);
    }
  });

  let learnt: Promise<unknown> | undefined;
  const fullyFitted = () => learnt ??= fitTo(detector, subtleTable, full);

  requirement("it finds rows that are wrong only as a whole", async () => {
    const auroc = await aurocOf(detector, await fullyFitted(), subtleTable);
    assert.ok(auroc > minAuroc, `AUROC ${auroc}`);
  });

  if ("steps" in detector.options) {
    requirement("training changes the weights, and beats the untrained network", async () => {
      const { networkAlone } = settingsOf(detector);
      const before = await untrained(detector, subtleTable, networkAlone);
      const after =
        await (networkAlone ? fitTo(detector, subtleTable, networkAlone) : fullyFitted());
      const first = new Map(arraysOf(before));
      const layers = arraysOf(after).filter(([path]) => /(weight|bias)\.values$/i.test(path));
      assert.ok(layers.length > 0, "no weights were found");
      for (const [path, values] of layers) assert.notDeepEqual(values, first.get(path), path);
      const [low, high] = [
        await aurocOf(detector, before, subtleTable),
        await aurocOf(detector, after, subtleTable),
      ];
      assert.ok(1 - high < (1 - low) / minTrainingGain, `AUROC went from ${low} to ${high}`);
    });
  }

  if (detector.learnsFrom !== "labelled") {
    requirement("the one wild cell of a row gets the blame", async () => {
      const normal = range(subtleTable.rows.rows).filter((row) => subtleTable.truth[row] === 0);
      const rows = takeEncoded(subtleTable.rows, normal);
      const wild = (row: number) => row % rows.fields.length;
      for (const row of normal.keys()) {
        rowOf(rows.inputs, row)[wild(row)] = rowOf(rows.cells, row)[wild(row)] = row % 3 ? 5 : -5;
      }
      const { blame } = await detector.score(await fullyFitted(), rows);
      const named = mean(range(rows.rows).map((row) => +(argmax(rowOf(blame, row)) === wild(row))));
      assert.ok(named > minBlamed, `it was named in ${named} of the rows`);
    });
  }

  requirement(
    "every choice of every option fits, survives saving and scores rows alone",
    async () => {
      for (const [name, { choices = [], default: usual }] of Object.entries(detector.options)) {
        for (const choice of choices.filter((choice) => choice !== usual)) {
          const state = await fitTo(detector, mixedTable, { ...brief, steps: 2, [name]: choice });
          const result = await detector.score(state, mixedTable.rows);
          assertWellFormed(result, mixedTable.rows);
          const alone = await detector.score(
            deserialise(serialise(state)).data,
            takeEncoded(mixedTable.rows, [9]),
          );
          assert.equal(alone.scores[0], result.scores[9], `${name}=${choice}`);
        }
      }
    },
  );

  for (const [name, table] of Object.entries(AWKWARD)) {
    const problem = prepare(table);
    requirement(`it copes with ${name}`, async () => {
      const auroc = await aurocOf(detector, await fitTo(detector, problem, short), problem);
      assert.ok(auroc > 0.9, `AUROC ${auroc}`);
    });
  }

  requirement("three rows are enough, even if they are all alike", async () => {
    for (const spread of [1, 0]) {
      const problem = prepare(numbers(3, 2, (noise) => spread * noise));
      await aurocOf(detector, await fitTo(detector, problem, brief), problem);
    }
  });

  requirement("0, 1 or 2 rows get a clear error", async () => {
    for (const rows of [0, 1, 2]) {
      await assert.rejects(
        fit(gaussianRows(rows, 2, 1), { method: detector.name, workers: 0 }),
        (error) =>
          error instanceof OddrowError && /\d rows?: too few.*at least 3/.test(error.message),
      );
    }
  });

  requirement("cancelling stops it, before a fit or in the middle of one", async () => {
    const reason = new Error("enough");
    const isReason = (error: unknown) => error === reason;
    await assert.rejects(
      fitTo(detector, mixedTable, brief, { signal: AbortSignal.abort(reason) }),
      isReason,
    );

    const endless = {
      ...accepted(detector, { trees: 200 }),
      ...accepted(detector, { steps: 1e6, trees: 1e4 }),
    };
    if (Object.keys(endless).length === 0) return;
    const controller = new AbortController();
    const onProgress = () => controller.abort(reason);
    await assert.rejects(
      fitTo(detector, mixedTable, endless, { signal: controller.signal, onProgress }),
      isReason,
    );
  });

  await testOnGpus(`${detector.name} fits there, and scores as on the CPU`, async (device) => {
    const problem = prepare(AWKWARD["constant columns"]);
    const { state, scores } = await onDevice(device, async () => {
      const before = tf.memory().numTensors;
      const state = await fitTo(detector, problem, { ...brief, steps: 2, samples: 2, width: 8 });
      const result = await detector.score(state, problem.rows);
      assertWellFormed(result, problem.rows);
      assert.equal(tf.memory().numTensors, before, "tensors leaked");
      return { state, scores: result.scores };
    });
    const wanted = await detector.score(state, problem.rows);
    wanted.scores.forEach((score, row) =>
      assert.ok(
        Math.abs(scores[row] - score) < 2e-3 * (1 + Math.abs(score)),
        `${scores[row]} is not ${score}`,
      )
    );
  });
}
