import { valuesOf } from "../../../review/column_values.ts";
import { formatNumber } from "../../../text/numbers.ts";
import { inSlices, type Work } from "../../../work.ts";
import type { Host } from "../../core/host.ts";
import type { Binding } from "../../core/screen.ts";
import { ask, type Opened, say, show, warn } from "../../core/state.ts";
import { linesOf, MOST_CLUSTERED, type ValueList } from "./state.ts";

/** Reads a column's values, and gives the change that lists them. */
export function* valuesShown(
  { source, results, choices, screen, values: before }: Opened,
  column: number,
): Work<(state: Opened) => Opened> {
  const name = source.names[column];
  const values = yield* valuesOf(source.table, name);
  const role = results?.roles[column] ?? choices.roles?.[name] ?? source.profiles[column].role;
  const clustered = role !== "number" && role !== "datetime";
  const lines = linesOf(values, clustered);
  const from = screen === "values" ? before!.from : screen as ValueList["from"];
  return (state) => {
    const cursors = { ...state.cursors, values: undefined };
    const shown = show({ ...state, cursors, values: { column, values, lines, from } }, "values");
    const isPart = clustered && values.size > MOST_CLUSTERED;
    return isPart
      ? say(shown, `Only the ${formatNumber(MOST_CLUSTERED)} commonest values are clustered.`)
      : shown;
  };
}

/** Lists a column's values. */
export async function showValues(
  host: Host<Opened>,
  column: number,
  signal: AbortSignal,
): Promise<void> {
  const change = await inSlices(valuesShown(host.state, column), signal);
  if (!signal.aborted) host.apply(change);
}

/** The key that lists the values of a column, which `columnOf` gives. */
export function valuesBinding<S extends Opened>(columnOf: (state: S) => number): Binding<S> {
  return {
    action: "values",
    about: "a column's values, to merge",
    hint: "values",
    run: (state) => {
      const column = columnOf(state);
      return column < 0
        ? warn(state, "No one column is meant here.")
        : ask(state, { kind: "values", column });
    },
  };
}
