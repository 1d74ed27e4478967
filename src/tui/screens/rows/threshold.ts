import { clamp } from "../../../stats/summary.ts";
import { prompt } from "../../core/dialog/open.ts";
import { directionOf } from "../../core/keymap.ts";
import type { Binding } from "../../core/screen.ts";
import type { Ranked, State } from "../../core/state.ts";
import { requery } from "../../results/arrange.ts";
import { adjust, currentRow, flaggedCount } from "../../results/results.ts";
import type { Results } from "../../results/state.ts";

/** The key presses that cross the histogram. */
const STEPS = 60;

/** The least score that is flagged; infinite if none is. */
export function thresholdOf({ threshold, ascending, flagged }: Results): number {
  return threshold ?? ascending[ascending.length - flagged] ?? Infinity;
}

function setThreshold(state: Ranked, threshold: number | undefined): Ranked {
  const set = adjust(state, { threshold });
  return state.results.query.filters.some(({ kind }) => kind === "flag") ? requery(set) : set;
}

/** The threshold that flags the `count` oddest rows, and any that tie with the last. */
function thresholdFor({ ascending }: Results, count: number): number {
  return ascending[ascending.length - clamp(count, 0, ascending.length)] ?? Infinity;
}

/** Moves the threshold along the histogram by a step, or by as many as it takes to change a flag. */
function stepThreshold(state: Ranked, direction: 1 | -1): Ranked {
  const { results } = state;
  const before = flaggedCount(results);
  const start = results.axis.place(Math.min(thresholdOf(results), results.axis.high));
  for (let place = start + direction / STEPS; place > 0 && place < 1; place += direction / STEPS) {
    const count = flaggedCount({ ...results, threshold: results.axis.valueAt(place) });
    if (count !== before) return setThreshold(state, thresholdFor(results, count));
  }
  return setThreshold(state, thresholdFor(results, direction > 0 ? 0 : Infinity));
}

/** Asks for a threshold, and offers the one that flags down to the row under the cursor. */
function askThreshold(state: Ranked): State {
  const score = state.results.ranking.scores[currentRow(state) ?? state.results.ranking.order[0]];
  return prompt(state, {
    label: "Flag from score: ",
    about: "As it stands, this flags down to the row under the cursor. " +
      "A share such as 1% flags the oddest rows. With no text, the scan's own flags return: " +
      `rows ${state.results.ranking.rule}.`,
    text: String(Math.floor(score * 100) / 100),
    submit: (now, text) => {
      if (text === "") return setThreshold(now, undefined);
      const value = /^-?[\d.]+\s*%?$/.test(text) ? Number(text.replace("%", "")) : NaN;
      if (Number.isNaN(value)) return "Give a score such as 7.5, or a share such as 1%.";
      const count = Math.round(value / 100 * now.results.ascending.length);
      return setThreshold(now, text.endsWith("%") ? thresholdFor(now.results, count) : value);
    },
  });
}

const listsAllRows = ({ results }: Ranked): boolean => results.cause === undefined;

/** The keys that move the threshold. */
export const THRESHOLD_BINDINGS: readonly Binding<Ranked>[] = [{
  action: "moveThreshold",
  about: "move threshold (t types it)",
  when: listsAllRows,
  run: (state, key) => stepThreshold(state, directionOf(key)),
}, { action: "typeThreshold", when: listsAllRows, run: askThreshold }];
