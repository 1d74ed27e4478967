import type { Explanation } from "../../explain/explain_row.ts";
import type { Ranking } from "../../api/ranking.ts";
import { countBelow, sum } from "../../stats/summary.ts";
import { findColumns } from "../../schema/read_frame.ts";
import type { Role } from "../../io/options.ts";
import { type Axis, axisOf } from "../draw/axis.ts";
import type { Choices } from "../choices.ts";
import type { Source } from "../source.ts";
import type { Query } from "./query.ts";
import { cursorOf, moveTo, type Opened, type Ranked, say, show } from "./state.ts";

/** A ranking, and how the user is looking at it. Rows and columns are those of the table. */
export interface Review {
  readonly ranking: Ranking;
  /** The choices that gave it. */
  readonly choices: Choices;
  /** By name, where each column that the model reads is in the table. */
  readonly places: ReadonlyMap<string, number>;
  /** By column, how the model reads it. */
  readonly roles: readonly Role[];
  /** The column that names each row, or -1 for the row's number. */
  readonly id: number;
  readonly ascending: Float64Array;
  readonly axis: Axis;
  /** The rows that the ranking's own rule flags. */
  readonly ruled: number;
  /** By column of the model, the rows that it is blamed for. */
  readonly blames: Uint32Array;
  /** The least score that is flagged, once the user has moved it. */
  readonly threshold?: number;
  /** After a re-ranking, all rows in their new order, and by row its new rank. */
  readonly reranked?: { readonly order: Uint32Array; readonly ranks: Uint32Array };
  readonly query: Query;
  /** The rows that `query` lets through, in its order. */
  readonly rows: Uint32Array;
  /** The column under the cursor. */
  readonly column: number;
  /** How many columns are scrolled out of view to the left; -1 until that is first settled. */
  readonly left: number;
  /** Whether the cursor goes to each row's suspect cell. */
  readonly follows: boolean;
  /** What the row screen has room for. */
  readonly pane: "both" | "cells" | "charts";
  /** The row that the row screen last showed. */
  readonly opened?: number;
  /** By row, the latest few. */
  readonly explanations: ReadonlyMap<number, Explanation>;
}

/** A review of a fresh ranking. */
export function reviewOf(ranking: Ranking, source: Source, choices: Choices): Review {
  const { order, scores, flags, blamed, model } = ranking;
  const used = model.columns.filter(({ used }) => used);
  const found = findColumns(used.map(({ name }) => name), source.names);
  const roles = source.profiles.map(({ role }) => role);
  used.forEach(({ role }, i) => roles[found[i]] = role);
  const [ascending, blames] = [
    new Float64Array(order.length),
    new Uint32Array(model.columns.length),
  ];
  for (let row = 0; row < order.length; row++) {
    ascending[order.length - 1 - row] = scores[order[row]];
    blames[blamed[row]]++;
  }
  return {
    ranking,
    choices,
    places: new Map(used.map(({ name }, i) => [name, found[i]])),
    roles,
    id: model.id === null ? -1 : source.names.indexOf(model.id),
    ascending,
    axis: axisOf(ascending),
    ruled: sum(flags),
    blames,
    query: {},
    rows: order,
    column: 0,
    left: -1,
    follows: true,
    pane: "both",
    explanations: new Map(),
  };
}

/** The first place from `start` in the list whose row has no verdict, or -1. */
export function firstUnreviewed({ review: { rows }, judging }: Ranked, start = 0): number {
  for (let at = start; at < rows.length; at++) if (!judging.verdicts.has(rows[at])) return at;
  return -1;
}

/** Shows a review, from where the verdicts so far leave off. */
export function reviewing(state: Opened, review: Review): Ranked {
  const shown = show(
    { ...state, review, cursors: { ...state.cursors, results: undefined } },
    "results",
  );
  const at = firstUnreviewed(shown);
  return at > 0 ? say(moveTo(shown, at), "Resumed at the first row without a verdict.") : shown;
}

/** The row under the cursor, unless the list is empty. */
export function currentRow(state: Ranked): number | undefined {
  return state.review.rows[cursorOf(state, "results").at];
}

/** `state` with some of its review changed. */
export function adjust(state: Ranked, change: Partial<Review>): Ranked {
  return { ...state, review: { ...state.review, ...change } };
}

/** Whether a row is flagged, by the user's threshold or else by the ranking's rule. */
export function isFlagged({ ranking, threshold }: Review, row: number): boolean {
  return threshold === undefined ? ranking.flags[row] === 1 : ranking.scores[row] >= threshold;
}

/** How many rows are flagged. */
export function flaggedCount({ ascending, ruled, threshold }: Review): number {
  return threshold === undefined ? ruled : ascending.length - countBelow(ascending, threshold);
}

/** The column most to blame for a row. */
export function blamedColumn({ ranking: { model, blamed }, places }: Review, row: number): number {
  return places.get(model.columns[blamed[row]].name)!;
}

/** A row's rank in the order that holds now. */
export function rankOf({ ranking, reranked }: Review, row: number): number {
  return reranked?.ranks[row] ?? ranking.at(row).rank;
}

/** A row as a message names it: by its ID if it has one, and by its number. */
export function rowName({ source, review: { id } }: Ranked, row: number): string {
  const name = id < 0 ? "" : source.text(row, id).slice(0, 40).trim();
  return name === "" || name === `${row + 1}` ? `row ${row + 1}` : `${name} (row ${row + 1})`;
}
