import { counted, formatNumber } from "../../text/numbers.ts";
import { type Item, menu } from "./dialog.ts";
import { tally } from "./judging.ts";
import { describe, type Query, requery } from "./query.ts";
import { flaggedCount, isFlagged } from "./review.ts";
import type { Ranked, State } from "./state.ts";

/** Each column that is blamed for any row, with those rows and the flagged among them. */
function blameCounts({ review }: Ranked): { column: number; all: number; odd: number }[] {
  const { blamed, model, order } = review.ranking;
  const [all, odd] = [review.blames, new Uint32Array(model.columns.length)];
  for (let at = 0, left = flaggedCount(review); left > 0; at++) {
    if (!isFlagged(review, order[at])) continue;
    odd[blamed[order[at]]]++;
    left--;
  }
  return model.columns
    .map(({ name }, i) => ({ column: review.places.get(name)!, all: all[i], odd: odd[i] }))
    .filter(({ all }) => all > 0).sort((a, b) => b.odd - a.odd || b.all - a.all);
}

/** Offers the filters. Picking one that holds takes it off. */
export function filterMenu(state: Ranked): State {
  const { review, source: { names, table: { numRows } }, judging: { verdicts }, search } = state;
  const item = <Part extends keyof Query>(
    part: Part,
    value: Query[Part],
    detail: string,
  ): Item<Ranked> => {
    const chosen = review.query[part] === value;
    const [label] = describe({ [part]: value }, names);
    return {
      label,
      detail,
      chosen,
      pick: (now) => requery(now, { [part]: chosen ? undefined : value }),
    };
  };
  const rows = (count: number): string => counted(count, "row");
  const { anomaly, normal } = tally(verdicts);
  const text = search || review.query.text;
  return menu(state, "Show only the rows that are", [
    item("flagged", true, rows(flaggedCount(review))),
    item("flagged", false, rows(numRows - flaggedCount(review))),
    item("verdict", "none", rows(numRows - verdicts.size)),
    item("verdict", "anomaly", rows(anomaly)),
    item("verdict", "normal", rows(normal)),
    ...text ? [item("text", text, "the search")] : [],
    ...blameCounts(state).map(({ column, all, odd }) =>
      item("blamed", column, `${rows(all)}, ${formatNumber(odd)} flagged`)
    ),
  ]);
}
