import type { Labels } from "../detector/contract.ts";
import { UsageError } from "../errors.ts";
import {
  type Prepared,
  prepareMembers,
  rerank,
  type RerankBasis,
  rerankBasis,
} from "../pipeline/rerank.ts";
import { startWorkers, type Workers } from "../pipeline/workers.ts";
import type { RunOptions } from "../pipeline/options.ts";
import { RankedTable } from "./ranking.ts";
import type { Ranking } from "./types.ts";
import { type Verdicts, withVerdicts } from "../review/rerank/verdicts.ts";
import { checkScoredColumns, hasRulesAlone } from "../pipeline/rules_alone.ts";
import { checkOptionNames } from "../text/option_names.ts";

/**
 * Reorders a ranking as verdicts come in. It starts at once to fine-tune a network on the table,
 * in a worker. That needs no labels, so it happens once, and each new order is quick.
 *
 * ```ts
 * import { rank, Reranker } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 9, total: i % 50 }));
 * const ranking = await rank(orders, { method: "knn" });
 * using reranker = new Reranker(ranking);
 * const [first, second] = ranking.order;
 * const scores = await reranker.scores({ anomalies: [first], normals: [second] });
 * console.log(scores[first] > scores[second]);
 * ```
 */
export class Reranker implements Disposable {
  /**
   * Settles when fine-tuning ends. Until then, or if it fails, `scores` uses the network as it
   * ships; wait for this to get the same scores on every run. It is safe to ignore.
   */
  readonly tuned: Promise<void>;
  readonly #disposal = new AbortController();
  readonly #signal: AbortSignal;
  readonly #ranking: RankedTable;
  readonly #basis: RerankBasis;
  readonly #workers: Promise<Workers>;
  #prepared: Prepared = {};

  /** `device` and `workers` default to the ranking's, and `onProgress` follows the fine-tuning. */
  constructor(ranking: Ranking, options: RunOptions = {}) {
    checkOptionNames(options);
    if (!(ranking instanceof RankedTable)) {
      throw new UsageError("Cannot re-rank this: it takes what rank() or model.rank() returned.");
    }
    const { scores, origin } = ranking;
    const { device = origin.options.device, workers = origin.options.workers } = options;
    const signal = AbortSignal.any([this.#disposal.signal, options.signal ?? []].flat());
    this.#signal = signal;
    this.#ranking = ranking;
    this.#basis = rerankBasis(origin.fitted, ranking.table, scores);
    this.#workers = startWorkers({ device, workers, signal }, false);
    // A worker of its own, so that no call of `scores` queues behind it.
    this.tuned = this.#tune({ ...options, device, workers: workers === 0 ? 0 : 1, signal });
    for (const work of [this.#workers, this.tuned]) work.catch(() => {});
    if (signal.aborted) this.#stopWorkers();
    else signal.addEventListener("abort", () => this.#stopWorkers());
  }

  /**
   * By row, a new score, higher first. These order the rows, but have no p-value. Rows like the
   * anomalies rise, and rows like the normal ones sink; with no verdict, nothing changes.
   *
   * @param verdicts All the verdicts so far. They add to the ranking's own labels, and prevail.
   * @param options With `top`, only that many rows from the top of the ranking are rescored, which
   * bounds the time. All others get `-Infinity`.
   * @throws {RangeError} If a row does not exist.
   */
  async scores(
    verdicts: Verdicts,
    options: { readonly signal?: AbortSignal; readonly top?: number } = {},
  ): Promise<Float64Array> {
    checkOptionNames(options);
    const signal = AbortSignal.any([this.#signal, options.signal ?? []].flat());
    signal.throwIfAborted();
    const { scores, origin } = this.#ranking;
    checkScoredColumns(origin.fitted, "re-rank");
    const judged = withVerdicts(origin.labels, verdicts, scores.length);
    if (!verdicts.anomalies?.length && !verdicts.normals?.length) return scores.slice();
    const rows = this.#ranking.order.slice(0, this.#basis.rows.length).slice(0, options.top).sort();
    // An abort also ends the workers, which is not the cause to report.
    return await this.#rescore(judged, rows, signal).finally(() => signal.throwIfAborted());
  }

  /** Ends the workers. Whatever is under way is rejected. */
  [Symbol.dispose](): void {
    this.#disposal.abort(new UsageError("Cannot use a reranker that has been disposed of."));
  }

  async #rescore(labels: Labels, rows: Uint32Array, signal: AbortSignal): Promise<Float64Array> {
    const workers = await this.#workers;
    return await rerank(this.#basis, { labels, rows, prepared: this.#prepared, signal }, workers);
  }

  #stopWorkers(): void {
    this.#workers.then((workers) => workers[Symbol.dispose](), () => {/* None was started. */});
  }

  async #tune(options: RunOptions): Promise<void> {
    if (hasRulesAlone(this.#basis.fitted)) return;
    using workers = await startWorkers(options, false);
    this.#prepared = await prepareMembers(this.#basis, workers);
  }
}
