import { prepareTeaching } from "../../api/teach.ts";
import type { Ranking } from "../../api/types.ts";
import { isEmpty, type Review } from "../../review/review.ts";
import type { Host } from "../core/host.ts";
import type { Ranked, State } from "../core/state.ts";
import { isSaving } from "../decisions/state.ts";
import { learn } from "./taught.ts";

/** Has a session's ranking learn from each decision, in the background. A later decision starts afresh. */
export class Teacher {
  readonly #host: Host<Ranked>;
  readonly #onFailure: (error: unknown) => void;
  #latest?: { readonly scanned: Ranking; readonly review: Review; readonly job: AbortController };
  #work = Promise.resolve();

  constructor(host: Host<Ranked>, onFailure: (error: unknown) => void) {
    this.#host = host;
    this.#onFailure = onFailure;
  }

  /** Hears of each state, and learns from one with another review or another scan, once that is saved. */
  follow({ results, decisions }: State): void {
    const [scanned, review] = [results?.scanned, decisions?.review];
    if (scanned === this.#latest?.scanned && review === this.#latest?.review) return;
    this.stop();
    if (scanned === undefined || review === undefined || isSaving(decisions)) return;
    const job = new AbortController();
    this.#latest = { scanned, review, job };
    const isUntaught = isEmpty(review) && results!.ranking === scanned;
    const work = isUntaught ? prepareTeaching(scanned, job.signal) : learn(this.#host, job.signal);
    this.#work = work.catch((error) => job.signal.aborted ? undefined : this.#onFailure(error));
  }

  /** Settles once the ranking has learnt all that it can. */
  async idle(): Promise<void> {
    for (let awaited; awaited !== this.#work;) await (awaited = this.#work);
  }

  /** Ends the work that is under way. */
  stop(): void {
    this.#latest?.job.abort();
    this.#latest = undefined;
  }
}
