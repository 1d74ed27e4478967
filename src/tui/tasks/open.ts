import { checkColumnNames, columnNames } from "../../pipeline/columns.ts";
import { fileFingerprint } from "../../table/fingerprint.ts";
import { profiling } from "../../table/profile.ts";
import { readingOf, readTable } from "../../table/read.ts";
import { inSlices, mapping } from "../../work.ts";
import type { Choices } from "../choices.ts";
import { type Sketch, Source } from "../source.ts";
import { type Standing, standingsOf } from "../state/columns.ts";
import { ask, noted, type Opened, show } from "../state/state.ts";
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

/** Reads a table and its verdicts, and shows its columns. Gives the clerk of those verdicts. */
export async function openTable(
  host: Host,
  launch: Launch,
  path: string,
  signal: AbortSignal,
): Promise<Clerk> {
  host.apply((state) => show(state, "reading"));
  const table = await readTable(path, { ...host.state.choices, signal });
  const choices = launch.choose(columnNames(table));
  if (choices.reference === undefined) {
    checkColumnNames({ ...choices, labels: undefined }, columnNames(table));
  }
  const source = new Source(path, table, await inSlices(profiling(table), signal));
  const sketch = ({ role }: Standing, column: number): Sketch => source.sketch(column, role);
  await inSlices(mapping(standingsOf({ source, choices }), sketch), signal);

  const verdicts = launch.verdicts ?? verdictPathOf(path);
  const clerk = new Clerk(
    host as Host<Opened>,
    new Matcher(table, await fileFingerprint(path)),
    verdicts,
  );
  const withVerdicts = await clerk.open();
  signal.throwIfAborted();
  host.apply((state) => {
    const judging = { path: verdicts, verdicts: new Map(), unsaved: new Map(), undo: [] };
    const notes = [...readingOf(table).notes, ...source.profiles.flatMap(({ note }) => note ?? [])];
    const opened = withVerdicts(
      noted(show({ ...state, source, choices, judging }, "columns"), notes),
    );
    return choices.model === undefined ? opened : ask(opened, { kind: "train" });
  });
  return clerk;
}
