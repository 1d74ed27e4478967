import { OddrowError } from "../../errors.ts";
import { checkColumnNames } from "../../api/columns.ts";
import { fileFingerprint } from "../../io/fingerprint.ts";
import { columnNames } from "../../io/names.ts";
import { profiling } from "../../schema/profile.ts";
import { readingOf, readTable } from "../../io/read.ts";
import { inSlices, mapping } from "../../work.ts";
import type { Choices } from "../choices.ts";
import type { Sketch } from "../sketch.ts";
import { Source } from "../source.ts";
import { type Standing, standingsOf } from "../state/standing.ts";
import { ask, noted, type Opened, show, type State } from "../state/state.ts";
import { verdictPathOf } from "../verdicts/file.ts";
import { Matcher } from "../verdicts/match.ts";
import { Clerk } from "./clerk.ts";
import type { Host } from "./host.ts";

/** What a session starts from. */
export interface Launch {
  /** The table. Without one, the user picks it. */
  readonly path?: string;
  /** The verdict file, unless it is the one beside the table. */
  readonly verdicts?: string;
  /** The choices to start from, given the names of the table's columns. */
  choose(names: readonly string[]): Choices;
}

/** Reads a table and its verdicts. Gives their clerk, and the change that shows them. */
export async function openTable(
  host: Host<Opened>,
  launch: Launch,
  path: string,
  signal: AbortSignal,
): Promise<{ clerk: Clerk; opened(state: State): State }> {
  host.apply((state) => show(state, "reading"));
  const table = await readTable(path, { ...host.state.choices, signal });
  if (table.numRows === 0) throw new OddrowError(`"${path}" has no rows.`);
  const choices = launch.choose(columnNames(table));
  // A name may be that of a column of the reference, which is read only for a scan.
  if (choices.reference === undefined) {
    checkColumnNames({ ...choices, labels: undefined }, columnNames(table));
  }
  const source = new Source(path, table, await inSlices(profiling(table), signal));
  const sketch = ({ role }: Standing, column: number): Sketch => source.sketch(column, role);
  await inSlices(mapping(standingsOf({ source, choices }), sketch), signal);

  const file = launch.verdicts ?? verdictPathOf(path);
  const clerk = new Clerk(host, new Matcher(table, await fileFingerprint(path)), file);
  const withVerdicts = await clerk.open();
  signal.throwIfAborted();

  const judging = { path: file, verdicts: new Map(), unsaved: new Map(), undo: [] };
  const notes = [...readingOf(table).notes, ...source.profiles.flatMap(({ note }) => note ?? [])];
  const opened = (state: State): State => {
    const next = withVerdicts(
      noted(show({ ...state, source, choices, judging }, "columns"), "table", notes),
    );
    return choices.model === undefined ? next : ask(next, { kind: "train" });
  };
  return { clerk, opened };
}
