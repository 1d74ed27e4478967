/** Puts commas between the thousands of a number in plain decimal notation. */
function grouped(plain: string): string {
  const point = plain.indexOf(".");
  const first = plain[0] === "-" ? 1 : 0;
  let text = plain;
  for (let at = (point < 0 ? plain.length : point) - 3; at > first; at -= 3) {
    text = `${text.slice(0, at)},${text.slice(at)}`;
  }
  return text;
}

/** A number as people write it: `4,120.5`. Without `digits`, only binary noise is rounded away. */
export function formatNumber(value: number, digits = 15): string {
  if (Math.abs(value) >= 1e21) return value.toExponential(digits - 1).replace(/\.?0+e/, "e");
  const whole = Number.isInteger(value) || Math.abs(value) >= 10 ** digits;
  const plain = String(whole ? Math.round(value) : Number(value.toPrecision(digits)));
  return plain.includes("e") || !Number.isFinite(value) ? plain : grouped(plain);
}

/** A count with its noun: `1 row`, `2,500 rows`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatNumber(count)} ${count === 1 ? noun : plural}`;
}

/** A share from 0 to 1 as a percentage that never rounds to none or to all. */
export function formatPercent(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share > 0.999 && share < 1) return ">99.9%";
  const fine = share < 0.1 || share > 0.99;
  return `${Number((share * 100).toFixed(fine ? 1 : 0))}%`;
}

/** A confidence as a whole percentage. It is rounded down, so that only a certainty is 100%. */
export function formatConfidence(confidence: number): string {
  return `${Math.floor(100 * confidence + 1e-9)}%`;
}

const MAX_DECIMALS = 12;

/** The decimals that a number needs, apart from binary noise. At most 12. */
export function decimalsOf(value: number): number {
  if (Number.isInteger(value)) return 0;
  const [digits, exponent] = value.toExponential(MAX_DECIMALS).split("e");
  const places = digits.replace(/0*$/, "").split(".")[1].length - Number(exponent);
  return Math.min(MAX_DECIMALS, Math.max(0, places));
}
