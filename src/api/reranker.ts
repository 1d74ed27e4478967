import type { Labels } from "../detector/contract.ts";
import { UsageError } from "../errors.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { filter } from "../stats/loops.ts";
import { Random } from "../stats/random.ts";
import { clamp, range } from "../stats/summary.ts";
import { finish, inSlices } from "../work.ts";
import { startWorkers, type Workers } from "../pipeline/workers.ts";
import type { RunOptions } from "../pipeline/options.ts";
import type { MemberSpec } from "../ensemble/plan.ts";
import { labelsAmong } from "../pipeline/split_table.ts";
import { UNSCORED } from "../pipeline/unscored.ts";
import { RankedTable } from "./ranking.ts";
import type { Ranking } from "./types.ts";
import { supervisedMembers } from "../review/rerank/supervised_members.ts";
import { type Verdicts, withVerdicts } from "../review/rerank/verdicts.ts";
import { fitScale, type Scale } from "../ensemble/scale.ts";
import { type Split, splitDirty } from "../ensemble/split.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** The most rows and inputs in one job. */
const BATCH = { rows: 4096, inputs: 2 ** 19, leastRows: 256 };
/** The rows from which the scale of the ranking's scores is taken. */
const SCALE_ROWS = 5000;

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
  readonly #supervised: readonly MemberSpec[];
  /** The rows that are data, ascending. A row of totals is neither learnt from nor lifted. */
  readonly #rows: Uint32Array;
  readonly #scale: Scale;
  readonly #workers: Promise<Workers>;
  /** By method, what its fit has learnt without labels. */
  #prepared: Readonly<Record<string, unknown>> = {};

  /** `device` and `workers` default to the ranking's, and `onProgress` follows the fine-tuning. */
  constructor(ranking: Ranking, options: RunOptions = {}) {
    checkOptionNames(options);
    if (!(ranking instanceof RankedTable)) {
      throw new UsageError("Cannot re-rank this: it takes what rank() or model.rank() returned.");
    }
    const { scores, origin } = ranking;
    const rows = this.#rows = finish(
      filter(range(scores.length), 1, (row) => scores[row] !== UNSCORED),
    );
    const { device = origin.options.device, workers = origin.options.workers } = options;
    const signal = AbortSignal.any([this.#disposal.signal, options.signal ?? []].flat());
    this.#signal = signal;
    this.#ranking = ranking;
    this.#supervised = supervisedMembers(origin.fitted.members);
    this.#scale = fitScale(
      Array.from(new Random(0).sample(rows.length, SCALE_ROWS), (at) => scores[rows[at]]),
    );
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
    const judged = withVerdicts(origin.labels, verdicts, scores.length);
    if (!verdicts.anomalies?.length && !verdicts.normals?.length) return scores.slice();
    const rows = this.#ranking.order.slice(0, this.#rows.length).slice(0, options.top).sort();
    // An abort also ends the workers, which is not the cause to report.
    return await this.#rescore(judged, rows, signal).finally(() => signal.throwIfAborted());
  }

  /** Ends the workers. Whatever is under way is rejected. */
  [Symbol.dispose](): void {
    this.#disposal.abort(new UsageError("Cannot use a reranker that has been disposed of."));
  }

  async #rescore(judged: Labels, rows: Uint32Array, signal: AbortSignal): Promise<Float64Array> {
    const ranking = this.#ranking;
    const scores = new Float64Array(ranking.scores.length).fill(-Infinity);
    const { seed, encoder } = ranking.origin.fitted;
    const { pool, size } = await this.#workers;
    const { training, labels } = this.#sample(judged);
    const feedback = await pool.run("fitFeedback", {
      data: await inSlices(ranking.encoded(training), signal),
      labels,
      supervised: this.#supervised,
      prepared: this.#prepared,
      scale: this.#scale,
      seed,
    }, { signal });

    const batch = clamp(Math.floor(BATCH.inputs / encoder.width), BATCH.leastRows, BATCH.rows);
    let next = 0;
    await Promise.all(Array.from({ length: size }, async () => {
      while (next < rows.length) {
        const some = rows.subarray(next, next += batch);
        const data = await inSlices(ranking.encoded(some), signal);
        const job = {
          feedback,
          data,
          scores: Float64Array.from(some, (row) => ranking.scores[row]),
        };
        (await pool.run("rescore", job, { signal })).forEach((score, at) =>
          scores[some[at]] = score
        );
      }
    }));
    return scores;
  }

  #stopWorkers(): void {
    this.#workers.then((workers) => workers[Symbol.dispose](), () => {/* None was started. */});
  }

  async #tune(options: RunOptions): Promise<void> {
    using workers = await startWorkers(options, false);
    const { pool, signal, paced, report } = workers;
    const { training } = this.#sample({ anomalies: [], normals: [] });
    const data = await paced(this.#ranking.encoded(training));
    const { seed } = this.#ranking.origin.fitted;
    for (const spec of this.#supervised.filter(({ method }) => detectorNamed(method).stages)) {
      const { method } = spec;
      const prepared = await pool.run("prepareMember", { spec, data, seed }, {
        signal,
        onProgress: (progress) => report({ phase: "fit", method, ...progress }),
      });
      this.#prepared = { ...this.#prepared, [method]: prepared };
    }
  }

  #sample(judged: Labels): Pick<Split, "training" | "labels"> {
    const [rows, { specs, seed }] = [this.#rows, this.#ranking.origin.fitted];
    const labels = labelsAmong(rows, judged);
    const split = splitDirty(rows.length, specs.length, labels, new Random(seed));
    return { training: split.training.map((at) => rows[at]), labels: split.labels };
  }
}
