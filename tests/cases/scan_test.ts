import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import * as tables from "./tables.ts";

/** Each table, with the sentence that its first wrong row must get. */
const CASES = {
  "a night job that runs at noon": [
    tables.nightJob(1),
    /^time of finished is 12:00; most rows have 2\d:\d\d to 0\d:\d\d$/,
  ],
  "a north wind that turns south": [
    tables.northWind(1),
    /^wind_direction is 170; most rows have 3\d\d to \d\d$/,
  ],
  "rides of nine seconds": [
    tables.rides(1, 1200),
    /^dropoff is 9 seconds after pickup; most rows with .*(miles|fare) .* minutes$/,
  ],
  "prices that are wrong for their item": [
    tables.prices(1, 100, 5),
    /^cost is [\d.]+; most rows with item_id "\d+" have about [\d.]+ to [\d.]+$/,
  ],
  "a monthly peak that is lacking or misplaced": [
    tables.billing(1, 400, "last day"),
    /^payments is 505; expected about 1,[45]\d0 on \S+, given the day of the month$/,
  ],
  "a dip in a trend": [
    tables.growth(1),
    /^visits is 420; expected about [78]\d\d on \S+, given the trend and weekday$/,
  ],
  "a temperature of the wrong season": [
    tables.temperatures(1, 800),
    /^degrees_c is [\d.]+; expected about -?\d+(\.\d)? on \S+, given the time of year$/,
  ],
  "a jump at one sensor": [
    tables.sensors(1, 8, 80),
    /^litres is [\d.]+; expected about [\d.]+ for sensor "\w+" on \S+, given the trend$/,
  ],
  "an impossible height among diagnoses": [
    tables.diagnoses(1),
    /^height is 271; most rows have /,
  ],
  "a spill among values too small to measure": [
    tables.detectionLimit(1),
    /^lead is 410; most rows have <0.5 to [\d.]+/,
  ],
  "a tenth of a weight among placeholders": [tables.weights(1), /^kg is 7.4; most rows have/],
  "names before a quarter of the depths": [tables.namedDepths(1), /, which is not a number$/],
  "a fare for no miles": [tables.zonedRides(1), /^miles is 0; most rows with fare /],
  "nothing at the ends of a straight line": [tables.straightLine(1)],
  "nothing among postcodes": [tables.postcodes(1)],
};

for (const [what, [{ rows, column, wrong, excused }, sentence]] of Object.entries(CASES)) {
  Deno.test(`the default scan finds ${what}`, async () => {
    const ranking = await rank(rows, { workers: 0 });
    for (const row of wrong) {
      assert.deepEqual([ranking.at(row).flag, ranking.at(row).column], [true, column]);
    }
    const others = [...ranking.order].filter((row) =>
      ranking.flags[row] && !wrong.includes(row) && !excused?.(row)
    );
    assert(others.length <= 2, others.map((row) => ranking.at(row).reason).join("\n"));
    if (sentence) assert.match(ranking.at(wrong[0]).reason, sentence);
  });
}
