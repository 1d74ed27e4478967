/**
 * The header, the status line and the footer, which frame every screen.
 *
 * @module
 */
import { basename } from "node:path";
import { type DistinctChange, openCellsOf } from "../review/changes.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { truncate, widthOf } from "../text/terminal.ts";
import type { Dialog, Prompt } from "./core/dialog/types.ts";
import { labelOf } from "./core/keymap.ts";
import {
  cursorOf,
  notesOf,
  type Opened,
  type Ranked,
  type ScreenName,
  type State,
} from "./core/state.ts";
import { tally } from "./decisions/state.ts";
import { type Line, lineWidth, span, spread } from "./draw/line.ts";
import { isOpenCause } from "./results/causes.ts";
import { describe } from "./results/query.ts";
import { statusesOf } from "./screens/columns/status.ts";
import { setsOf } from "./screens/duplicates/keys.ts";
import { chosenMethods } from "./screens/method/settings.ts";
import { decisionsOf, distinctAfter, type Listed } from "./screens/values/keys.ts";
import { isHead } from "./screens/values/state.ts";
import { activeBindings, EVERYWHERE } from "./update.ts";

const STEPS: readonly ScreenName[] = ["columns", "method", "problems", "rows", "row"];
/** These stand in the place of the rows while they are shown. */
const SIDE_STEPS: readonly ScreenName[] = ["changes", "duplicates", "values"];
const DIALOG_HINTS: Readonly<
  Record<Dialog<State>["kind"], readonly (readonly [string, string])[]>
> = {
  prompt: [["Enter", "accept"], ["Esc", "cancel"], ["^U", "clear"]],
  menu: [["Enter", "choose"], ["↑ ↓", "move"], ["Esc", "cancel"]],
  page: [["Esc", "close"], ["↑ ↓", "scroll"]],
};

function separated(parts: readonly Line[], separator: string): Line {
  return parts.flatMap((part, i) => i === 0 ? part : [span(separator, "dim"), ...part]);
}

/** The table, and which step this is. */
export function headerLine({ source, screen, size: { width }, choices }: State): Line {
  const badge = span(" oddrow ", "inverse", "bold", "accent");
  if (source === undefined) return [badge];
  const { numRows, numCols } = source.table;
  const table = [
    badge,
    span(` ${[basename(source.path), source.sheet ?? []].flat().join(" · ")}`, "bold"),
  ];
  const shape = span(`  ${counted(numRows, "row")} × ${counted(numCols, "column")}`, "dim");
  const step = (name: ScreenName): Line => {
    const title = name[0].toUpperCase() + name.slice(1);
    return [name === screen ? span(title, "bold", "accent") : span(title, "dim")];
  };
  const names = STEPS.slice(choices.model === undefined ? 0 : 2);
  const steps = separated(
    (SIDE_STEPS.includes(screen) ? [...names.slice(0, -2), screen] : names).map(step),
    " › ",
  );
  const fits = (line: Line): boolean => lineWidth([...line, ...steps]) + 2 <= width;
  if (fits(table)) return spread(fits([...table, shape]) ? [...table, shape] : table, steps, width);
  return spread(table, step(screen), width);
}

function promptLine(
  { label, before, after, offered }: Prompt<State>,
  { message, busy, size }: State,
): Line {
  const [caret = " ", ...rest] = after;
  const shown = [...span(before).text];
  while (shown.length > 0 && widthOf(label + shown.join("")) > size.width - 2) shown.shift();
  return [
    span(label, "bold", "accent"),
    span(shown.join(""), offered && "underline"),
    span(caret, "inverse"),
    span(rest.join("")),
    busy ? span(`  ${busy}…`, "dim") : span(`  ${message?.text ?? ""}`, "odd"),
  ];
}

function choicesInWords(state: Opened): string[] {
  const { source, choices } = state;
  const scored = statusesOf(state).filter(({ use }) => use === "scored").length;
  return [
    `${formatNumber(scored)} of ${counted(source.names.length, "column")} scored`,
    ...choices.context?.length ? [`within ${choices.context.join(", ")}`] : [],
    `method ${chosenMethods(choices).join(", ")}`,
    ...choices.reference ? [`against ${basename(choices.reference)}`] : [],
  ];
}

function problemsInWords(state: Ranked): string[] {
  const { causes } = state.results;
  const open = causes.filter((cause) => isOpenCause(state, cause)).length;
  return [
    `${formatNumber(cursorOf(state).at + 1)} of ${counted(causes.length, "problem")}`,
    ...open === causes.length
      ? []
      : [open === 0 ? "all decided: w writes the cleaned table" : `${formatNumber(open)} to go`],
  ];
}

