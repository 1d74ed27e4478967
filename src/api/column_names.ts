import { UsageError } from "../errors.ts";
import { quoteSome } from "../io/names.ts";
import { refusal } from "../pipeline/learn/columns.ts";
import type { LearnOptions, RunOptions } from "../pipeline/options.ts";
import { looseName } from "../schema/find_columns.ts";
import { suggest } from "../text/nearest.ts";

/** Refuses any column that `options` name and that is not among `names`. */
export function checkColumnNames(options: LearnOptions, names: readonly string[]): void {
  const { columns = [], exclude = [], context = [], id = [], labelColumn = [], time = [], roles } =
    options;
  for (const [option, list] of Object.entries({ columns, exclude, context })) {
    if (Array.isArray(list)) continue;
    throw new UsageError(`Cannot use ${JSON.stringify(list)} as ${option}: it takes an array.`);
  }
  for (
    const name of [columns, exclude, context, id, labelColumn, time, Object.keys(roles ?? {})]
      .flat()
  ) {
    if (names.includes(name)) continue;
    throw new UsageError(`There is no column "${name}". ${suggest(name, names)}`);
  }
  const clash = context.find((name) => exclude.includes(name) || name === id);
  if (clash !== undefined) {
    throw new UsageError(`Cannot use "${clash}" as context and leave it out as well.`);
  }
  if (typeof time === "string" && [...exclude, ...context, id].includes(time)) {
    throw new UsageError(`Cannot use "${time}" as the time, and as context or left out as well.`);
  }
}

/** Refuses a column that is to be read but that the reference lacks, and notes any other. */
export function checkReference(
  options: LearnOptions & RunOptions,
  names: readonly string[],
  referenceNames: readonly string[],
): void {
  const { columns = [], context = [], time = [], id, onNote } = options;
  const known = new Set(referenceNames.map(looseName));
  const asked = [columns, context, time].flat().find((name) => !referenceNames.includes(name));
  if (asked !== undefined) {
    throw new UsageError(
      `The reference has no column "${asked}". ${suggest(asked, referenceNames)}`,
    );
  }
  const unlearnt = names.filter((name) =>
    !known.has(looseName(name)) && name !== id && refusal(name, options) === undefined
  );
  if (unlearnt.length > 0) onNote?.(`Not in the reference, so not scored: ${quoteSome(unlearnt)}.`);
}
