import { basename, resolve } from "node:path";
import { OddrowError } from "../../errors.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import { counted } from "../../text/numbers.ts";
import { prose, sheet } from "../state/dialog.ts";
import { askForFile, mismatchNotes, saved } from "../state/judging.ts";
import { ask, noted, type Opened, say, type State } from "../state/state.ts";
import { Ledger, verdictsOf } from "../verdicts/ledger.ts";
import type { Match, Matcher } from "../verdicts/match.ts";
import type { Host } from "./host.ts";
import { inputsOf, typedPath } from "./paths.ts";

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

/** Notes what keeps verdicts from being saved, and asks for another file the first time. */
function troubled(state: Opened, error: unknown): Opened {
  if (!(error instanceof OddrowError)) throw error;
  const next = { ...state, judging: { ...state.judging, problem: error.message } };
  const told = state.judging.problem !== undefined;
  return told ? next : askForFile(next, fallbackFor(state.judging.path));
}

/** Takes on a file's verdicts. Any that it lacks, or that were not saved, are to be written to it. */
function adopted(state: Opened, path: string, match: Match): Opened {
  const inFile = verdictsOf(match.entries);
  const lacking = [...state.judging.verdicts].filter(([row]) => !inFile.has(row));
  const unsaved = new Map([...lacking, ...state.judging.unsaved]);
  const next = saved({ ...state, judging: { ...state.judging, path, unsaved } }, new Map(), inFile);
  const told = inFile.size > 0
    ? say(next, `${counted(inFile.size, "verdict")} from ${path}.`)
    : next;
  // Verdicts on another version of the table are renumbered at once, for the sake of --labels.
  return unsaved.size > 0 || match.changed || match.moved > 0 ? ask(told, { kind: "save" }) : told;
}

/** Tells of any mismatch before whatever dialog is open. */
function warned(state: Opened, notes: readonly string[]): State {
  if (notes.length === 0) return state;
  const resume = (now: State): State => ({ ...now, dialog: state.dialog });
  return sheet(noted(state, "table", notes), "Verdicts", prose(...notes), resume);
}

/** Keeps a session's verdicts and their file in step, doing one thing at a time. */
export class Clerk {
  readonly #host: Host<Opened>;
  readonly #matcher: Matcher;
  #ledger: Ledger;
  #queue = Promise.resolve();

  constructor(host: Host<Opened>, matcher: Matcher, path: string) {
    this.#host = host;
    this.#matcher = matcher;
    this.#ledger = new Ledger(path, matcher);
  }

  /** Settles once all that has been asked for is done, and whatever that led to. */
  async idle(): Promise<void> {
    for (let awaited; awaited !== this.#queue;) await (awaited = this.#queue);
  }

  /** Reads the file, and gives the change that takes it on. Trouble is told before any work is done. */
  async open(): Promise<(state: Opened) => State> {
    const { path } = this.#ledger;
    let match: Match;
    try {
      match = await this.#ledger.read();
    } catch (error) {
      return (state) => troubled(state, error);
    }
    return (state) => {
      let next = adopted(state, path, match);
      try {
        checkWritable(path, inputsOf(state));
      } catch (error) {
        next = troubled(next, error);
      }
      return warned(next, mismatchNotes(match, path));
    };
  }

  /** Saves the verdicts that are not saved yet. */
  save(): Promise<void> {
    return this.#enqueue(async () => {
      const changes = this.#host.state.judging.unsaved;
      try {
        const inFile = await this.#ledger.save(changes);
        this.#host.apply((state) => saved(state, changes, inFile));
      } catch (error) {
        this.#host.apply((state) => troubled(state, error));
      }
    });
  }

  /** Keeps the verdicts in another file from now on, or asks again if that will not do. */
  relocate(path: string): Promise<void> {
    return this.#enqueue(async () => {
      const ledger = new Ledger(path, this.#matcher);
      try {
        checkWritable(path, inputsOf(this.#host.state));
        const match = await ledger.read();
        this.#ledger = ledger;
        this.#host.apply((state) =>
          warned(adopted(state, path, match), mismatchNotes(match, path))
        );
      } catch (error) {
        if (!(error instanceof OddrowError)) throw error;
        this.#host.apply((state) => askForFile(state, path, error.message));
      }
    });
  }

  #enqueue(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => {});
    return done;
  }
}
