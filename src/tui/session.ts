import { setImmediate as tick } from "node:timers/promises";
import { OddrowError } from "../errors.ts";
import type { Ranking } from "../api/ranking.ts";
import { Reranker } from "../api/reranker.ts";
import { prose, sheet } from "./state/dialog.ts";
import { browsed } from "./state/files.ts";
import {
  initialState,
  type Ranked,
  show,
  type Size,
  type State,
  type Task,
} from "./state/state.ts";
import { settle } from "./state/update.ts";
import type { Clerk } from "./tasks/clerk.ts";
import type { Host } from "./tasks/host.ts";
import { explain, requery, rerank, seek } from "./tasks/look.ts";
import { type Launch, openTable } from "./tasks/open.ts";
import { listFolder, typedPath } from "./tasks/paths.ts";
import { isRanked, train } from "./tasks/train.ts";
import { write } from "./tasks/write.ts";

/** How the user ended a session. */
export type Ending = "quit" | "interrupted";

/** Holds the state, and carries out the tasks that it asks for. It knows nothing of terminals. */
export class Session implements Host, AsyncDisposable {
  /** Stops the process until the shell continues it. Whoever owns the terminal sets this. */
  onSuspend?: () => Promise<void>;
  #state: State;
  readonly #launch: Launch;
  readonly #listeners = new Set<() => void>();
  readonly #ending = Promise.withResolvers<Ending>();
  readonly #writes = new Set<Promise<void>>();
  #inputs = Promise.resolve();
  #notice?: Promise<void>;
  /** The one task that Esc cancels. Starting another cancels it too. */
  #job?: AbortController;
  #clerk?: Clerk;
  #learner?: { readonly ranking: Ranking; readonly reranker: Reranker };

  constructor(launch: Launch, size: Size) {
    const { path } = this.#launch = launch;
    this.#state = initialState(size, launch.choose([]));
    this.#start(path === undefined ? { kind: "browse", path: "." } : { kind: "open", path });
  }

  get state(): State {
    return this.#state;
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
    this.#state = { ...changed, tasks: [] };
    for (const task of changed.tasks) this.#start(task);
    this.#reranker();
    this.#notice ??= tick().then(() => {
      this.#notice = undefined;
      this.#listeners.forEach((listener) => listener());
    });
  }

  /** Applies the user's input in its turn. Keys that were typed ahead see what quick tasks led to. */
  input(change: (state: State) => State): Promise<void> {
    return this.#inputs = this.#inputs.then(async () => {
      if (this.#state.busy !== undefined) await tick();
      this.apply(change);
    }).catch(this.#ending.reject);
  }

  /** Stops all work but for the files that are being written, and waits for those. */
  async [Symbol.asyncDispose](): Promise<void> {
    this.#job?.abort();
    await Promise.allSettled([this.#clerk?.idle(), ...this.#writes]);
    this.#learner?.reranker[Symbol.dispose]();
    await this.#notice;
  }

  #start(task: Task): void {
    this.#perform(task).catch((error) => this.#fail(task, error)).catch(this.#ending.reject);
  }

  async #perform(task: Task): Promise<void> {
    // A task is only ever asked for in a state of the kind that it needs.
    const host = this as Host as Host<Ranked>;
    switch (task.kind) {
      case "browse":
        return await this.#run("Listing", async () => {
          const folder = await listFolder(task.path);
          this.apply((state) => browsed(state, folder));
        });
      case "open":
        return await this.#run(`Reading ${task.path}`, async (signal) => {
          const { clerk, opened } = await openTable(host, this.#launch, task.path, signal);
          this.#clerk = clerk;
          this.apply(opened);
        });
      case "train":
        if (isRanked(host.state)) return this.apply((state) => show(state, "results"));
        return await this.#run("Scanning", (signal) => train(host, this.#clerk!, signal));
      case "find":
        return await this.#run("Searching", (signal) => seek(this, task.from, task.step, signal));
      case "arrange":
        return await this.#run("Arranging", (signal) => requery(host, task.query, signal));
      case "rerank":
        return await this.#run("Re-ranking", (signal) => rerank(host, this.#reranker()!, signal));
      case "cancel":
        return await this.#run(undefined, () => Promise.resolve());
      case "explain":
        return await explain(host);
      case "save":
        return await this.#clerk?.save();
      case "relocate":
        return await this.#clerk?.relocate(typedPath(task.path));
      case "export":
      case "model": {
        const writing = write(host, task);
        this.#writes.add(writing);
        return await writing.finally(() => this.#writes.delete(writing));
      }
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
    const { screen, folder, choices } = this.#state;
    const isFatal = screen === "reading" && folder === undefined ||
      task.kind === "train" && choices.model !== undefined;
    if (isFatal || !(error instanceof OddrowError)) throw error;
    this.apply((state) =>
      sheet(
        screen === "reading" ? show(state, "files") : state,
        "That did not work",
        prose(error.message),
      )
    );
  }

  /** The re-ranker of the ranking at hand. Making it starts its fine-tuning in the background. */
  #reranker(): Reranker | undefined {
    const ranking = this.#state.review?.ranking;
    if (ranking !== undefined && ranking !== this.#learner?.ranking) {
      this.#learner?.reranker[Symbol.dispose]();
      this.#learner = { ranking, reranker: new Reranker(ranking) };
    }
    return this.#learner?.reranker;
  }
}
