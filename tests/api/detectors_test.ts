import assert from "node:assert/strict";
import * as oddrow from "../../mod.ts";
import { drl, loadDetector, mivae, noiseEvaluation, profit, surjectiveFlow } from "../../mod.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean, sum } from "../../src/stats/summary.ts";
import { scratch, times } from "../io/support.ts";
import { ROOT } from "../support/command.ts";

const random = new Random(1);
/** Two columns that move together, and a third far from zero. */
const ROWS = times(300, () => {
  const x = random.normal();
  return [x, 10 * x + random.normal(), 1e9 + 2 * random.normal()];
});
const [USUAL, FAR] = [[0, 0, 1e9], [0, 0, 1e9 + 30]];
const PROBES = [USUAL, FAR];
const BRIEF = { steps: 60, width: 16 };
const rowOf = (
  { data, shape: [, columns] },
  row,
) => [...data.slice(row * columns, (row + 1) * columns)];
const close = (a, b, tolerance = 1e-4) =>
  assert(Math.abs(a - b) <= tolerance * (1 + Math.abs(b)), `${a} ${b}`);

const withAnomalies = [...ROWS, ...times(3, (i) => [i, 10 * i, 1e9 + 20 + i])];
const labels = withAnomalies.map((_, row) => +(row >= ROWS.length));
const MODELS = {
  noise: await noiseEvaluation({ ...BRIEF, steps: 200 }).fit(ROWS),
  drl: await drl({ ...BRIEF, bases: 8 }).fit(ROWS),
  mivae: await mivae({ ...BRIEF, groups: "pair:x1+x2" }).fit(ROWS),
  flow: await surjectiveFlow(BRIEF).fit(ROWS),
  profit: await profit({ steps: 2, residuals: 10, supports: 2 }).fit(withAnomalies, { labels }),
};

for (const [name, model] of Object.entries(MODELS)) {
  Deno.test(`${name} scores a matrix in either form, blames a cell, and is the same once loaded`, async () => {
    const scores = await model.score(PROBES);
    assert(scores[1] > Math.max(...await model.score(ROWS)));
    assert.deepEqual(
      await model.score({ data: Float64Array.from(PROBES.flat()), shape: [2, 3] }),
      scores,
    );
    const cells = rowOf(await model.cellScores(PROBES), 1);
    assert.equal(cells.indexOf(Math.max(...cells)), 2);
    assert((await model.score([[1e300, -1e300, 0]])).every(Number.isFinite));
    assert.deepEqual((await model.cellScores([])).shape, [0, 3]);
    assert(!Object.values(model.options).includes("preset"));

    using folder = scratch();
    await model.save(folder.at("m.oddrow"));
    using loaded = await loadDetector(folder.at("m.oddrow"), name);
    assert.deepEqual([await loaded.score(PROBES), loaded.options], [scores, model.options]);
  });
}

Deno.test("detector files of format 1 score as they did", async () => {
  const folder = `${ROOT}fixtures/detectors/v1`;
  const { probes, scores } = JSON.parse(Deno.readTextFileSync(`${folder}/expected.json`));
  for (const name of Object.keys(MODELS)) {
    const model = await loadDetector(`${folder}/${name}.oddrow`);
    (await model.score(probes)).forEach((score, row) => close(score, scores[name][row], 1e-3));
  }
});

Deno.test("a file of the wrong kind is refused, with the way to open it", async () => {
  const path = `${ROOT}fixtures/detectors/v1/drl.oddrow`;
  await assert.rejects(oddrow.loadModel(path), /loadDetector/);
  await assert.rejects(loadDetector(path, "flow"), /of drl, not of flow/);
  using folder = scratch();
  await (await oddrow.fit(ROWS, { method: "knn" })).save(folder.at("m.oddrow"));
  await assert.rejects(loadDetector(folder.at("m.oddrow")), /loadModel/);
});

Deno.test("noise evaluation's score is the root mean square of its estimated noise", async () => {
  const noise = rowOf(await MODELS.noise.estimatedNoise([FAR]), 0);
  close((await MODELS.noise.score([FAR]))[0], Math.hypot(...noise) / Math.sqrt(3));
});

