/**
 * The tasks that rank the table, and show their progress meanwhile.
 *
 * @module
 */
import { setTimeout } from "node:timers/promises";
import { loadModel } from "../../../api/model.ts";
import type { Model, Ranking } from "../../../api/types.ts";
import { appendRule } from "../../../check/rules/write.ts";
import type { RunOptions } from "../../../pipeline/options.ts";
import { rank } from "../../../api/scan.ts";
import { readingOf, readTable } from "../../../io/read.ts";
import { counted } from "../../../text/numbers.ts";
import { inSlices } from "../../../work.ts";
import type { Host } from "../../core/host.ts";
import { moveTo, noted, type Opened, type Ranked, say, show } from "../../core/state.ts";
import type { VerdictSaver } from "../../decisions/saver.ts";
import { listedCauses, showCauses, showResults } from "../../results/causes.ts";
import { comparing } from "../../results/comparison.ts";
import { resultsOf } from "../../results/state.ts";
import { type Choices, scoringChoices } from "../../table/choices.ts";
import { flagsOf } from "../../table/command.ts";
import { comparisonsOf } from "../../table/comparisons.ts";
import type { Source } from "../../table/source.ts";
import { progressed, trainingAt } from "./state.ts";

/** The time between two pictures of a run's progress. */
const REDRAW_MS = 125;
const FIRST_FRAME_MS = 10;
const MOST_WORKERS = 8;

/** Shows the progress of `work`, which always gets a worker, and goes back if it fails. */
export async function withProgress(
  host: Host<Opened>,
  { signal, fitted }: { signal: AbortSignal; fitted: boolean },
  work: (options: RunOptions) => Promise<Ranking>,
): Promise<Ranking> {
  const { screen, choices } = host.state;
  const origin = screen === "method" || screen === "rows" ? screen : "columns";
  let training = trainingAt(performance.now(), origin, fitted);
  const redraw = (): void =>
    host.apply((state) => ({ ...state, training: { ...training, now: performance.now() } }));
  redraw();
  host.apply((state) => show({ ...state, notes: { ...state.notes, run: [] } }, "training"));
  const timer = setInterval(() => signal.aborted || redraw(), REDRAW_MS);
  try {
    // Starting workers holds this thread for a moment, so the screen gets its first picture before.
    await setTimeout(FIRST_FRAME_MS);
    const ranking = await work({
      signal,
      device: choices.device,
      // One core is left to the keys.
      workers: Math.max(
        1,
        choices.workers ?? Math.min(navigator.hardwareConcurrency - 1, MOST_WORKERS),
      ),
      onProgress: (progress) => training = progressed(training, progress, performance.now()),
      onNote: (note) => host.apply((state) => noted(state, "run", [note])),
    });
    redraw();
    // The first explanation starts the engine on this thread: better now than under a key.
    await ranking.explain(ranking.order[0]);
    signal.throwIfAborted();
    return ranking;
  } catch (error) {
    if (!signal.aborted) host.apply((state) => show(state, origin));
    throw error;
  } finally {
    clearInterval(timer);
  }
}

/** Ranks a table with a model at hand. `training` says that the model was fitted on this table. */
export async function rankWith(
  model: Model,
  source: Source,
  choices: Choices,
  run: RunOptions & { training: boolean },
): Promise<Ranking> {
  const options = { ...scoringChoices(choices), ...run };
  return await model.rank(source.table, { ...options, ...await comparisonsOf(source, choices) });
}

async function rankAs(source: Source, choices: Choices, run: RunOptions): Promise<Ranking> {
  if (choices.model !== undefined) {
    return await rankWith(await loadModel(choices.model), source, choices, {
      ...run,
      training: false,
    });
  }
  const options = { ...choices, ...run };
  const [reference, labels] = await Promise.all([
    choices.reference === undefined ? undefined : readTable(choices.reference, options),
    choices.labels === undefined ? undefined : readTable(choices.labels, { header: 1 }),
  ]);
  for (const note of reference ? readingOf(reference).notes : []) {
    run.onNote?.(`In the reference: ${note}`);
  }
  const { rulesFile, related } = await comparisonsOf(source, choices);
  return await rank(source.table, { ...options, rulesFile, related, reference, labels });
}

/** Whether the results at hand are those that a scan would give. Other files may have changed. */
function isRanked({ results, choices }: Opened): boolean {
  return results !== undefined && results.training && choices.labels === undefined &&
    `${flagsOf(results.choices)}` === `${flagsOf(choices)}`;
}

/** Ranks the table as the choices say, and shows the results. Labels are saved before they are read. */
export async function scan(
  host: Host<Opened>,
  saver: VerdictSaver,
  signal: AbortSignal,
): Promise<void> {
  const { source, choices, results: before } = host.state;
  if (isRanked(host.state)) {
    return host.apply((state) => show(state, before!.causes.length > 0 ? "problems" : "rows"));
  }
  const ranking = await withProgress(
    host,
    { signal, fitted: choices.model !== undefined },
    async (run) => {
      await saver.idle();
      return await rankAs(source, choices, run);
    },
  );
  const training = (choices.model ?? choices.reference) === undefined;
  const { pinned = [], hidden = [] } = before ?? {};
  const fresh = await inSlices(resultsOf(ranking, source, choices, training), signal);
  const comparison = before &&
    await inSlices(comparing(fresh, { ...before, ranking: before.scanned }), signal);
  const trained = [...host.state.training!.members].filter(([, { losses }]) => losses.length > 0);
  // A map keeps the first place of a key, and its last value.
  const curves = new Map([...trained, ...before?.curves ?? [], ...trained]);
  const results = { ...fresh, pinned, hidden, comparison, curves };
  host.apply((state) => {
    const shown = showResults(state, results);
    return comparison === undefined ? shown : show(moveTo(shown, 0, "compare"), "compare");
  });
}

/** Checks the table against one more rule, with the model at hand, and shows what breaks it. */
export async function addRule(
  host: Host<Ranked>,
  rule: string,
  signal: AbortSignal,
): Promise<void> {
  const { source, results: { ranking: before, training, pinned, hidden, news, curves } } =
    host.state;
  const { rules: stated, rulesFile } = host.state.results.choices;
  if (rulesFile !== undefined) await appendRule(rulesFile, rule);
  const rules = rulesFile === undefined ? [...new Set([...stated ?? [], rule])] : stated;
  const added = rulesFile === undefined ? "The rule is added" : `The rule is saved in ${rulesFile}`;
  const choices = { ...host.state.results.choices, rules };
  const ranking = await withProgress(
    host,
    { signal, fitted: true },
    (run) => rankWith(before.model, source, choices, { ...run, training }),
  );
  const fresh = await inSlices(resultsOf(ranking, source, choices, training), signal);
  const results = { ...fresh, pinned, hidden, news, curves };
  const known = new Set(before.problems.map(({ key }) => key));
  host.apply((state) => {
    const shown = showResults({ ...state, choices: { ...state.choices, rules } }, results);
    const causes = listedCauses(shown);
    const at = causes.findIndex(({ kind, key }) => kind === "rule" && !known.has(key));
    if (at < 0) return say(shown, `${added}. It finds no new problem.`);
    const count = counted(causes[at].rows.length, "row breaks", "rows break");
    return say(moveTo(showCauses(shown), at), `${added}, and ${count} it.`);
  });
}
