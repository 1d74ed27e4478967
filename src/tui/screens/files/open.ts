import { createHash } from "node:crypto";
import { checkColumnNames } from "../../../api/column_names.ts";
import { OddrowError } from "../../../errors.ts";
import { locate, tableIn } from "../../../io/location.ts";
import { columnNames } from "../../../io/names.ts";
import { listTables, readingOf, readTable } from "../../../io/read.ts";
import { verdictPathOf } from "../../../review/verdicts/format.ts";
import { VerdictFile } from "../../../review/verdicts/verdict_file.ts";
import { profiling } from "../../../schema/profile.ts";
import { inSlices, mapping } from "../../../work.ts";
import type { Host } from "../../core/host.ts";
import { ask, initialState, noted, type Opened, say, show, type State } from "../../core/state.ts";
import { VerdictSaver } from "../../decisions/saver.ts";
import { noDecisions } from "../../decisions/state.ts";
import {
  continues,
  loadEarlier,
  loadSaved,
  savedBeside,
  type SavedReview,
} from "../../resume/saved_review.ts";
import { type Choices, readChoices } from "../../table/choices.ts";
import { Source } from "../../table/source.ts";
import { sheetMenu } from "../columns/keys.ts";
import { statusesOf } from "../columns/status.ts";
import { type Folder, listDatabase } from "./state.ts";

/** What a session starts from. */
export interface Launch {
  /** The table. Without one, the user picks it. */
  readonly path?: string;
  /** The verdict file, unless it is the one beside the table. */
  readonly verdicts?: string;
  /** An earlier export, or its verdict file, whose review is to be carried over. */
  readonly continue?: string;
  /** The choices to start from, given the names of the table's columns. */
  choose(names: readonly string[]): Choices;
}

/** A table that has been read. */
export interface OpenedTable {
  readonly names: readonly string[];
  readonly saver: VerdictSaver;
  /** The change that shows it, and goes on with its saved review if it has one. */
  show(state: State): State;
}

async function readSource(path: string, choices: Choices, signal: AbortSignal): Promise<Source> {
  const table = await readTable(path, { ...choices, signal });
  if (table.numRows === 0) throw new OddrowError(`"${path}" has no rows.`);
  return new Source(path, table, await inSlices(profiling(table), signal));
}

/** Keeps the verdicts on the rows of one query apart from those on another's. */
function nameOfQuery(query?: string): string | undefined {
  return query && `query-${createHash("sha256").update(query).digest("hex").slice(0, 8)}`;
}

/** What comes after the columns are shown: a saved review, a saved model, or a question. */
function firstStep(state: Opened, saved: SavedReview | undefined, isSheetChosen: boolean): State {
  if (saved !== undefined) return ask(state, { kind: "resume", saved });
  if (state.choices.model !== undefined) return ask(state, { kind: "scan" });
  if (state.source.sheets.length > 1 && !isSheetChosen && !state.dialog) return sheetMenu(state);
  const [latest] = state.earlier ?? [];
  return latest ? say(state, `P carries over the review of ${latest.table}.`) : state;
}

/** The tables of a database to choose from, unless a table or a query is named already. */
export async function tablesToOffer(path: string, launch: Launch): Promise<Folder | undefined> {
  const { table, query } = launch.choose([]);
  if ((table ?? query ?? locate(path).table) !== undefined) return undefined;
  const listed = await listDatabase(path);
  return listed.entries.length > 1 ? listed : undefined;
}

/** Reads a table, its verdicts and its saved review. */
export async function openTable(
  host: Host<Opened>,
  launch: Launch,
  { path: given, sheet = launch.choose([]).sheet }: { path: string; sheet?: string | number },
  signal: AbortSignal,
): Promise<OpenedTable> {
  host.apply((state) => show(state, "reading"));
  const { table: named, query } = launch.choose([]);
  const isDatabase = named !== undefined && (await listTables(given)).length > 0;
  const path = isDatabase && locate(given).table === undefined ? tableIn(given, named) : given;
  // The table is read as it was last time, unless the flags say otherwise.
  const last = await loadSaved(launch.verdicts ?? verdictPathOf(path));
  const asBefore = last && continues(last, launch.choose(last.columns)) ? last.choices : {};
  const reading = { ...readChoices(asBefore), ...readChoices({ ...launch.choose([]), sheet }) };
  const source = await readSource(path, reading, signal);
  const { table, names, profiles } = source;
  const choices = { ...launch.choose(names), ...reading };
  // A name may be that of a column of the reference, which is read only for a scan.
  if (choices.reference === undefined) {
    checkColumnNames({ ...choices, labels: undefined }, columnNames(table));
  }
  const statuses = statusesOf({ source, choices });
  await inSlices(mapping(statuses, ({ role }, at) => source.columnSample(at, role)), signal);

  const verdicts = launch.verdicts ?? verdictPathOf(path, source.sheet ?? nameOfQuery(query));
  const id = statuses.find(({ use }) => use === "id")?.name;
  const file = await VerdictFile.open(verdicts, table, { source: path, id });
  const saver = new VerdictSaver(host, file);
  const withVerdicts = await saver.open();
  const own = await loadSaved(verdicts);
  const carried = launch.continue === undefined
    ? undefined
    : await loadEarlier(launch.continue, source.sheet, names);
  const earlier = own === undefined ? await savedBeside(verdicts, names) : [];
  signal.throwIfAborted();

  const isOwnDue = own !== undefined && continues(own, choices) &&
    own.columns.every((name) => names.includes(name)) &&
    (carried === undefined || own.news !== undefined && own.fingerprint === file.tableFingerprint);
  const decisions = noDecisions(verdicts, file.tableFingerprint);
  const notes = [...readingOf(table).notes, ...profiles.flatMap(({ note }) => note ?? [])];
  return {
    names,
    saver,
    show: ({ size, folder, busy, written }) => {
      const fresh = { ...initialState(size, choices), folder, busy, written };
      const opened = noted(
        show({ ...fresh, source, decisions, earlier }, "columns"),
        "table",
        notes,
      );
      return firstStep(withVerdicts(opened), isOwnDue ? own : carried, sheet !== undefined);
    },
  };
}
