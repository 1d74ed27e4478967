import type { Encoded } from "../../encode/encoded.ts";
import { OddrowError, UsageError } from "../../errors.ts";
import { range } from "../../stats/summary.ts";

/** The classes of some training rows. */
export interface Classes {
  /** For each class, its rows. */
  readonly members: readonly Uint32Array[];
  /** The inputs to classify by: all but those of the class columns. */
  readonly inputs: Uint32Array;
}

/** A rarer class is too small to learn, and may be a slip. A short table's classes need fewer. */
const LEAST_ROWS = { count: 5, share: 0.02 };

/**
 * Sorts rows by the levels of their context columns.
 *
 * @throws {OddrowError} If that gives fewer than two classes, or leaves nothing to tell them by.
 */
export function classesOf({ rows, fields, cells }: Encoded): Classes {
  const named = [...fields.keys()].filter((at) => fields[at].context && fields[at].levels > 0);
  if (named.length === 0) {
    throw new UsageError(
      "The wood method needs a category column that gives each normal row its class. " +
        "Name it with --context, or use a method that needs none, such as auto.",
    );
  }
  const name = named.map((field) => `"${fields[field].name}"`).join(" and ");
  const inputs = Uint32Array.from(
    fields.flatMap(({ context, start, width }) =>
      context ? [] : [...range(width)].map((i) => start + i)
    ),
  );
  if (inputs.length === 0) {
    throw new OddrowError(`The wood method needs columns besides ${name}, to tell its classes by.`);
  }
  const byClass = Map.groupBy(
    range(rows),
    (row) => named.map((field) => cells.values[row * fields.length + field]).join(),
  );
  const least = Math.min(LEAST_ROWS.count, Math.ceil(rows * LEAST_ROWS.share));
  const members = [...byClass.values()].filter(({ length }) => length >= least);
  if (members.length < 2) {
    throw new OddrowError(
      `The wood method needs at least 2 classes of ${least} or more rows, and ${name} has ` +
        `${members.length}. Name another column with --context, or use --method flow.`,
    );
  }
  return { members: members.map((own) => Uint32Array.from(own)), inputs };
}
