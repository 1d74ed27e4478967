/** @jsxImportSource react */
import type { ReactNode } from "react";
import { clamp } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { bar, curve, type Point } from "../draw/charts.ts";
import { fit, type Line, paragraph, span, widest } from "../draw/line.ts";
import { bodyHeight } from "../state/layout.ts";
import { type Meter, type Running, secondsLeft } from "../state/training.ts";
import { Beside, GUTTER, Lines, Panel } from "./parts.tsx";

const SCORING = "scoring";

function spellSeconds(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

function spellLoss(loss: number): string {
  return formatNumber(loss, 3);
}

function meterLine(meter: Meter | undefined, now: number, width: number): Line {
  const share = meter === undefined ? 0 : meter.step / (meter.steps || 1);
  const [left, loss] = [meter && secondsLeft(meter, now), meter?.losses.at(-1)?.[1]];
  const filled = bar(share, width).trimEnd();
  const time = share >= 1 ? "done" : left === undefined ? "" : `${spellSeconds(left)} left`;
  return [
    span(filled, share >= 1 ? "fine" : "accent"),
    span("·".repeat(width - filled.length), "dim"),
    span(
      `${fit(`${Math.floor(share * 100)}%`, 5, "right")}  ${fit(time, 12)}`,
      share === 0 && "dim",
    ),
    span(loss === undefined ? "" : `loss ${spellLoss(loss)}`, "dim"),
  ];
}

function lossCurve({ losses }: Meter, width: number, height: number): Line[] {
  const values = losses.map(([, loss]) => loss);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const labels = new Map([[0, spellLoss(high)], [height - 1, spellLoss(low)]]);
  const points = losses.map(([share, loss]): Point => [share, (loss - low) / (high - low || 1)]);
  return curve(points, width - 8, height).map((text, line) => [
    span(`${fit(labels.get(line) ?? "", 7, "right")}${labels.has(line) ? "┤" : "│"}`, "dim"),
    span(text, "accent"),
  ]);
}

/** Each member's progress, and the loss curves of those that have one. */
export function Training({ state }: { state: Running }): ReactNode {
  const { training: { members, scoring, device, start, now }, size: { width }, notes } = state;
  const meters = [...members, [SCORING, scoring] as const];
  const nameWidth = widest(meters.map(([name]) => name)) + 2;
  const barWidth = clamp(width - nameWidth - 34, 8, 80);
  const doing = scoring
    ? "Scoring every row"
    : members.size
    ? "Learning what is ordinary"
    : "Preparing";
  const lines: Line[] = [
    [],
    [
      span(doing, "bold"),
      span(`${device ? ` on ${device}` : ""} · ${spellSeconds((now - start) / 1000)}`, "dim"),
    ],
    [],
    ...meters.map((
      [name, meter],
    ) => [span(fit(name, nameWidth)), ...meterLine(meter, now, barWidth)]),
    [],
    ...notes.run.slice(-1).flatMap((note) => [...paragraph(note, width, 2, "dim"), []]),
  ];
  const top = Math.min(lines.length, bodyHeight(state.size));
  const height = Math.min(bodyHeight(state.size) - top - 1, 20);
  const curves = [...members].filter(([, { losses }]) => losses.length > 0)
    .sort(([, a], [, b]) => a.first!.time - b.first!.time).slice(-Math.floor(width / 24));
  const each = Math.floor((width + GUTTER) / Math.max(2, curves.length)) - GUTTER;
  return (
    <>
      <Lines lines={lines} width={width} height={top} />
      <Beside>
        {height >= 3 &&
          curves.map(([name, meter]) => (
            <Panel
              key={name}
              title={`${name} loss`}
              lines={lossCurve(meter, each, height - 1)}
              width={each}
              height={height}
            />
          ))}
      </Beside>
    </>
  );
}
