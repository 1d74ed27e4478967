/** Things that happen one after another: the entries of a log, the stops of a journey, bookings. */
import { DAY, HOUR, MINUTE } from "../../../src/text/time.ts";
import { isoDate, isoTime, logUniform, type Scenario, type Writer } from "./sheet.ts";

function swapped(text: string): string {
  return +text.slice(8, 10) > 12 ? text : text.replace(/^(\d+)-(\d+)-(\d+)/, "$1-$3-$2");
}

function yearsOn(text: string, years: number): string {
  return text.replace(/^\d+/, (year) => String(+year + years)).replace("-02-29", "-02-28");
}

/** Dated entries. In some logs a few are entered late, which is no fault. */
export const log: Scenario = (sheet, random) => {
  const isNumbered = sheet.happens(0.6);
  const runs = sheet.runs(
    sheet.happens(0.8) ? sheet.rows : logUniform(random, 20, 200),
    isNumbered,
  );
  if (isNumbered) sheet.count(runs);
  const step = DAY * logUniform(random, 60, 2000) / runs[0].length;
  const late = sheet.happens(0.25) ? logUniform(random, 0.005, 0.05) : 0;
  const [start, write] = [
    Date.UTC(1995 + random.integer(30)),
    sheet.happens(0.8) ? isoDate : isoTime,
  ];
  const { clean, dirty } = sheet.fill("date", runs, (run) => {
    let instant = start + 365 * DAY * random.uniform();
    return run.map(() => {
      instant -= step * Math.log(1 - random.uniform());
      return write(instant - (sheet.happens(late) ? DAY * logUniform(random, 1, 30) : 0));
    });
  });
  const fault = random.pick(["swap", "swap", "swap", "swaps", "year", "year", "dragged", "any"]);
  for (const [run, at] of sheet.faults(runs, fault === "swaps" || fault === "dragged" ? 2 : 30)) {
    const rows = (most: number): number[] => run.slice(at, at + logUniform(random, 1, most));
    const years = random.pick([-1, -1, 1, -10, 10, -2]);
    if (fault === "swap" || fault === "swaps") {
      for (const row of rows(fault === "swap" ? 5 : 400)) dirty[row] = swapped(clean[row]);
    } else if (fault === "year") {
      for (const row of rows(4)) dirty[row] = yearsOn(clean[row], years);
    } else if (fault === "any") dirty[run[at]] = clean[random.integer(sheet.rows)];
    else {
      const first = clean[run[at - 1]];
      run.slice(at, at + 2 + random.integer(12)).forEach((row, on) =>
        [clean[row], dirty[row]] = [first, yearsOn(first, on + 1)]
      );
    }
  }
};

/** Rows with a start and an end, of which the next starts later. Some journeys pass midnight. */
export const spans: Scenario = (sheet, random) => {
  const isJourney = sheet.happens(0.55);
  const runs = sheet.runs(
    isJourney ? logUniform(random, 6, 40) : logUniform(random, 10, 200),
    true,
  );
  if (isJourney || sheet.happens(0.3)) sheet.count(runs);
  const unit = isJourney ? MINUTE : random.pick([15 * MINUTE, HOUR, DAY]);
  const clock: Writer = (instant) => isoTime(instant).slice(11);
  const write = unit === DAY ? isoDate : isJourney && sheet.happens(0.7) ? clock : isoTime;
  const [stay, wait] = isJourney ? [logUniform(random, 1, 3), logUniform(random, 2, 15)] : [
    logUniform(random, 2, 10),
    logUniform(random, 0.5, 10),
  ];
  const [starts, ends] = [Array<number>(sheet.rows), Array<number>(sheet.rows)];
  const day = Date.UTC(2000 + random.integer(25), random.integer(12));
  for (const run of runs) {
    let instant = day + unit * Math.round(random.uniform(5, 23.5) * HOUR / unit);
    for (const row of run) {
      starts[row] = instant += unit * Math.round(wait * random.uniform(+isJourney / 2, 2));
      ends[row] = instant += unit * Math.ceil(stay * random.uniform(0, 2));
    }
  }
  const [start, end] = [sheet.add("start", starts.map(write)), sheet.add("end", ends.map(write))];
  for (const [run, at] of sheet.faults(runs)) {
    const [before, row] = [run[at - 1], run[at]];
    if (isJourney) {
      const size = sheet.happens(0.3)
        ? HOUR
        : unit * Math.ceil((wait + stay) * logUniform(random, 1.5, 15));
      const shift = sheet.happens(0.75) ? -size : size;
      const which = random.pick(["start", "end", "both", "both"]);
      if (which !== "end") start.dirty[row] = write(starts[row] + shift);
      if (which !== "start") end.dirty[row] = write(ends[row] + shift);
    } else {
      const overlap = Math.ceil((ends[before] - starts[before] - unit) / unit * random.uniform());
      start.dirty[row] = write(ends[before] - unit * overlap);
    }
  }
};
