import { clamp } from "../../stats/summary.ts";
import { prompt } from "./dialog.ts";
import { requery } from "./query.ts";
import { adjust, currentRow, flaggedCount, type Review } from "./review.ts";
import type { Ranked, State } from "./state.ts";

/** The key presses that cross the histogram. */
const STEPS = 60;

/** The least score that is flagged; infinite if none is. */
export function thresholdOf({ threshold, ascending, ruled }: Review): number {
  return threshold ?? ascending[ascending.length - ruled] ?? Infinity;
}

function setThreshold(state: Ranked, threshold: number | undefined): Ranked {
  const set = adjust(state, { threshold });
  return state.review.query.flagged === undefined ? set : requery(set, {});
}

/** The threshold that flags the `count` oddest rows, and any that tie with the last. */
function thresholdFor({ ascending }: Review, count: number): number {
  return ascending[ascending.length - clamp(count, 0, ascending.length)] ?? Infinity;
}

/** Moves the threshold along the histogram by a step, or by as many as it takes to change a flag. */
export function stepThreshold(state: Ranked, direction: 1 | -1): Ranked {
  const { review } = state;
  const before = flaggedCount(review);
  const start = review.axis.place(Math.min(thresholdOf(review), review.axis.high));
  for (let place = start + direction / STEPS; place > 0 && place < 1; place += direction / STEPS) {
    const count = flaggedCount({ ...review, threshold: review.axis.valueAt(place) });
    if (count !== before) return setThreshold(state, thresholdFor(review, count));
  }
  return setThreshold(state, thresholdFor(review, direction > 0 ? 0 : Infinity));
}

/** Asks for a threshold, and offers the one that flags down to the row under the cursor. */
export function askThreshold(state: Ranked): State {
  const score = state.review.ranking.scores[currentRow(state) ?? state.review.ranking.order[0]];
  return prompt(state, {
    label: "Flag from score: ",
    about: "As it stands, this flags down to the row under the cursor. " +
      "A share such as 1% flags the oddest rows. With no text, the scan's own flags return: " +
      `rows ${state.review.ranking.rule}.`,
    text: String(Math.floor(score * 100) / 100),
    submit: (now, text) => {
      if (text === "") return setThreshold(now, undefined);
      const value = /^-?[\d.]+\s*%?$/.test(text) ? Number(text.replace("%", "")) : NaN;
      if (Number.isNaN(value)) return "Give a score such as 7.5, or a share such as 1%.";
      const count = Math.round(value / 100 * now.review.ascending.length);
      return setThreshold(now, text.endsWith("%") ? thresholdFor(now.review, count) : value);
    },
  });
}
