/**
 * The usual slips of data entry, each as the changes that would undo it in one row.
 *
 * @module
 */
import type { Value } from "../../schema/parsed_column.ts";
import { convert } from "../../text/units.ts";
import { type Cause, causeOf } from "../contract.ts";
import { shown, shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import type { Conversion } from "./conversions.ts";
import { type ColumnFit, GAP } from "./surprise.ts";

/** One cell of a row, with its value and how surprising that is. */
export interface Cell {
  readonly fit: ColumnFit;
  readonly value: Value;
  readonly surprise: number;
}

/** A cell with the value that a repair gives it, which is a gap where the slip has lost it. */
export interface Change {
  readonly cell: Cell;
  readonly value: Value;
  /** How surprising the value is there, and the surprise that is saved by putting it there. */
  readonly surprise: number;
  readonly gain: number;
}

/** A way in which a row may have gone wrong. */
export interface Slip {
  readonly type: "swap" | "shift" | "sign" | "unit";
  readonly changes: readonly Change[];
  cause(): Cause;
  reason(change: Change, row: number): string;
}

/** A shift is followed no further once the cells that it moves fit so many nats worse. */
const HOPELESS = 8;

const nameOf = ({ fit }: Cell): string => fit.column.name;

function stated(cell: Cell, row: number): string {
  return `${nameOf(cell)} is ${shownCell(cell.fit.column, row)}`;
}

/** `cell` with a new value, in place of one whose surprise was `before`. */
function changeOf(cell: Cell, value: Value | undefined, before: number): Change | undefined {
  if (value === undefined) return undefined;
  const surprise = cell.fit.surprise(value);
  return { cell, value, surprise, gain: before - surprise };
}

/** The value of `from`, put into `to`. */
function moved(from: Cell, to: Cell): Change | undefined {
  return changeOf(to, to.fit.read(from.value), from.surprise);
}

/** Two cells that each hold the other's value. */
export function swap(a: Cell, b: Cell): Slip | undefined {
  if (a.value.key === "" || b.value.key === "" || a.value.text === b.value.text) return undefined;
  const there = moved(a, b);
  const back = there && moved(b, a);
  return back && {
    type: "swap",
    changes: [back, there],
    cause() {
      const columns = [nameOf(a), nameOf(b)].sort();
      return causeOf({
        ...{ kind: "context", columns, detail: "swap" },
        summary: `${columns.join(" and ")} are swapped`,
        evidence: "the other way round, the row is ordinary",
      });
    },
    reason: ({ cell }, row) =>
      `${stated(cell, row)} and ${stated(cell === a ? b : a, row)}, so the two look swapped`,
  };
}

/** The shift that `moves` undo. They empty the cell at one end, and overwrite that at the other. */
function shift(side: "left" | "right", moves: readonly Change[], emptied: Cell): Slip {
  const lost = { cell: emptied, value: GAP, surprise: 0, gain: 0 };
  const changes = side === "left" ? [lost, ...moves] : [...moves, lost];
  const columns = changes.map(({ cell }) => nameOf(cell));
  const span = `the cells from ${columns[0]} to ${columns.at(-1)}`;
  return {
    type: "shift",
    changes,
    cause: () =>
      causeOf({
        ...{ kind: "context", columns, detail: `shift ${side}` },
        summary: `${span} are shifted one column to the ${side}`,
        evidence: "moved back, each value is ordinary",
      }),
    reason: (change, row) =>
      `${stated(change.cell, row)}; ${span} look shifted one column to the ${side}${
        change.value.key === "" ? `, which leaves no value for ${nameOf(change.cell)}` : ""
      }`,
  };
}

/**
 * The likeliest shifts in a run of neighbouring `cells`. A value that was left out pulls the rest to
 * the left, up to a gap. One too many pushes them to the right, and the last of them off the row.
 */
export function* shifts(cells: readonly Cell[]): Iterable<Slip> {
  for (const side of ["left", "right"] as const) {
    for (let end = 1; end < cells.length; end++) {
      if (side === "left" ? cells[end].value.key !== "" : end < cells.length - 1) continue;
      const moves: Change[] = [];
      let [gain, most, start] = [0, 0, end];
      for (let at = end - 1; at >= 0 && gain > most - HOPELESS; at--) {
        const [first, second] = [cells[at], cells[at + 1]];
        const move = side === "left" ? moved(first, second) : moved(second, first);
        if (move === undefined) break;
        moves.unshift(move);
        gain += move.gain;
        // Without a gap to show it, a value or two fit their neighbour's column by chance.
        const isShown = side === "left" || first.value.key === "" || moves.length > 2;
        if (gain > most && isShown) [most, start] = [gain, at];
      }
      if (start === end) continue;
      yield shift(side, moves.slice(start - end), cells[side === "left" ? start : end]);
    }
  }
}

/** A number with the wrong sign. */
export function wrongSign(cell: Cell): Slip | undefined {
  const [{ fit: { column }, value: { number }, surprise }, name] = [cell, nameOf(cell)];
  if (column.spec.kind !== "number" || column.spec.format.clock || !number) return undefined;
  const change = changeOf(cell, numberValue(column, -number), surprise);
  return change && {
    type: "sign",
    changes: [change],
    cause: () =>
      causeOf({
        ...{ kind: "order", columns: [name], detail: "sign" },
        summary: `${name} has the wrong sign`,
        evidence: "with the other sign, the row is ordinary",
      }),
    reason: ({ value }, row) =>
      `${stated(cell, row)}, which looks like ${shown(column, value.text)} with the wrong sign`,
  };
}

/** A number in another unit than its column's. */
export function wrongUnit(cell: Cell, { from, to }: Conversion): Slip | undefined {
  const [{ fit: { column }, value: { number }, surprise }, name] = [cell, nameOf(cell)];
  const converted = numberValue(column, convert(number, from.symbol, to.symbol), column.decimals);
  const change = changeOf(cell, converted, surprise);
  return change && {
    type: "unit",
    changes: [change],
    cause: () =>
      causeOf({
        ...{ kind: "range", columns: [name], detail: from.symbol },
        summary: `${name} is in ${from.name}, not ${to.name}`,
        evidence: "converted, each value is ordinary",
      }),
    reason: ({ value }, row) =>
      `${stated(cell, row)}, which looks like ${from.name}; in ${to.name} it is ${value.text}`,
  };
}
