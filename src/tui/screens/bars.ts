/**
 * The header, the status line and the footer, which frame every screen.
 *
 * @module
 */
import { basename } from "node:path";
import { counted, formatNumber } from "../../text/numbers.ts";
import { truncate, widthOf } from "../../text/terminal.ts";
import { type Line, lineWidth, span, spread } from "../draw/line.ts";
import type { Dialog, Prompt } from "../state/dialog.ts";
import { labelOf } from "../state/help.ts";
import { tally } from "../state/judging.ts";
import { describe } from "../state/query.ts";
import { chosenMethods } from "../state/settings.ts";
import { standingsOf } from "../state/standing.ts";
import { cursorOf, notesOf, type Opened, type ScreenName, type State } from "../state/state.ts";
import { activeBindings, EVERYWHERE } from "../state/update.ts";

const STEPS: readonly ScreenName[] = ["columns", "method", "training", "results", "row"];
const DIALOG_HINTS: Readonly<Record<Dialog["kind"], readonly (readonly [string, string])[]>> = {
  prompt: [["Enter", "accept"], ["Esc", "cancel"], ["^U", "clear"]],
  menu: [["Enter", "choose"], ["↑ ↓", "move"], ["Esc", "cancel"]],
  sheet: [["Esc", "close"], ["↑ ↓", "scroll"]],
};

function joined(parts: readonly Line[], separator: string): Line {
  return parts.flatMap((part, i) => i === 0 ? part : [span(separator, "dim"), ...part]);
}

/** The table, and which step this is. */
export function headerLine({ source, screen, size: { width }, choices }: State): Line {
  const badge = span(" oddrow ", "inverse", "bold", "accent");
  if (source === undefined) return [badge];
  const { numRows, numCols } = source.table;
  const table = [badge, span(` ${basename(source.path)}`, "bold")];
  const shape = span(`  ${counted(numRows, "row")} × ${counted(numCols, "column")}`, "dim");
  const step = (name: ScreenName): Line => {
    const title = name[0].toUpperCase() + name.slice(1);
    return [name === screen ? span(title, "bold", "accent") : span(title, "dim")];
  };
  const steps = joined(STEPS.slice(choices.model === undefined ? 0 : 3).map(step), " › ");
  const fits = (line: Line): boolean => lineWidth([...line, ...steps]) + 2 <= width;
  if (fits(table)) return spread(fits([...table, shape]) ? [...table, shape] : table, steps, width);
  return spread(table, step(screen), width);
}

function promptLine(
  { label, before, after, offered }: Prompt,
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

/** Where the user is, and what holds. */
function position(state: State): string[] {
  const { screen, source, review, choices, search } = state;
  const searching = search === "" ? [] : [`/${truncate(span(search).text, 20)}`];
  if (source !== undefined && (screen === "columns" || screen === "method")) {
    const scored = standingsOf(state as Opened).filter(({ use }) => use === "scored").length;
    return [
      `${formatNumber(scored)} of ${counted(source.names.length, "column")} scored`,
      ...choices.context?.length ? [`within ${choices.context.join(", ")}`] : [],
      `method ${chosenMethods(choices).join(", ")}`,
      ...choices.reference ? [`against ${basename(choices.reference)}`] : [],
      ...searching,
    ];
  }
  if (review === undefined || (screen !== "results" && screen !== "row")) return searching;
  const { length } = review.rows;
  return [
    `${formatNumber(Math.min(length, cursorOf(state, "results").at + 1))} of ${
      formatNumber(length)
    }`,
    ...review.reranked ? ["re-ranked"] : [],
    ...describe(review.query, source!.names),
    ...searching,
  ];
}

function standing(state: State): Line {
  const [{ judging }, notes] = [state, notesOf(state)];
  const { anomaly, normal } = tally(judging?.verdicts ?? new Map());
  return joined([
    ...notes.length > 0
      ? [[span("!", "bold", "accent"), span(` ${counted(notes.length, "note")}`)]]
      : [],
    ...anomaly > 0 ? [[span(`✗ ${counted(anomaly, "anomaly", "anomalies")}`, "odd")]] : [],
    ...normal > 0 ? [[span(`✓ ${formatNumber(normal)} normal`, "fine")]] : [],
    ...judging?.problem ? [[span(" not saved: v ", "odd", "inverse")]] : [],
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
  const right = standing(state);
  return news && lineWidth([...left, ...right]) + 2 > size.width
    ? left
    : spread(left, right, size.width);
}

/** As many of the keys that apply as there is room for. */
export function footerLine(state: State): Line {
  const hint = ([keys, word]: readonly [string, string]): Line => [
    span(keys, "bold", "accent"),
    span(` ${word}`),
  ];
  if (state.dialog !== undefined) return joined(DIALOG_HINTS[state.dialog.kind].map(hint), "  ");
  const hinted = activeBindings(state).filter(({ hint }) => hint !== undefined);
  const hintsOf = (always: boolean): Line[] =>
    hinted.filter((binding) => EVERYWHERE.includes(binding) === always)
      .map((binding) => hint([labelOf(binding), binding.hint!]));
  const always = joined(hintsOf(true), "  ");
  const own = hintsOf(false).reduce<Line>((line, next) => {
    const longer = line.length > 0 ? joined([line, next], "  ") : next;
    return lineWidth([...longer, ...always]) + 2 > state.size.width ? line : longer;
  }, []);
  return spread(own, always, state.size.width);
}
