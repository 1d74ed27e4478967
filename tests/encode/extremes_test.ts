import assert from "node:assert/strict";
import * as fc from "fast-check";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { deserialise, serialise } from "../../src/model/envelope.ts";
import { DAY, HOUR } from "../../src/text/time.ts";

const START = Date.UTC(2020, 0, 1);
const FAULT = fc.constantFrom(NaN, 0, -1, 1e-300, 1e300, -1e300, 8.64e15, -62e12, 253e12);
const TABLE = fc.record({
  rows: fc.integer({ min: 3, max: 200 }),
  step: fc.constantFrom(0, 1, HOUR, DAY, 9 * DAY, 365 * DAY),
  series: fc.integer({ min: 1, max: 20 }),
  size: fc.constantFrom(1e-200, 1e-3, 1, 1e12, 1e200),
  slope: fc.constantFrom(0, 0.1, -0.1),
  noise: fc.constantFrom(0, 0.01, 1),
  faults: fc.array(fc.tuple(fc.nat(2), fc.nat(199), FAULT), { maxLength: 8 }),
});

function frameOf({ rows, step, series, size, slope, noise, faults }) {
  const column = (name, role, make) => (
    { name, role, values: new Float64Array(rows).map((_, row) => make(row)), invalid: new Map() }
  );
  const tick = (row) => Math.floor(row / series);
  const level = (row) => 1 + row % series + slope * tick(row) + noise * Math.sin(row * row);
  const columns = [
    column("start", "datetime", (row) => START + step * tick(row)),
    column("end", "datetime", (row) => START + step * (tick(row) + level(row) / 20)),
    column("amount", "number", (row) => size * level(row)),
  ];
  for (const [at, row, value] of faults) columns[at].values[row % rows] = value;
  const codes = new Int32Array(rows).map((_, row) => row % series - 1);
  const levels = Array.from({ length: series }, (_, i) => `series ${i}`);
  return { rows, columns: [...columns, { name: "key", role: "category", codes, levels }] };
}

Deno.test("any series, however short, flat or spoilt, gives finite inputs from a stored encoder", () =>
  fc.assert(
    fc.property(TABLE, TABLE, (training, later) => {
      const encoder = fitEncoder(frameOf(training), { baselines: {} });
      const stored = deserialise(serialise(encoder)).data;
      for (const frame of [frameOf(training), frameOf(later)]) {
        const { inputs, cells } = encode(stored, frame);
        assert(inputs.values.every(Number.isFinite));
        assert.deepEqual(inputs, encode(encoder, frame).inputs);
        const amount = encoder.fields.findIndex(({ name }) => name === "amount");
        frame.columns[2].values.forEach((value, row) =>
          assert.equal(
            Number.isNaN(cells.values[row * cells.columns + amount]),
            Number.isNaN(value),
          )
        );
      }
    }),
    { seed: 1, numRuns: 150 },
  ));
