import { basename } from "node:path";
import type { Model, Ranking } from "../../api/types.ts";
import { OddrowError } from "../../errors.ts";
import { writeAtomically } from "../../io/files/atomic.ts";
import { fileFingerprint } from "../../io/fingerprint.ts";
import { inSlices } from "../../work.ts";
import type { Host } from "../core/host.ts";
import { noted, type Ranked, type State } from "../core/state.ts";
import type { Choices } from "../table/choices.ts";
import { foundIn } from "./news.ts";
import { resultFlagsOf, SAVED_VERSION, savedPathsOf, type SavedReview } from "./saved_review.ts";
import { viewOf } from "./view.ts";

/** How long a change waits for others, so that a key that is held causes one write. */
const DELAY_MS = 200;

/** The parts of a state that a saved review is made from. Each is replaced when it changes. */
function savedParts({ results, decisions }: Ranked): unknown[] {
  const { scanned, threshold, pinned, hidden, reranked, outer } = results;
  return [
    scanned,
    threshold,
    pinned,
    hidden,
    reranked,
    (outer ?? results).query.sort,
    decisions.path,
  ];
}

/** Keeps a table's saved review up to date with a session's model and view. */
export class ViewSaver {
  readonly #host: Host;
  readonly #flags: readonly string[];
  #parts: unknown[] = [];
  #due?: { readonly state: Ranked; readonly timer: ReturnType<typeof setTimeout> };
  #writing = Promise.resolve();
  #model?: { readonly model: Model; readonly path: string; readonly fingerprint: string };
  readonly #found = new WeakMap<Ranking, SavedReview["found"]>();

  /** `choices` are those that the session was started with. */
  constructor(host: Host, choices: Choices) {
    this.#host = host;
    this.#flags = resultFlagsOf(choices);
  }

  /** Hears of each state, and soon saves one that differs in what is kept. */
  follow(state: State): void {
    if (state.results === undefined || state.decisions?.error !== undefined) return;
    const parts = savedParts(state as Ranked);
    if (parts.every((part, at) => part === this.#parts[at])) return;
    // A new model is worth too much to wait.
    const delay = parts[0] === this.#parts[0] ? DELAY_MS : 0;
    this.#parts = parts;
    const timer = this.#due?.timer ?? setTimeout(() => this.flush(), delay);
    this.#due = { state: state as Ranked, timer };
  }

  /** Saves now what is due, and settles when all is written. */
  flush(): Promise<void> {
    const due = this.#due;
    this.#due = undefined;
    if (due === undefined) return this.#writing;
    clearTimeout(due.timer);
    return this.#writing = this.#writing.then(() => this.#write(due.state)).catch((error) => {
      if (!(error instanceof OddrowError)) throw error;
      const note = `Next time, this table will have to be scanned again. ${error.message}`;
      this.#host.apply((state) => noted(state, "table", [note]));
    });
  }

  async #write(state: Ranked): Promise<void> {
    const { source, decisions, results } = state;
    const { scanned: ranking, scanned: { model }, news } = results;
    const paths = savedPathsOf(decisions.path);
    if (this.#model?.model !== model || this.#model.path !== paths.model) {
      await model.save(paths.model);
      this.#model = { model, path: paths.model, fingerprint: await fileFingerprint(paths.model) };
    }
    if (!this.#found.has(ranking)) {
      this.#found.set(ranking, await inSlices(foundIn({ ...results, ranking }, source)));
    }
    const saved: SavedReview = {
      version: SAVED_VERSION,
      verdicts: basename(decisions.path),
      table: basename(source.path),
      fingerprint: decisions.fingerprint,
      model: this.#model.fingerprint,
      columns: model.columns.filter(({ used }) => used).map(({ name }) => name),
      training: results.training,
      choices: results.choices,
      flags: this.#flags,
      view: viewOf(state),
      found: this.#found.get(ranking)!,
      news: news && { since: news.since, rows: [...news.rows], causes: [...news.causes] },
    };
    await writeAtomically(paths.view, `${JSON.stringify(saved)}\n`);
  }
}
