import { merging, unmerging } from "../../../review/merges.ts";
import { clamp, sum } from "../../../stats/summary.ts";
import { counted } from "../../../text/numbers.ts";
import { distanceWithin } from "../../../text/spelling.ts";
import { type Likeness, LIKENESSES } from "../../../text/variants.ts";
import { menu, prompt } from "../../core/dialog/open.ts";
import { directionOf } from "../../core/keymap.ts";
import { type BodyLayout, bodyLayout, type Size } from "../../core/layout.ts";
import type { Controls } from "../../core/screen.ts";
import {
  ask,
  cursorOf,
  moveTo,
  type Opened,
  type Ranked,
  say,
  show,
  type State,
  warn,
} from "../../core/state.ts";
import { quoted } from "../../decisions/decide.ts";
import { decide, UNDO } from "../../decisions/steps.ts";
import { WRITE } from "../../outputs/keys.ts";
import { enterCause, leaveCause } from "../../results/causes.ts";
import { someRows } from "../../results/state.ts";
import { clusterLines, ColumnDecisions, isHead, type ValueLine, type ValueList } from "./state.ts";

/** A state in which a column's values are listed. */
export type Listed = Opened & { readonly values: ValueList };

/** Variants that differ in no more than these hold the same words. */
const SAME_WORDS: readonly Likeness[] = ["case", "accents", "punctuation", "order"];
/** The commonest values among which a target is offered, and how many are. */
const TARGETS = { searched: 2000, offered: 50 };

/** How the screen shares out its lines. */
export function valuesLayout(size: Size): BodyLayout {
  return bodyLayout(size, 0.15, 3, 5);
}

/** The line under the cursor. */
export function currentValue(state: Listed): ValueLine {
  return state.values.lines[cursorOf(state, "values").at];
}

/** What is decided on the column that is listed. */
export function decisionsOf({ decisions, source, values }: Listed): ColumnDecisions {
  return new ColumnDecisions(decisions.review, source.names[values.column]);
}

/** How many different values the column has in the cleaned table. */
export function distinctAfter(state: Listed): number {
  const decided = decisionsOf(state);
  return new Set(state.values.lines.map((line) => decided.resultOf(line))).size;
}

function moveOn(state: Listed): Listed {
  const [decided, { at }] = [decisionsOf(state), cursorOf(state)];
  const next = state.values.lines.findIndex((line, place) =>
    place > at && decided.openAt(line).length > 0
  );
  return currentValue(state).cluster === undefined
    ? moveTo(state, at + 1)
    : next < 0
    ? state
    : moveTo(state, next);
}

function sizeOf(lines: readonly ValueLine[]): string {
  return `${counted(lines.length, "value")} in ${
    counted(sum(lines.map(({ count }) => count)), "row")
  }`;
}

/** Turns each of `lines` into its target, as one step. */
function turn(
  state: Listed,
  lines: readonly ValueLine[],
  targetOf: (line: ValueLine) => string,
  message: string,
  then = moveOn,
): State {
  const targets = new Map(lines.map((line) => [line.text, targetOf(line)]));
  const edits = merging(state.decisions.review, state.source.names[state.values.column], targets);
  return decide(state, edits, message, then);
}

function mergeInto(state: Listed, lines: readonly ValueLine[], to: string): State {
  const changed = lines.filter(({ text }) =>
    text !== to || decisionsOf(state).resultOf({ text, count: 0 }) !== to
  );
  if (changed.length === 0) return say(state, "No change.");
  const message = to === ""
    ? `Emptied ${sizeOf(changed)}.`
    : `Merged ${sizeOf(changed)} into ${quoted(to)}.`;
  return turn(state, changed, () => to, message);
}

function merge(state: Listed): State {
  const [line, decided] = [currentValue(state), decisionsOf(state)];
  return mergeInto(state, decided.openAt(line), decided.resultOf(line.cluster![0]));
}

function keep(state: Listed): State {
  const [line, decided] = [currentValue(state), decisionsOf(state)];
  const lines = isHead(line) && decided.openAt(line).length > 0 ? decided.openAt(line) : [line];
  return turn(state, lines, ({ text }) => text, `Kept ${sizeOf(lines)} as right.`);
}

/** The values that a new text for the line under the cursor is meant for: a head stands for its cluster. */
function meantLines(state: Listed): ValueLine[] {
  const line = currentValue(state);
  return isHead(line) ? [line, ...decisionsOf(state).openAt(line)] : [line];
}

function retype(state: Listed): State {
  const lines = meantLines(state);
  return prompt(state, {
    label: `${state.source.names[state.values.column]}: `,
    about: `Type the text for ${
      sizeOf(lines)
    }, or none to empty them. It holds for later exports too.`,
    text: decisionsOf(state).resultOf(lines[0]),
    submit: (now, to) => mergeInto(now, lines, to),
  });
}

/** Offers the column's other values as targets, the nearest spellings first. */
function chooseTarget(state: Listed): State {
  const [lines, decided] = [meantLines(state), decisionsOf(state)];
  const own = lines[0].text.toLowerCase();
  const distanceOf = ({ text }: ValueLine): number =>
    Math.min(own.length, distanceWithin(own, text.toLowerCase(), Math.min(20, own.length / 2)));
  const items = state.values.lines.filter((line) =>
    !lines.includes(line) && decided.resultOf(line) === line.text
  )
    .sort((a, b) => b.count - a.count).slice(0, TARGETS.searched)
    .map((line) => ({ line, distance: distanceOf(line) })).sort((a, b) => a.distance - b.distance)
    .slice(0, TARGETS.offered).map(({ line: { text, count } }) => ({
      label: quoted(text),
      detail: counted(count, "row"),
      pick: (now: Listed) => mergeInto(now, lines, text),
    }));
  return items.length === 0
    ? warn(state, "The column has no other value.")
    : menu(state, `Merge ${sizeOf(lines)} into`, items);
}

