/** Groups of rows that add up: shares of a whole, and parts with their total. */
import { sum } from "../../../src/stats/summary.ts";
import { fixed, logUniform, type Scenario, type Sheet } from "./sheet.ts";

/** Deals the rows into groups with a key, and names each row's part. A last, short group is left unfilled. */
function groupsIn(sheet: Sheet, names: (group: number) => string[]): {
  groups: number[][];
  part: ReturnType<Sheet["add"]>;
} {
  const places = Array.from({ length: sheet.rows }, (_, row) => row);
  if (sheet.happens(0.15)) sheet.random.shuffle(places);
  const [groups, labels]: [number[][], string[][]] = [[], []];
  for (let own = names(0); own.length <= places.length; own = names(groups.length)) {
    groups.push(places.splice(0, own.length));
    labels.push(own);
  }
  const keys = sheet.names(groups.length);
  const years = sheet.happens(0.3) ? 2 + sheet.random.integer(6) : 1;
  sheet.fill("key", groups, (rows, at) => rows.map(() => keys[Math.floor(at / years)]));
  if (years > 1) sheet.fill("year", groups, (rows, at) => rows.map(() => `${2010 + at % years}`));
  return { groups, part: sheet.fill("part", groups, (_, at) => labels[at]) };
}

/** Gives the sizes of a group's parts, each of which keeps its usual size more or less well. */
function partsOf({ random }: Sheet): (count: number) => number[] {
  const [usual, spread] = [
    Array.from({ length: 16 }, () => random.normal() / 2),
    logUniform(random, 0.05, 0.8),
  ];
  return (count) => usual.slice(0, count).map((size) => Math.exp(size + spread * random.normal()));
}

function spoilt(sheet: Sheet, text: string, decimals: number, size: number): string {
  const { random } = sheet;
  return random.pick([
    () => sheet.mistyped(text),
    () => (+text + size * random.uniform(0.05, 0.4)).toFixed(decimals),
    () => (+text * logUniform(random, 0.2, 3)).toFixed(decimals),
  ])();
}

/** Percentages, fractions, or entries that cancel. They are rounded one by one, or made to add up. */
export const shares: Scenario = (sheet, random) => {
  const [names, varies] = [sheet.names(2 + random.integer(8)), sheet.happens(0.3)];
  const { groups } = groupsIn(
    sheet,
    () => names.slice(0, varies ? 2 + random.integer(names.length - 1) : undefined),
  );
  const [whole, decimals] = random.pick([[100, 0], [100, 0], [100, 1], [100, 2], [1, 2], [1, 3], [
    0,
    2,
  ]]);
  const [parts, write, isExact] = [
    partsOf(sheet),
    fixed(decimals),
    whole === 0 || sheet.happens(0.5),
  ];
  const { clean, dirty } = sheet.fill("share", groups, ({ length }) => {
    const sizes = parts(length);
    const own = sizes.map((size) => +write(size / sum(sizes) * (whole || 500)));
    if (isExact) own[0] += whole - sum(own);
    return own.map(write);
  });
  for (const [rows] of sheet.faults(groups, Math.max(2, groups.length / 8))) {
    const row = random.pick(rows);
    dirty[row] = spoilt(sheet, clean[row], decimals, whole || 500);
  }
};

/** Amounts with a row of totals in every group, of which some are wrong, or in a few, where it is astray. */
export const totals: Scenario = (sheet, random) => {
  const [names, isAstray] = [sheet.names(3 + random.integer(8)), sheet.happens(0.45)];
  const word = random.pick(["Total", "TOTAL", "All", "Subtotal", isAstray ? "Sum" : "Nation"]);
  const rate = isAstray ? logUniform(random, 1, 8) * names.length / sheet.rows : 1;
  const { groups, part } = groupsIn(sheet, () => sheet.happens(rate) ? [...names, word] : names);
  const summed = groups.filter(({ length }) => length > names.length);
  for (let column = random.integer(3); column >= 0; column--) {
    const [parts, level, decimals] = [
      partsOf(sheet),
      logUniform(random, 20, 1e5),
      random.pick([0, 0, 1, 2]),
    ];
    const [write, spread] = [fixed(decimals), random.uniform(0, 1)];
    const { clean, dirty } = sheet.fill(`amount ${column}`, groups, ({ length }) => {
      const size = level * Math.exp(spread * random.normal());
      const own = parts(names.length).map((share) => +write(share * size));
      return [...own, sum(own)].slice(0, length).map(write);
    });
    for (const [rows] of isAstray ? [] : sheet.faults(summed, Math.max(2, groups.length / 8))) {
      const row = sheet.happens(0.5) ? rows.at(-1)! : random.pick(rows);
      dirty[row] = spoilt(sheet, clean[row], decimals, +clean[row]);
    }
  }
  for (const rows of isAstray ? summed : []) part.clean[rows.at(-1)!] = "";
};