Deno.test("DRL's score is what its weighted basis leaves of the representation", async () => {
  const model = MODELS.drl;
  const [features, weights] = [
    rowOf(await model.representation([FAR]), 0),
    rowOf(await model.weights([FAR]), 0),
  ];
  assert.deepEqual(model.basis.shape, [8, 16]);
  close(sum(weights), 1);
  const residual = features.map((value, i) =>
    value - sum(weights.map((weight, k) => weight * rowOf(model.basis, k)[i]))
  );
  close((await model.score([FAR]))[0], Math.hypot(...residual));
});

Deno.test("MIVAE's score is the weighted sum of its groups', and its code follows the row", async () => {
  const model = MODELS.mivae;
  assert.deepEqual(model.groups.map(({ name, columns }) => [name, columns]), [["pair", [0, 1]], [
    "x3",
    [2],
  ]]);
  const byGroup = rowOf(await model.groupScores([FAR]), 0);
  assert(byGroup[1] > 10 * byGroup[0]);
  close(
    (await model.score([FAR]))[0],
    sum(byGroup.map((score, at) => score * model.groups[at].weight)),
  );
  const codes = await model.latentCodes(PROBES);
  assert.deepEqual(codes.mean.shape, [2, model.options.latent]);
  assert.notDeepEqual(rowOf(codes.mean, 0), rowOf(codes.mean, 1));
  assert(codes.deviation.data.every((value) => value > 0));
});

Deno.test("the flow's density and samples are in the rows' own units", async () => {
  const model = await surjectiveFlow({ ...BRIEF, smoothing: 0.001 }).fit(ROWS);
  // The entropy of a Gaussian whose conditional deviations are 1, 1 and 2.
  const entropy = 1.5 * Math.log(2 * Math.PI * Math.E) + Math.log(2);
  assert(Math.abs(mean(await model.logDensity(ROWS)) + entropy) < 0.3);
  const drawn = await model.sample(1000, { seed: 3 });
  const third = drawn.data.filter((_, at) => at % 3 === 2);
  assert(Math.abs(mean(third) - 1e9) < 0.5 && Math.abs(deviation(third) - 2) < 0.4);
  assert.deepEqual(await model.sample(1000, { seed: 3 }), drawn);
  assert.deepEqual((await model.sample(0)).shape, [0, 3]);
});

Deno.test("ProFiT's classifier tells the labelled kind from the rest", async () => {
  const { classifier } = MODELS.profit;
  assert.deepEqual([...await classifier.predict(PROBES)], [0, 1]);
  const [p] = await classifier.probabilities(PROBES);
  close(Math.log(p / (1 - p)), (await MODELS.profit.score(PROBES))[0]);
  assert(
    Object.values(classifier.weights).every(({ data, shape }) =>
      data.length === shape.reduce((a, b) => a * b, 1)
    ),
  );
});

Deno.test("labelled anomalies are left out of a method that learns no labels", async () => {
  const model = await drl({ ...BRIEF, bases: 8 }).fit(withAnomalies, { labels, workers: 1 });
  assert.deepEqual(await model.score(PROBES, { workers: 0 }), await MODELS.drl.score(PROBES));
});

Deno.test("the values that a model reports give the same model again", async () => {
  for (
    const [method, make] of [["noise", noiseEvaluation], ["drl", drl], ["mivae", mivae], [
      "flow",
      surjectiveFlow,
    ]]
  ) {
    const first = await make({ epochs: 2, batch: 50 }).fit(ROWS);
    assert.equal(first.options.steps, 12, method);
    const again = await make(first.options).fit(ROWS);
    assert.deepEqual(await again.score(PROBES), await first.score(PROBES), method);
  }
});

