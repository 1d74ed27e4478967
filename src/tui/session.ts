import { setImmediate as tick } from "node:timers/promises";
import type { Ranking } from "../api/types.ts";
import { Reranker } from "../api/reranker.ts";
import { OddrowError } from "../errors.ts";
import { page, prose } from "./core/dialog/open.ts";
import type { Host } from "./core/host.ts";
import type { Size } from "./core/layout.ts";
import { initialState, type Ranked, say, show, type State } from "./core/state.ts";
import type { Task } from "./core/task.ts";
import type { VerdictSaver } from "./decisions/saver.ts";
import { isSaving } from "./decisions/state.ts";
import { write } from "./outputs/write.ts";
import { showQuery } from "./results/arrange.ts";
import { rerank } from "./results/rerank.ts";
import { resume } from "./resume/resume.ts";
import { ViewSaver } from "./resume/view_saver.ts";
import { browsed } from "./screens/files/keys.ts";
import { type Launch, openTable, tablesToOffer } from "./screens/files/open.ts";
import { listFolder } from "./screens/files/state.ts";
import { explain } from "./screens/row/explain.ts";
import { addRule, scan } from "./screens/training/scan.ts";
import { showValues } from "./screens/values/open.ts";
import { goToMatch } from "./search.ts";
import { typedPath } from "./table/paths.ts";
import { showQuestions } from "./teaching/questions.ts";
import { Teacher } from "./teaching/teacher.ts";
import { paste, press, settle } from "./update.ts";

/** How long a save may take before the screen says that it waits for one. */
const PATIENCE_MS = 300;

/** How the user ended a session. */
export type Ending = "quit" | "interrupted";

/** Holds the state, and carries out the tasks that it asks for. It knows nothing of terminals. */
export class Session implements Host, AsyncDisposable {
  /** Stops the process until the shell continues it. Whoever owns the terminal sets this. */
  onSuspend?: () => Promise<void>;
  /** Puts text on the clipboard. Whoever owns the terminal sets this. */
  onCopy?: (text: string) => void;
  #state: State;
  #shown: State;
  readonly #launch: Launch;
  readonly #listeners = new Set<() => void>();
  readonly #ending = Promise.withResolvers<Ending>();
  readonly #writes = new Set<Promise<void>>();
  readonly #teacher = new Teacher(this as Host as Host<Ranked>, this.#ending.reject);
  #inputs = Promise.resolve();
  /** The task that opens a list. Keys that were typed ahead are meant for that list, so they wait. */
  #opening?: Promise<void>;
  #notice?: Promise<void>;
  #waiting?: ReturnType<typeof setTimeout>;
  /** The one task that Esc cancels. Starting another cancels it too. */
  #job?: AbortController;
  #verdictSaver?: VerdictSaver;
  #viewSaver?: ViewSaver;
  #reranking?: { readonly ranking: Ranking; readonly reranker: Reranker };

  constructor(launch: Launch, size: Size) {
    const { path } = this.#launch = launch;
    this.#shown = this.#state = initialState(size, launch.choose([]));
    this.#start(path === undefined ? { kind: "browse", path: "." } : { kind: "open", path });
  }

  get state(): State {
    return this.#state;
  }

  /** The state to draw. A decision is drawn only once it is on disk, so a crash loses none seen. */
  get shown(): State {
    return this.#shown;
  }

  /** Resolves when the user quits, and rejects on a failure that leaves nothing to show. */
  get ended(): Promise<Ending> {
    return this.#ending.promise;
  }

  /** Calls `listener` after changes, once for all that come together. Gives the way to stop. */
  readonly subscribe = (listener: () => void): () => void => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** Changes the state, and starts the tasks that it then asks for. */
  apply(change: (state: State) => State): void {
    const changed = settle(change(this.#state));
    const state = this.#state = { ...changed, tasks: [] };
    this.#draw(state);
    for (const task of changed.tasks) this.#start(task);
    this.#viewSaver?.follow(this.#state);
    this.#teacher.follow(this.#state);
    // Fine-tuning starts in the background once the list that it could reorder is shown.
    if (state.screen === "rows" && state.results?.cause === undefined) this.#reranker();
  }

  /** Takes a key, by the name that `keysOf` gives it. */
  press(key: string): void {
    if (key === "ctrl+c") this.apply((state) => press(state, key));
    else this.#input((state) => press(state, key), key);
  }

  /** Settles once the keys so far are taken, saved and learnt from. */
  async taught(): Promise<void> {
    await tick();
    await this.#inputs;
    await this.#verdictSaver?.idle();
    await this.#teacher.idle();
  }

  /** Takes pasted text. */
  paste(text: string): void {
    this.#input((state) => paste(state, text));
  }

  /** Stops all work but for the files that are being written, and waits for those. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#job?.abort();
    await Promise.allSettled([
      this.#verdictSaver?.idle(),
      this.#viewSaver?.flush(),
      ...this.#writes,
    ]);
    this.#teacher.stop();
    this.#reranking?.reranker[Symbol.dispose]();
    clearTimeout(this.#waiting);
    await this.#notice;
  }

  /** Has a state drawn. While it holds a decision that is not on disk, the one before stays. */
  #draw(state: State): void {
    if (isSaving(state.decisions)) {
      this.#waiting ??= setTimeout(() => this.#draw(say(this.#shown, "Saving…")), PATIENCE_MS);
      return;
    }
    clearTimeout(this.#waiting);
    this.#waiting = undefined;
    this.#shown = state;
    this.#notice ??= tick().then(() => {
      this.#notice = undefined;
      this.#listeners.forEach((listener) => listener());
    });
  }

