/**
 * Goes on with a saved review: the table's own, or that of an earlier export.
 *
 * @module
 */
import { loadModel } from "../../api/model.ts";
import type { Model } from "../../api/types.ts";
import { OddrowError } from "../../errors.ts";
import { fileFingerprint } from "../../io/fingerprint.ts";
import { valueEdits } from "../../review/review.ts";
import { counted } from "../../text/numbers.ts";
import { inSlices } from "../../work.ts";
import { page, prose } from "../core/dialog/open.ts";
import type { Host } from "../core/host.ts";
import { noted, type Opened, type Ranked, say } from "../core/state.ts";
import { mismatchNotes } from "../decisions/file.ts";
import type { VerdictSaver } from "../decisions/saver.ts";
import { showResults } from "../results/causes.ts";
import { type Results, resultsOf } from "../results/state.ts";
import { rankWith, withProgress } from "../screens/training/scan.ts";
import { type Choices, readChoices } from "../table/choices.ts";
import { newsOf } from "./news.ts";
import { savedPathsOf, type SavedReview } from "./saved_review.ts";
import { inView } from "./view.ts";

async function modelOf(saved: SavedReview, { model }: Choices): Promise<Model> {
  if (model !== undefined) return await loadModel(model);
  const path = savedPathsOf(saved.verdicts).model;
  if (await fileFingerprint(path).catch(() => "") === saved.model) return await loadModel(path);
  throw new OddrowError(`The model of the saved review, ${path}, is gone or altered. Scan again.`);
}

/** The saved choices, as far as they can hold for the table at hand. */
function choicesFor(
  { source: { names }, choices: given }: Opened,
  saved: SavedReview,
  isOwn: boolean,
): Choices {
  const { columns, exclude, id, roles = {}, labels, labelColumn, ...rest } = saved.choices;
  const isHere = (name?: string): boolean => names.includes(name!);
  return {
    ...rest,
    columns: columns?.filter(isHere),
    exclude: exclude?.filter(isHere),
    id: isHere(id) ? id : undefined,
    roles: Object.fromEntries(Object.entries(roles).filter(([name]) => isHere(name))),
    labels: isOwn ? labels : undefined,
    labelColumn: isHere(labelColumn) ? labelColumn : undefined,
    ...readChoices(given),
    model: given.model,
    device: given.device,
    workers: given.workers,
  };
}

/** What was carried over, and what is new. */
function carriedNotes(
  { results: { news, causes }, decisions: { review }, choices }: Ranked,
): string[] {
  const fresh = causes.filter(({ key }) => news!.causes.has(key));
  return [
    `Carried over from ${news!.since}: the model, ${counted(review.rows.size, "reviewed row")}, ` +
    `${counted(valueEdits(review.values).length, "merged or accepted value")} and ${
      counted(review.dismissed.size, "dismissed problem")
    }.` +
    (choices.model === undefined ? " To learn afresh, go back to the columns and scan." : ""),
    `New, and marked +: ${counted(news!.rows.size, "flagged row")} and ` +
    `${counted(fresh.length, "problem")}. In the list of rows, f shows only the new ones.`,
  ];
}

/** Ranks the table with a saved review's model, and shows it in that review's view. */
export async function resume(
  host: Host<Opened>,
  saver: VerdictSaver,
  saved: SavedReview,
  signal: AbortSignal,
): Promise<void> {
  const { source, decisions } = host.state;
  const isOwn = saved.verdicts === decisions.path;
  const isSame = saved.fingerprint === decisions.fingerprint;
  const [choices, training] = [choicesFor(host.state, saved, isOwn), saved.training && isSame];
  const notes: string[] = [];
  host.apply((state) => ({ ...state, choices }));
  const ranking = await withProgress(host, { signal, fitted: true }, async (run) => {
    const model = await modelOf(saved, choices);
    return await rankWith(model, source, choices, { ...run, training });
  });
  if (!isOwn && await Deno.stat(saved.verdicts).catch(() => undefined)) {
    notes.push(...mismatchNotes(await saver.carryOver(saved.verdicts), saved.verdicts));
  }

  const plain = await inSlices(resultsOf(ranking, source, choices, training), signal);
  const news: Results["news"] = isOwn && isSame
    ? saved.news &&
      { ...saved.news, rows: new Set(saved.news.rows), causes: new Set(saved.news.causes) }
    : await inSlices(
      newsOf(plain, source, saved, isOwn ? "the last version" : saved.table),
      signal,
    );
  const view = isSame ? saved.view : { ...saved.view, order: undefined };
  const { results } = await inSlices(
    inView({ ...host.state, results: { ...plain, news } }, view),
    signal,
  );
  host.apply((state) => {
    const shown = showResults({ ...state, earlier: [] }, results);
    if (isOwn && isSame) return say(shown, "Resumed, with the saved model.");
    const told = [...carriedNotes(shown), ...notes];
    return page(noted(shown, "run", told), "Carried over", prose(...told));
  });
}
