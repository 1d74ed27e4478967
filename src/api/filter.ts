import { type TableInput, toTable } from "../io/rows.ts";
import { compileCondition } from "../rules/expression/compile.ts";
import { columnsIn, parseExpression } from "../rules/expression/parse.ts";
import { columnNames } from "../io/names.ts";
import { ParsedTable } from "../schema/parsed_table.ts";
import { profileTable } from "../schema/profile.ts";
import type { ColumnOptions } from "../pipeline/options.ts";
import { type ProfiledSpec, profiledSpec } from "../schema/spec.ts";
import { checkOptionNames } from "../text/option_names.ts";

/**
 * Turns an expression, in the language of the `rules` option, into a test of a table's rows. A row
 * passes if the expression is true of it, and not if a missing cell leaves that unknown.
 *
 * ```ts
 * import { rowFilter } from "@oddrow/oddrow";
 *
 * const rides = [{ km: 0, fare: 65 }, { km: 3.5, fare: 12 }];
 * const passes = rowFilter(rides, "km == 0 and fare > 0");
 * console.log(rides.filter((_, row) => passes(row)));
 * ```
 *
 * @throws {UsageError} With the place of a syntax error, an unknown column or a clash of types.
 */
export function rowFilter(
  table: TableInput,
  expression: string,
  options: Pick<ColumnOptions, "roles"> = {},
): (row: number) => boolean {
  checkOptionNames(options);
  const whole = toTable(table);
  const names = columnNames(whole);
  const wanted = new Set(columnsIn(parseExpression(expression)).map(({ name }) => name));
  const specs = names.map((name): ProfiledSpec => {
    if (!wanted.has(name)) return { name, kind: "label", role: "ignored", format: {} };
    const role = options.roles?.[name];
    return profiledSpec(profileTable(whole.select([name]), role && { roles: { [name]: role } })[0]);
  });
  const condition = compileCondition(expression, new ParsedTable(whole, specs));
  return (row) => condition(row) === true;
}