  /** Applies input in its turn. Keys that were typed ahead see what quick tasks led to. */
  #input(change: (state: State) => State, key?: string): void {
    this.#inputs = this.#inputs.then(async () => {
      if (this.#state.busy !== undefined) await tick();
      if (key !== "escape") await this.#opening;
      if (isSaving(this.#state.decisions)) await this.#verdictSaver!.idle();
      this.apply(change);
    }).catch(this.#ending.reject);
  }

  #start(task: Task): void {
    const done = this.#perform(task).catch((error) => this.#fail(task, error)).catch(
      this.#ending.reject,
    );
    if (task.kind === "values" || task.kind === "questions") this.#opening = done;
  }

  async #perform(task: Task): Promise<void> {
    // A task is only ever asked for in a state of the kind that it needs.
    const [host, saver] = [this as Host as Host<Ranked>, this.#verdictSaver!];
    switch (task.kind) {
      case "browse":
        return await this.#run("Listing", async () => {
          const folder = await listFolder(task.path);
          this.apply((state) => browsed(state, folder));
        });
      case "open":
        return await this.#run(`Reading ${task.path}`, async (signal) => {
          await Promise.all([saver?.idle(), this.#viewSaver?.flush()]);
          const tables = await tablesToOffer(task.path, this.#launch);
          if (tables !== undefined) return this.apply((state) => browsed(state, tables));
          const opened = await openTable(host, this.#launch, task, signal);
          this.#verdictSaver = opened.saver;
          this.#viewSaver = new ViewSaver(this, this.#launch.choose(opened.names));
          this.apply(opened.show);
        });
      case "scan":
        return await this.#run("Scanning", (signal) => scan(host, saver, signal));
      case "resume":
        return await this.#run("Scanning", (signal) => resume(host, saver, task.saved, signal));
      case "addRule":
        return await this.#run("Scanning", (signal) => addRule(host, task.rule, signal));
      case "find":
        return await this.#run("Searching", (stop) => goToMatch(this, task.from, task.step, stop));
      case "arrange":
        return await this.#run("Arranging", (signal) => showQuery(host, task.query, signal));
      case "rerank":
        return await this.#run("Re-ranking", (signal) => rerank(host, this.#reranker()!, signal));
      case "values":
        return await this.#run("Counting", (signal) => showValues(host, task.column, signal));
      case "questions":
        return await this.#run("Choosing", (signal) => showQuestions(host, signal));
      case "cancel":
        return await this.#run(undefined, () => Promise.resolve());
      case "explain":
        return await explain(host);
      case "save":
        return await saver.save();
      case "relocate":
        return await saver.relocate(typedPath(task.path));
      case "write": {
        const writing = write(host, task);
        this.#writes.add(writing);
        return await writing.finally(() => this.#writes.delete(writing));
      }
      case "copy":
        return this.onCopy?.(task.text);
      case "suspend":
        return await this.onSuspend?.();
      case "quit":
        return this.#ending.resolve(task.interrupted ? "interrupted" : "quit");
    }
  }

  async #run(
    busy: string | undefined,
    work: (signal: AbortSignal) => Promise<void>,
  ): Promise<void> {
    this.#job?.abort();
    const { signal } = this.#job = new AbortController();
    this.apply((state) => ({ ...state, busy }));
    try {
      await work(signal);
    } catch (error) {
      if (!signal.aborted) throw error;
    } finally {
      if (!signal.aborted) this.apply((state) => ({ ...state, busy: undefined }));
    }
  }

  /** Shows a failure that the user can act on here, and throws any other. */
  #fail(task: Task, error: unknown): void {
    const { screen, folder, source, results, choices } = this.#state;
    const isRanking = task.kind === "scan" || task.kind === "resume";
    const isFatal = screen === "reading" && (folder ?? source) === undefined ||
      isRanking && choices.model !== undefined && results === undefined;
    if (isFatal || !(error instanceof OddrowError)) throw error;
    this.apply((state) =>
      page(
        screen === "reading" ? show(state, source ? "columns" : "files") : state,
        "That did not work",
        prose(error.message),
      )
    );
  }

  /** The re-ranker of the ranking at hand. Making it starts its fine-tuning. */
  #reranker(): Reranker | undefined {
    const ranking = this.#state.results?.scanned;
    if (ranking !== undefined && ranking !== this.#reranking?.ranking) {
      this.#reranking?.reranker[Symbol.dispose]();
      this.#reranking = { ranking, reranker: new Reranker(ranking) };
    }
    return this.#reranking?.reranker;
  }
}
