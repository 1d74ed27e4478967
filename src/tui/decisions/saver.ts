import { basename, resolve } from "node:path";
import { OddrowError } from "../../errors.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import { applyEdits, type Review, type ReviewEdit, valueEdits } from "../../review/review.ts";
import { type StoredReview, VerdictFile } from "../../review/verdicts/verdict_file.ts";
import { page, prose } from "../core/dialog/open.ts";
import type { Host } from "../core/host.ts";
import { ask, noted, type Opened, say, warn } from "../core/state.ts";
import { inputsOf, typedPath } from "../table/paths.ts";
import { askForFile, mismatchNotes, unsavedEdits } from "./file.ts";
import type { Decisions, Step } from "./state.ts";

function isWritable(path: string): boolean {
  try {
    checkWritable(path);
    return true;
  } catch {
    return false;
  }
}

/** Where verdicts could go if not to `path`. It is the same each time, so that work resumes. */
function fallbackFor(path: string): string {
  const name = basename(path);
  const paths = [name, typedPath(`~/${name}`), name.replace(/(\.csv)?$/, ".2.csv")];
  return paths.find((other) => resolve(other) !== resolve(path) && isWritable(other)) ?? path;
}

function withDecisions(state: Opened, change: Partial<Decisions>): Opened {
  return { ...state, decisions: { ...state.decisions, ...change } };
}

/** Notes what keeps verdicts from being saved, and asks for another file the first time. */
function failed(state: Opened, error: unknown): Opened {
  if (!(error instanceof OddrowError)) throw error;
  const next = withDecisions(state, { error: error.message });
  const isKnown = state.decisions.error !== undefined;
  return isKnown ? next : askForFile(next, fallbackFor(state.decisions.path));
}

/** Takes in what the file holds now that `steps` have reached it. Later steps still wait. */
export function saved(state: Opened, steps: readonly Step[], inFile: Review): Opened {
  const unsaved = state.decisions.unsaved.filter((step) => !steps.includes(step));
  const edits = unsavedEdits({ ...state.decisions, unsaved });
  const review = edits.length === 0 ? inFile : applyEdits(inFile, edits).review;
  return withDecisions(state, { review, unsaved, error: undefined });
}

/** The edits that add to `inFile` whatever `review` says of other rows, values and problems. */
function additions(review: Review, inFile: Review): ReviewEdit[] {
  return [
    ...[...review.rows].filter(([row]) => !inFile.rows.has(row)).flatMap((
      [row, { verdict, note, corrections }],
    ): ReviewEdit[] => [
      { kind: "verdict", row, value: verdict },
      { kind: "note", row, value: note },
      ...Array.from(corrections, ([column, value]): ReviewEdit => (
        { kind: "correction", row, column, value }
      )),
    ]),
    ...valueEdits(review.values).filter(({ column, from }) =>
      !inFile.values?.get(column)?.has(from)
    ),
    ...Array.from(review.dismissed, ([key, value]): ReviewEdit => (
      { kind: "dismissal", key, value }
    )),
  ];
}

/** Takes on a file's review, and says how it fits the table. What it lacks is to be written to it. */
function adopted(state: Opened, path: string, stored: StoredReview): Opened {
  const edits = additions(state.decisions.review, stored);
  const notes = mismatchNotes(stored, path);
  // Rows of another version of the table are renumbered at once, for those who read the file.
  const isDue = edits.length > 0 || stored.tableChanged || stored.moved > 0;
  const unsaved = [...state.decisions.unsaved, ...isDue ? [{ edits }] : []];
  const next = noted(saved(withDecisions(state, { path, unsaved }), [], stored), "table", notes);
  return unsaved.length > 0 ? ask(next, { kind: "save" }) : next;
}

/** Keeps a session's decisions and their file in step, doing one thing at a time. */
export class VerdictSaver {
  readonly #host: Host<Opened>;
  /** By step, the edits that bring back what the file held before it. */
  readonly #undoing = new WeakMap<Step, readonly ReviewEdit[]>();
  #file: VerdictFile;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(host: Host<Opened>, file: VerdictFile) {
    this.#host = host;
    this.#file = file;
  }

  /** Settles once all that has been asked for is done, and whatever that led to. */
  async idle(): Promise<void> {
    for (let awaited; awaited !== this.#queue;) await (awaited = this.#queue);
  }

  /** Reads the file, and gives the change that takes it on. Trouble is told before any work is done. */
  async open(): Promise<(state: Opened) => Opened> {
    const { path } = this.#file;
    let stored: StoredReview;
    try {
      stored = await this.#file.read();
    } catch (error) {
      return (state) => failed(state, error);
    }
    return (state) => {
      let next = adopted(state, path, stored);
      try {
        checkWritable(path, inputsOf(state));
      } catch (error) {
        next = failed(next, error);
      }
      const notes = mismatchNotes(stored, path);
      return notes.length === 0 ? next : page(next, "Verdicts", prose(...notes));
    };
  }

  /** Saves the steps that are not saved yet. */
  save(): Promise<void> {
    return this.#enqueue(async () => {
      try {
        for (const step of this.#host.state.decisions.unsaved) await this.#saveStep(step);
      } catch (error) {
        this.#host.apply((state) => failed(state, error));
      }
    });
  }

  /** Adds the verdict file of an earlier export to this one. Gives what it held. */
  carryOver(path: string): Promise<StoredReview> {
    return this.#enqueue(async () => {
      const earlier = await this.#fileNow().carryOver(path);
      const inFile = await this.#file.read();
      this.#host.apply((state) => saved(state, [], inFile));
      return earlier;
    });
  }

  /** Keeps the verdicts in another file from now on, or asks again if that will not do. */
  relocate(path: string): Promise<void> {
    return this.#enqueue(async () => {
      const { source } = this.#host.state;
      try {
        checkWritable(path, inputsOf(this.#host.state));
        const file = await VerdictFile.open(path, source.table, { source: source.path });
        const stored = await file.read();
        file.id = this.#file.id;
        this.#file = file;
        this.#host.apply((state) => say(adopted(state, path, stored), `Verdicts go to ${path}.`));
      } catch (error) {
        if (!(error instanceof OddrowError)) throw error;
        this.#host.apply((state) => askForFile(state, path, error.message));
      }
    });
  }

  async #saveStep(step: Step): Promise<void> {
    const edits = this.#undoing.get(step.undoes!) ?? step.edits;
    const { review, undo } = await this.#fileNow().save(edits);
    this.#undoing.set(step, undo);
    this.#host.apply((state) => {
      const next = saved(state, [step], review);
      const isWhole = undo.length === edits.length;
      return isWhole ? next : warn(next, "Not undone: what another session has changed since.");
    });
  }

  /** The file, with the ID column that the results use. */
  #fileNow(): VerdictFile {
    const { results, source } = this.#host.state;
    if (results !== undefined) this.#file.id = source.names[results.id];
    return this.#file;
  }

  #enqueue<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }
}
