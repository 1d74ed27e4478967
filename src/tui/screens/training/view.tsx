/** @jsxImportSource react */
import type { ReactNode } from "react";
import { clamp } from "../../../stats/summary.ts";
import { bar } from "../../draw/charts.ts";
import { fit, type Line, paragraph, span, widest } from "../../draw/line.ts";
import { labelOf } from "../../core/keymap.ts";
import { bodyHeight } from "../../core/layout.ts";
import { type MemberProgress, secondsLeft } from "./state.ts";
import { formatLoss, lossCurve } from "./curves.ts";
import type { Running } from "./keys.ts";
import { Beside, GUTTER, Lines, Panel } from "../../core/parts.tsx";

const SCORING = "scoring";

function formatSeconds(seconds: number): string {
  return seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`;
}

function progressLine(progress: MemberProgress | undefined, now: number, width: number): Line {
  const share = progress === undefined ? 0 : progress.step / (progress.steps || 1);
  const [left, loss] = [progress && secondsLeft(progress, now), progress?.losses.at(-1)?.[1]];
  const filled = bar(share, width).trimEnd();
  const time = share >= 1 ? "done" : left === undefined ? "" : `${formatSeconds(left)} left`;
  return [
    span(filled, share >= 1 ? "fine" : "accent"),
    span("·".repeat(width - filled.length), "dim"),
    span(
      `${fit(`${Math.floor(share * 100)}%`, 5, "right")}  ${fit(time, 12)}`,
      share === 0 && "dim",
    ),
    span(loss === undefined ? "" : `loss ${formatLoss(loss)}`, "dim"),
  ];
}

/** Each member's progress, and the loss curves of those that have one. */
export function TrainingView({ state }: { state: Running }): ReactNode {
  const { training: { members, scoring, device, start, now, fitted }, size: { width }, notes } =
    state;
  const tracked = [...members, [SCORING, scoring] as const];
  const nameWidth = widest(tracked.map(([name]) => name)) + 2;
  const barWidth = clamp(width - nameWidth - 34, 8, 80);
  const doing = fitted
    ? "Scoring every row with the saved model"
    : scoring
    ? "Scoring every row"
    : members.size
    ? "Learning what is ordinary"
    : "Preparing";
  const hasLosses = members.values().some(({ losses }) => losses.length > 0);
  const lines: Line[] = [
    [],
    [
      span(doing, "bold"),
      span(`${device ? ` on ${device}` : ""} · ${formatSeconds((now - start) / 1000)}`, "dim"),
      span(hasLosses ? ` · ${labelOf("curves")} shows the losses afterwards` : "", "dim"),
    ],
    [],
    ...tracked.map((
      [name, progress],
    ) => [span(fit(name, nameWidth)), ...progressLine(progress, now, barWidth)]),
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
          curves.map(([name, progress]) => (
            <Panel
              key={name}
              title={`${name} loss`}
              lines={lossCurve(progress, each, height - 1)}
              width={each}
              height={height}
            />
          ))}
      </Beside>
    </>
  );
}