/** The cursor's place among some `items` that hold cells, and how many of them need a decision. */
function itemsInWords(
  state: Ranked,
  items: readonly Pick<DistinctChange, "cells">[],
  noun: string,
): string[] {
  const open = items.filter((item) => openCellsOf(state.decisions.review, item).length > 0).length;
  return [
    `${formatNumber(cursorOf(state).at + 1)} of ${counted(items.length, noun)}`,
    ...open === items.length ? [] : [open === 0 ? "all decided" : `${formatNumber(open)} to go`],
  ];
}

function valuesInWords(state: Listed): string[] {
  const [{ lines }, after, decided] = [state.values, distinctAfter(state), decisionsOf(state)];
  const open = lines.filter((line) => isHead(line) && decided.openAt(line).length > 0).length;
  return [
    counted(lines.length, "value") + (after < lines.length ? ` → ${formatNumber(after)}` : ""),
    ...open > 0 ? [`${counted(open, "cluster")} to go`] : [],
  ];
}

function rowsInWords(state: Ranked): string[] {
  const { rows: { length }, reranked, query, cause, hidden } = state.results;
  const place = Math.min(length, cursorOf(state, "rows").at + 1);
  return [
    `${formatNumber(place)} of ${formatNumber(length)}`,
    ...cause ? [cause.summary] : reranked ? ["re-ranked"] : [],
    ...describe(query, state.source.names),
    ...hidden.length > 0 ? [`${hidden.length} hidden`] : [],
  ];
}

/** Where the user is, and what holds. */
function position(state: State): string[] {
  const { screen, search } = state;
  return [
    ...screen === "columns" || screen === "method" ? choicesInWords(state as Opened) : [],
    ...screen === "problems" ? problemsInWords(state as Ranked) : [],
    ...screen === "changes" ? itemsInWords(state as Ranked, state.results!.changes!, "change") : [],
    ...screen === "duplicates" ? itemsInWords(state as Ranked, setsOf(state as Ranked), "set") : [],
    ...screen === "values" ? valuesInWords(state as Listed) : [],
    ...screen === "rows" || screen === "row" ? rowsInWords(state as Ranked) : [],
    ...search === "" ? [] : [`/${truncate(span(search).text, 20)}`],
  ];
}

/** The counts of notes and decisions: with their words, or if not `long` by their marks alone. */
function counts(state: State, long: boolean): Line {
  const [{ decisions }, notes] = [state, notesOf(state).length];
  const { anomaly = 0, normal = 0, unsure = 0, corrected = 0 } = decisions
    ? tally(decisions.review, state.source!.table)
    : {};
  const parts = [
    ["!", notes, notes === 1 ? "note" : "notes", "accent"],
    ["✎", corrected, "corrected", "fine"],
    ["✗", anomaly, anomaly === 1 ? "anomaly" : "anomalies", "odd"],
    ["✓", normal, "normal", "fine"],
    ["?", unsure, "unsure", "accent"],
  ] as const;
  return separated([
    ...parts.filter(([, count]) => count > 0).map((
      [mark, count, word, tone],
    ) => [span(`${mark} ${formatNumber(count)}${long ? ` ${word}` : ""}`, tone)]),
    ...decisions?.error ? [[span(" not saved: w ", "odd", "inverse")]] : [],
  ], "  ");
}

/** What is being typed, or else the latest news, beside the count of verdicts. */
export function statusLine(state: State): Line {
  const { dialog, message, busy, screen, size } = state;
  if (dialog?.kind === "prompt") return promptLine(dialog, state);
  if (message?.warning) return [span(message.text, "odd")];
  const working = busy !== undefined && screen !== "training" && screen !== "reading";
  const news = working ? `${busy}…` : message?.text;
  const left = news ? [span(news, "accent")] : [span(position(state).join(" · "))];
  const fits = (right: Line): boolean => lineWidth([...left, ...right]) + 2 <= size.width;
  const right = [counts(state, true)].find(fits) ?? counts(state, false);
  return news && !fits(right) ? left : spread(left, right, size.width);
}

/** As many of the keys that apply as there is room for. */
export function footerLine(state: State): Line {
  const hint = ([keys, word]: readonly [string, string]): Line => [
    span(keys, "bold", "accent"),
    span(` ${word}`),
  ];
  if (state.dialog !== undefined) return separated(DIALOG_HINTS[state.dialog.kind].map(hint), "  ");
  const hinted = activeBindings(state).filter(({ hint }) => hint !== undefined);
  const hintsOf = (always: boolean): Line[] =>
    hinted.filter((binding) => EVERYWHERE.includes(binding) === always)
      .map((binding) => hint([labelOf(binding.action), binding.hint!]));
  const always = separated(hintsOf(true), "  ");
  const own = hintsOf(false).reduce<Line>((line, next) => {
    const longer = line.length > 0 ? separated([line, next], "  ") : next;
    return lineWidth([...longer, ...always]) + 2 > state.size.width ? line : longer;
  }, []);
  return spread(own, always, state.size.width);
}