Deno.test("each training setting changes the model", async () => {
  const shared = [{ batch: 7 }, { rate: 0.1 }, { schedule: "constant" }, { weightDecay: 1 }, {
    width: 9,
  }];
  for (
    const [make, changes] of [
      [noiseEvaluation, [{ layers: 2 }, { scaling: "standard" }, { ratios: [0.5, 1] }]],
      [drl, [{ layers: 3 }]],
      [mivae, [{ layers: [0.5] }, { decoderLayers: [1, 2] }]],
      [surjectiveFlow, [{ layers: 6 }, { surjections: [2] }, { depth: 2 }, { bins: 4 }, {
        bound: 2,
      }]],
    ]
  ) {
    const lossOf = async (change) => {
      let last;
      await make({ steps: 3, width: 8, ...change }).fit(ROWS, {
        onProgress: ({ loss }) => last = loss ?? last,
      });
      return last;
    };
    const usual = await lossOf({});
    for (const change of [...shared, ...changes]) {
      assert.notEqual(await lossOf(change), usual, `${make.name} ${JSON.stringify(change)}`);
    }
  }
});

Deno.test("bad settings and matrices are refused by name", async () => {
  assert.throws(() => drl({ base: 8 }), /Did you mean "bases"/);
  assert.throws(() => drl({ bases: 1 }), /drl.bases/);
  for (
    const [rows, options, message] of [
      [[[1, 2], [3], [4, 5]], {}, /rows\[1\] should hold 2 numbers, not 1/],
      [[[1], [NaN], [2]], {}, /rows\[1\]\[0\] is NaN/],
      [[[1], ["2"], [3]], {}, /is "2", not a finite number/],
      [[{ a: 1 }], {}, /should be an array of numbers/],
      [new Float32Array(6), {}, /shape: \[rows, columns\]/],
      [{ data: new Float32Array(6), shape: [4, 2] }, {}, /has 8 numbers, but its data has 6/],
      [[[1], [2]], {}, /at least 3 rows/],
      [ROWS, { labels: [1] }, /1 label for 300 rows/],
      [ROWS, { labels: ROWS.map(() => -1) }, /labels\[0\] is -1/],
      [ROWS, { epochs: 5 }, /"epochs" is a setting of \w+, not of its fit/],
      [ROWS, { device: "tpu" }, /Unknown device/],
    ]
  ) await assert.rejects(drl().fit(rows, options), message);
  await assert.rejects(profit().fit(ROWS), /needs labels/);
  await assert.rejects(MODELS.drl.score({ data: [1, 2], shape: [1, 2] }), /hold 3 numbers, not 2/);
});

Deno.test("a signal stops a fit, and a checkpoint resumes it", async () => {
  using folder = scratch();
  const [stop, checkpoint] = [new AbortController(), folder.at("saved")];
  const detector = drl({ width: 8, steps: 3000 });
  const onProgress = ({ step }) => step >= 50 && stop.abort(new Error("enough"));
  await assert.rejects(
    detector.fit(ROWS, { checkpoint, onProgress, signal: stop.signal }),
    /enough/,
  );
  const firstStep = async (rows) => {
    const steps = [];
    await detector.fit(rows, {
      checkpoint,
      onProgress: ({ step }) => step > 0 && steps.push(step),
    });
    return steps[0];
  };
  assert.equal(await firstStep(ROWS.slice(1)), 1);
  assert(await firstStep(ROWS) > 50);
  assert.deepEqual([...Deno.readDirSync(checkpoint)], []);
});

Deno.test("a model that has been disposed of refuses to work", async () => {
  const model = await drl({ steps: 1 }).fit(ROWS);
  model[Symbol.dispose]();
  await assert.rejects(model.score(PROBES), /disposed of/);
});

Deno.test("the types of the settings name exactly the methods' options", async () => {
  const text = await Deno.readTextFile(`${ROOT}src/api/detectors/settings.ts`);
  const namesOf = (type) => {
    const [, base, body] = text.match(
      new RegExp(`interface ${type}(?: extends (\\w+))? {(.*?)^}`, "ms"),
    );
    return [
      ...base ? namesOf(base) : [],
      ...[...body.matchAll(/readonly (\w+)\?/g)].map(([, name]) => name),
    ];
  };
  for (const make of [noiseEvaluation, drl, mivae, surjectiveFlow, profit]) {
    const { options } = oddrow.methods().find(({ name }) => name === make().name);
    const type = `${make.name[0].toUpperCase()}${make.name.slice(1)}Settings`;
    assert.deepEqual(namesOf(type).sort(), options.map(({ name }) => name).sort());
  }
});
