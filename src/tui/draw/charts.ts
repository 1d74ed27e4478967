import { clamp } from "../../stats/summary.ts";
import { slotOf } from "./axis.ts";
import { type Line, span, type Tone } from "./line.ts";

const RISING = " ▁▂▃▄▅▆▇█";
const BRAILLE = 0x2800;
/** The bit of each dot in a Braille character, by its row and its column. */
const DOTS = [[1, 8], [2, 16], [4, 32], [64, 128]];

/** A point whose coordinates run from 0 to 1, rightwards and upwards. */
export type Point = readonly [x: number, y: number];

/** A horizontal bar, padded to `width`. */
export function bar(share: number, width: number): string {
  const halves = Math.round(clamp(share, 0, 1) * width * 2);
  return ("━".repeat(halves >> 1) + "╸".repeat(halves & 1)).padEnd(width);
}

/** Upright bars, a column each. However small a value, if it is above 0 it shows. */
export function bars(
  values: readonly number[],
  height: number,
  toneOf: (index: number) => Tone | undefined,
): Line[] {
  // The tallest stops just short of the line above.
  const [most, tallest] = [Math.max(...values), height * 8 - 1];
  const eighths = values.map((value) => value > 0 ? Math.ceil(value / most * tallest) : 0);
  return Array.from({ length: height }, (_, line) => {
    const floor = (height - 1 - line) * 8;
    return eighths.map((top, index) =>
      span(RISING[clamp(top - floor, 0, 8)], toneOf(index), "solid")
    );
  });
}

/** Points as Braille dots, eight to a character. Gives the lines from the top. */
export function dots(points: Iterable<Point>, width: number, height: number): string[] {
  const cells = Array.from({ length: height }, () => new Uint8Array(width));
  for (const [x, y] of points) {
    const [across, down] = [slotOf(x, 2 * width), slotOf(1 - y, 4 * height)];
    cells[down >> 2][across >> 1] |= DOTS[down & 3][across & 1];
  }
  return cells.map((line) =>
    Array.from(line, (bits) => bits ? String.fromCharCode(BRAILLE + bits) : " ").join("")
  );
}

/** A curve through points that run from left to right, as Braille dots. */
export function curve(points: readonly Point[], width: number, height: number): string[] {
  const joined = points.flatMap(([x, y], i): Point[] => {
    const [fromX, fromY] = points[i - 1] ?? [x, y];
    const steps = Math.ceil(Math.max((x - fromX) * 2 * width, Math.abs(y - fromY) * 4 * height, 1));
    return Array.from(
      { length: steps },
      (_, step) => [x + (fromX - x) * step / steps, y + (fromY - y) * step / steps],
    );
  });
  return dots(joined, width, height);
}
