import type { RankedTable } from "../../api/ranking.ts";
import { nextQuestions } from "../../api/teach.ts";
import { wrongCellsIn } from "../../pipeline/teach.ts";
import { effectInWords } from "../../review/teach/effect.ts";
import { finish } from "../../work.ts";

/** The rows that are named as the next to review. */
const NAMED = 10;

/** What a ranking has learnt from its labels, and which rows would teach it most. */
export async function lessonSummary(ranking: RankedTable): Promise<string[]> {
  const { ranked: { scored }, origin: { review }, problems } = ranking;
  const scanned = wrongCellsIn(scored)
    .filter(({ cause }) => !review.dismissed.has(cause.key)).map((cell) => ({
      ...cell,
      kind: cell.cause.kind,
    }));
  const effect = finish(effectInWords(scanned, problems.flatMap(({ cells }) => cells), review));
  const rows = (await nextQuestions(ranking, undefined, { top: NAMED })).map(({ row }) => row + 1);
  return [
    ...effect ? [`Learnt from the labels: ${effect}.`] : [],
    ...rows.length > 0 ? [`The rows whose review would teach most: ${rows.join(", ")}.`] : [],
  ];
}
