import { setTimeout } from "node:timers/promises";
import type { Table } from "apache-arrow";
import { loadModel } from "../../api/model.ts";
import type { RunOptions } from "../../api/options.ts";
import type { Ranking } from "../../api/ranking.ts";
import { rank } from "../../api/scan.ts";
import { clamp } from "../../stats/summary.ts";
import { readingOf, readTable } from "../../io/read.ts";
import type { Choices } from "../choices.ts";
import { commandOf } from "../command.ts";
import { reviewing, reviewOf } from "../state/review.ts";
import { noted, type Opened, show } from "../state/state.ts";
import { progressed, trainingAt } from "../state/training.ts";
import type { Clerk } from "./clerk.ts";
import type { Host } from "./host.ts";

/** The time between two pictures of a run's progress. */
const REDRAW_MS = 125;
const FIRST_FRAME_MS = 10;

/** Ranks a table as `choices` say, always in workers. */
async function rankAs(table: Table, choices: Choices, run: RunOptions): Promise<Ranking> {
  const workers = Math.max(1, choices.workers ?? clamp(navigator.hardwareConcurrency, 1, 8));
  const options = { ...choices, ...run, workers };
  if (choices.model !== undefined) {
    return await (await loadModel(choices.model)).rank(table, options);
  }
  const [reference, labels] = await Promise.all([
    choices.reference === undefined ? undefined : readTable(choices.reference, options),
    choices.labels === undefined ? undefined : readTable(choices.labels, { header: 1 }),
  ]);
  for (const note of reference ? readingOf(reference).notes : []) {
    run.onNote?.(`In the reference: ${note}`);
  }
  return await rank(table, { ...options, reference, labels });
}

/** Whether the results at hand are those that a run would give. Labels may have changed since. */
export function isRanked({ review, choices }: Opened): boolean {
  const spelled = (some: Choices): string => commandOf("", some).join(" ");
  return review !== undefined && choices.labels === undefined &&
    spelled(review.choices) === spelled(choices);
}

/** Shows a run's progress and then its results. Any labels are read once the clerk has saved them. */
export async function train(
  host: Host<Opened>,
  clerk: Clerk,
  signal: AbortSignal,
): Promise<void> {
  const { source, choices, screen: origin } = host.state;
  let training = trainingAt(performance.now(), origin);
  const redraw = (): void =>
    host.apply((state) => ({ ...state, training: { ...training, now: performance.now() } }));
  redraw();
  host.apply((state) => show({ ...state, notes: { ...state.notes, run: [] } }, "training"));
  const timer = setInterval(() => signal.aborted || redraw(), REDRAW_MS);
  try {
    // Starting workers holds this thread for a moment, so the screen gets its first picture before.
    await Promise.all([clerk.idle(), setTimeout(FIRST_FRAME_MS)]);
    const ranking = await rankAs(source.table, choices, {
      signal,
      onProgress: (progress) => training = progressed(training, progress, performance.now()),
      onNote: (note) => host.apply((state) => noted(state, "run", [note])),
    });
    // The first explanation starts the engine on this thread: better now than under a key.
    await ranking.explain(ranking.order[0]);
    signal.throwIfAborted();
    host.apply((state) => reviewing(state, reviewOf(ranking, source, choices)));
  } catch (error) {
    if (!signal.aborted) host.apply((state) => show(state, origin));
    throw error;
  } finally {
    clearInterval(timer);
  }
}
