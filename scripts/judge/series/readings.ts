/** Measurements in time: sensors that stick, units that change, and times that come twice. */
import type { Random } from "../../../src/stats/random.ts";
import { fixed, logUniform, type Scenario, type Sheet } from "./sheet.ts";

/** Gives the values of one run. */
type Process = (length: number) => number[];

const POWERS = [10, 100, 100, 1000, 1000, 0.1, 0.01, 0.01, 0.001, 0.001, 1e6];
/** What a column may measure, and the factor between two of its units. */
const QUANTITIES = [["weight", 2.20462], ["speed", 1.609344], ["height", 2.54], [
  "height",
  3.28084,
]] as const;

/** A cycle with noise that lingers, as the weather has. */
function cycle(random: Random, level: number, size: number): Process {
  const [period, memory] = [random.pick([7, 12, 24, 24, 144, 365]), random.uniform(0.3, 0.99)];
  const noise = size * logUniform(random, 0.03, 0.6);
  return (length) => {
    const [phase, own] = [random.uniform(0, 7), level + size * random.normal() / 3];
    let drift = 0;
    return Array.from({ length }, (_, at) => {
      drift = memory * drift + noise * random.normal();
      return own + size * Math.sin(phase + 2 * Math.PI * at / period) + drift;
    });
  };
}

/** A random walk in ratios, as a price takes. */
function walk(random: Random, level: number): Process {
  const volatility = logUniform(random, 0.003, 0.04);
  return (length) => {
    let value = level * Math.exp(random.normal() / 3);
    return Array.from({ length }, () => value *= Math.exp(volatility * random.normal()));
  };
}

/** Right values that look wrong: a limit that is reached, a price that is held, or a real step. */
function lookalike(sheet: Sheet, process: Process, level: number): Process {
  const { random } = sheet;
  const [limit, rate] = [level * random.uniform(0.8, 1.2), logUniform(random, 0.02, 0.3)];
  const change = random.pick<(values: number[]) => number[]>([
    (values) => values.map((value) => Math.max(0, value - limit)),
    (values) => values.map((value) => Math.min(value, Math.round(1.1 * limit))),
    (values) => {
      let [held, left] = [0, 0];
      return values.map((value) => {
        if (left-- <= 0) [held, left] = [value, sheet.happens(rate) ? random.integer(14) : 0];
        return held;
      });
    },
    (values) => {
      const from = random.integer(2 * values.length);
      const factor = logUniform(random, 1.3, 6) ** random.pick([1, -1]);
      return values.map((value, at) => at < from ? value : value * factor);
    },
  ]);
  return (length) => change(process(length));
}

export const readings: Scenario = (sheet, random) => {
  const runs = sheet.runs(sheet.happens(0.4) ? sheet.rows : logUniform(random, 30, 500), true);
  const times = sheet.times(runs);
  const isDegrees = sheet.happens(0.3);
  const level = isDegrees ? random.uniform(5, 25) : logUniform(random, 5, 5000);
  const size = isDegrees ? random.uniform(2, 8) : level * logUniform(random, 0.02, 0.3);
  const plain = isDegrees || sheet.happens(0.5) ? cycle(random, level, size) : walk(random, level);
  const [quantity, ratio] = isDegrees ? ["temperature", NaN] : random.pick(QUANTITIES);
  const isOdd = sheet.happens(0.25);
  const series = runs.map(({ length }) => (isOdd ? lookalike(sheet, plain, level) : plain)(length));
  const decimals = level > 300 ? random.integer(3) : 1 + random.integer(2);
  // Further columns measure nearly the same, as a day's high and low do.
  const columns = Array.from(
    { length: isOdd ? 1 : random.pick([1, 1, 1, 2, 3, 4]) },
    (_, at) =>
      sheet.fill(
        `${quantity} ${at}`,
        runs,
        (_, index) =>
          series[index].map((value) => value * (1 + at * 0.01 * random.uniform())).map(
            fixed(decimals),
          ),
      ),
  );

  for (const [run, at] of sheet.happens(0.7) ? sheet.faults(runs) : []) {
    const neighbour = run[at + (sheet.happens(0.75) ? -1 : 1)];
    times.dirty[run[at]] = times.clean[neighbour ?? run[at]];
  }
  if (isOdd) return;
  const spoilt = sheet.happens(0.6) ? columns : columns.slice(0, 1);
  if (sheet.happens(0.55)) {
    for (const [run, at] of sheet.faults(runs, 3)) {
      const rows = run.slice(at, at + Math.min(run.length / 3, logUniform(random, 6, 80)));
      for (const { dirty } of sheet.happens(0.8) ? columns.slice(0, 1) : columns) {
        const value = dirty[run[at - 1]];
        for (const row of rows) dirty[row] = value;
      }
    }
    return;
  }
  const factor = sheet.happens(0.7) ? random.pick(POWERS) : ratio ** random.pick([1, -1]);
  const convert = (value: number): number => isDegrees ? 1.8 * value + 32 : value * factor;
  const write = fixed(decimals + (isDegrees ? 0 : Math.max(0, -Math.round(Math.log10(factor)))));
  const [share, lasts] = [logUniform(random, 0.03, 0.55), sheet.happens(0.7)];
  for (const run of sheet.happens(0.7) ? [random.pick(runs)] : runs) {
    const length = Math.max(3, Math.round(share * run.length));
    const start = lasts ? run.length - length : random.integer(run.length - length);
    for (const { clean, dirty } of spoilt) {
      for (const row of run.slice(start, start + length)) dirty[row] = write(convert(+clean[row]));
    }
  }
};
