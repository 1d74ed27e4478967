/** @jsxImportSource react */
import type { ReactNode } from "react";
import { type DistinctChange, openCellsOf } from "../../../review/changes.ts";
import { correctionOf, outcomeOf } from "../../../review/review.ts";
import { formatConfidence, formatNumber } from "../../../text/numbers.ts";
import { ListView, Panel } from "../../core/parts.tsx";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { ARROW, besideOther, pairLines } from "../../draw/difference.ts";
import { fit, fitLine, fitName, type Line, type Span, span, widest } from "../../draw/line.ts";
import { sentenceLines } from "../../draw/sentence.ts";
import { currentCause } from "../../results/causes.ts";
import { changesLayout, currentChange } from "./keys.ts";

const STATUS_WIDTH = "10,000 left".length;
/** The changes that set the widths of the list's columns. */
const MEASURED = 500;

const OUTCOMES = {
  corrected: span("✎ corrected", "fine"),
  right: span("✓ kept", "fine"),
  rejected: span("✗ rejected", "odd"),
  unsure: span("? unsure", "accent"),
};

/** What is left to do about a change, or what was done. */
function statusOf({ decisions: { review } }: Ranked, change: DistinctChange): Span {
  const { cells, isGuess } = change;
  if (cells.length === 0) return span("no doubt", "dim");
  const open = openCellsOf(review, change).length;
  if (open === cells.length) return span(isGuess ? "guess" : "", "accent");
  if (open > 0) return span(`${formatNumber(open)} left`, "accent");
  const [outcome, other] = new Set(cells.map((cell) => outcomeOf(review, cell)));
  return other === undefined && outcome !== "open" ? OUTCOMES[outcome] : span("✓ done", "fine");
}

/** What a change's cells become: what was typed for all of them, or else what is offered. */
function targetOf(
  { decisions: { review } }: Ranked,
  { cells, from, to }: DistinctChange,
): string | null {
  const [decided, ...others] = new Set(cells.map((cell) => correctionOf(review, cell)?.to));
  return others.length > 0 || decided === from ? to : decided ?? to;
}

/** A problem's distinct changes, and below them the one under the cursor in full. */
export function ChangesView({ state }: { state: Ranked }): ReactNode {
  const [changes, { width }, { list, panel }] = [
    state.results.changes!,
    state.size,
    changesLayout(state.size),
  ];
  const measured = changes.slice(0, MEASURED);
  const count = widest(["rows", ...changes.map(({ cells }) => formatNumber(cells.length))]);
  const name = changes.every(({ column }) => column === changes[0].column)
    ? 0
    : widest(measured.map(({ column }) => column), width >> 3) + 2;
  const room = width - count - name - STATUS_WIDTH - ARROW.length - 11;
  const [fromNeeds, toNeeds] = [
    measured.map(({ from }) => from),
    measured.map(({ to }) => to ?? ""),
  ]
    .map((texts) => widest(["value", ...texts], room));
  const left = Math.min(fromNeeds, Math.max(room >> 1, room - Math.max(toNeeds, 12)));

  const lineAt = (at: number): Line => {
    const { column, from, isGuess, confidence, cells } = changes[at];
    const [to, status] = [targetOf(state, changes[at]), statusOf(state, changes[at])];
    const isKept = status === OUTCOMES.right;
    const tone = isKept
      ? "dim"
      : status === OUTCOMES.corrected
      ? "corrected"
      : isGuess
      ? "accent"
      : "fine";
    return [
      span(` ${fit(formatNumber(cells.length), count, "right")}  `),
      span(`${fit(formatConfidence(confidence), 4, "right")}  `, "dim"),
      span(name > 0 ? `${fitName(column, name - 2)}  ` : "", "dim"),
      ...fitLine(besideOther(from, to ?? "", left), left),
      ...fitLine(
        to === null ? [] : [span(ARROW, "dim"), ...besideOther(to, from, room - left, tone)],
        room - left + ARROW.length,
      ),
      span("  "),
      status,
    ];
  };
  const headings = ` ${fit("rows", count, "right")}  sure  ${fit("column", name)}${
    fit("value", left)
  }   becomes`;

  const change = currentChange(state);
  const reason = sentenceLines(change.cells[0]?.reason ?? "", width, Math.min(3, panel - 3));
  const pair = pairLines(change.from, targetOf(state, change), width, panel - 1 - reason.length);
  return (
    <>
      <ListView
        headings={[span(headings, "bold")]}
        cursor={cursorOf(state)}
        count={changes.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      <Panel
        title={currentCause(state).summary}
        lines={[...pair, ...reason]}
        width={width}
        height={panel}
      />
    </>
  );
}