/** Makes the variant under the cursor the one that its cluster is to become. */
function prefer(state: Listed): State {
  const [line, { lines }] = [currentValue(state), state.values];
  if (decisionsOf(state).resultOf(line) !== line.text) {
    return warn(state, "This value is merged into another. x takes that back.");
  }
  const [head, ...variants] = line.cluster!;
  const fresh = clusterLines([
    line,
    { ...head, likeness: line.likeness },
    ...variants.filter((one) => one !== line),
  ]);
  const start = lines.indexOf(head);
  const values = { ...state.values, lines: lines.toSpliced(start, fresh.length, ...fresh) };
  return say(
    moveTo({ ...state, values }, start),
    `y merges the cluster into ${quoted(line.text)}.`,
  );
}

/** Offers to merge every cluster, with or without the variants whose words differ. */
function mergeAll(state: Listed): State {
  const decided = decisionsOf(state);
  const open = state.values.lines.filter(isHead).flatMap((head) => decided.openAt(head));
  const choices = ([["The same words", SAME_WORDS], ["All: words may differ", LIKENESSES]] as const)
    .map(([label, likenesses]) => ({
      label,
      lines: open.filter(({ likeness }) => likenesses.includes(likeness!)),
    }))
    .filter(({ lines }, at, all) => lines.length > (all[at - 1]?.lines.length ?? 0));
  if (choices.length === 0) return warn(state, "No cluster is left to merge.");
  const targetOf = ({ cluster }: ValueLine): string => decided.resultOf(cluster![0]);
  const toFirstOpen = (next: Listed): Listed =>
    moveTo(
      next,
      Math.max(0, next.values.lines.findIndex((line) => decisionsOf(next).openAt(line).length > 0)),
    );
  return menu(
    state,
    "Merge in every cluster the variants with",
    choices.map(({ label, lines }) => ({
      label,
      detail: sizeOf(lines),
      pick: (now: Listed) => turn(now, lines, targetOf, `Merged ${sizeOf(lines)}.`, toFirstOpen),
    })),
  );
}

function decidedLines(state: Listed): ValueLine[] {
  const [line, decided] = [currentValue(state), decisionsOf(state)];
  return (isHead(line) ? line.cluster! : [line]).filter((one) =>
    decided.targetOf(one) !== undefined
  );
}

function takeBack(state: Listed): State {
  const lines = decidedLines(state);
  const edits = unmerging(
    state.decisions.review,
    state.source.names[state.values.column],
    lines.map(({ text }) => text),
  );
  return decide(state, edits, `Took back the decision on ${sizeOf(lines)}.`);
}

function showRows(state: Listed & Ranked): State {
  const [{ text }, { source, values, results }] = [currentValue(state), state];
  const name = source.names[values.column];
  const rows = {
    ...someRows(`${name} is ${quoted(text)}`, values.values.get(text)!),
    columns: [name],
  };
  // Only one list of some rows is open at a time, so there is no way back to another.
  const from = results.cause === undefined ? values.from : "problems";
  return enterCause({ ...leaveCause(state), screen: "values", values: { ...values, from } }, rows);
}

const isOpen = (state: Listed): boolean =>
  decisionsOf(state).openAt(currentValue(state)).length > 0;
const isRanked = ({ results }: Listed): boolean => results !== undefined;

/** The keys of a column's values. Each decision holds for every row with the value, and in later exports. */
export const VALUES: Controls<Listed> = {
  list: ({ values: { lines }, size }) => (
    { count: lines.length, height: valuesLayout(size).list, texts: (at) => [lines[at].text] }
  ),
  bindings: [
    {
      action: "accept",
      about: "merge cluster or variant",
      hint: "merge",
      when: isOpen,
      run: merge,
    },
    {
      action: "accept",
      run: (state) => warn(state, "Nothing to merge here. M chooses a value to merge into."),
    },
    { action: "all", about: "merge every cluster", hint: "merge all", run: mergeAll },
    { action: "dismiss", about: "keep it: the value is right", hint: "keep", run: keep },
    { action: "normal", run: keep },
    { action: "edit", about: "type what it becomes", hint: "retype", run: retype },
    {
      action: "back",
      about: "go back",
      hint: "back",
      run: (state) => show(state, state.values.from),
    },
    UNDO,
    {
      action: "toggle",
      about: "make it the cluster's value",
      hint: "prefer",
      when: (state) => currentValue(state).cluster !== undefined && !isHead(currentValue(state)),
      run: prefer,
    },
    {
      action: "values",
      about: "merge it into another value",
      hint: "merge into",
      run: chooseTarget,
    },
    {
      action: "takeBack",
      about: "clear what was decided",
      hint: "take back",
      when: (state) => decidedLines(state).length > 0,
      run: takeBack,
    },
    {
      action: "sideways",
      about: "another column (h l)",
      hint: "column",
      run: (state, key) =>
        ask(state, {
          kind: "values",
          column: clamp(state.values.column + directionOf(key), 0, state.source.names.length - 1),
        }),
    },
    {
      action: "open",
      about: "the rows with the value",
      hint: "its rows",
      when: isRanked,
      run: showRows,
    },
    { ...WRITE, when: isRanked },
  ],
};
