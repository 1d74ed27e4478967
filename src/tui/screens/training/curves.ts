import { counted, formatNumber } from "../../../text/numbers.ts";
import { curve, type Point } from "../../draw/charts.ts";
import { fit, type Line, rule, span } from "../../draw/line.ts";
import type { MemberProgress } from "./state.ts";

/** The lines of each curve on a page. */
const HEIGHT = 8;

/** A loss, to the digits that matter. */
export function formatLoss(loss: number): string {
  return formatNumber(loss, 3);
}

/** The curve of a loss over the steps of training, with its scale. */
export function lossCurve({ losses }: MemberProgress, width: number, height: number): Line[] {
  const values = losses.map(([, loss]) => loss);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const labels = new Map([[0, formatLoss(high)], [height - 1, formatLoss(low)]]);
  const points = losses.map(([share, loss]): Point => [share, (loss - low) / (high - low || 1)]);
  return curve(points, width - 8, height).map((text, line) => [
    span(`${fit(labels.get(line) ?? "", 7, "right")}${labels.has(line) ? "┤" : "│"}`, "dim"),
    span(text, "accent"),
  ]);
}

/** Some methods' loss curves, one under another. */
export function curveLines(curves: ReadonlyMap<string, MemberProgress>, width: number): Line[] {
  return [...curves].flatMap(([method, progress]) => {
    const [share, loss] = progress.losses.at(-1)!;
    const end = ` ${formatLoss(loss)} after ${counted(Math.round(share * progress.steps), "step")}`;
    return [
      rule([span(method, "bold"), span(end, "dim")], width),
      ...lossCurve(progress, width, HEIGHT),
    ];
  });
}
