/** Units that measure the same thing, each as a multiple of the first. */
const FAMILIES: readonly Readonly<Record<string, number>>[] = [
  { kg: 1, g: 1e-3, mg: 1e-6, t: 1e3, lb: 0.45359237, oz: 0.028349523125 },
  { m: 1, km: 1e3, cm: 1e-2, mm: 1e-3, mi: 1609.344, ft: 0.3048, in: 0.0254 },
  { l: 1, ml: 1e-3, cl: 1e-2, dl: 0.1 },
  { s: 1, ms: 1e-3, sec: 1, min: 60, h: 3600, hr: 3600, hour: 3600, day: 86_400 },
  { w: 1, kw: 1e3 },
  { wh: 1, kwh: 1e3, mwh: 1e6 },
];

function plain(unit: string): string {
  const lower = unit.toLowerCase().replace(/\.$/, "");
  return lower.length > 2 ? lower.replace(/s$/, "") : lower;
}

/** Whether `word` is a unit that can be converted. */
export function isUnit(word: string): boolean {
  return /^°?[CF]$/.test(word) || FAMILIES.some((family) => Object.hasOwn(family, plain(word)));
}

/** An amount in another unit, or nothing if the two do not measure the same thing. */
export function convert(amount: number, from: string, to: string): number | undefined {
  const [a, b] = [from, to].map((unit) => plain(unit).replace("°", ""));
  if (a === "f" && b === "c") return (amount - 32) / 1.8;
  if (a === "c" && b === "f") return amount * 1.8 + 32;
  const family = FAMILIES.find((units) => Object.hasOwn(units, a) && Object.hasOwn(units, b));
  return family && amount * family[a] / family[b];
}
