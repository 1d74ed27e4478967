import { clamp } from "../../../stats/summary.ts";
import { bodyHeight, type BodyLayout, isWide } from "../../core/layout.ts";
import type { Ranked } from "../../core/state.ts";

/** The problems and the panel on one of them, and where the ranked rows go. */
export interface ProblemsLayout extends BodyLayout {
  /** The width of the problems. On a wide screen, the ranked rows have the rest. */
  readonly width: number;
  /** On a narrow screen, the lines of the ranked rows, which are below the panel. */
  readonly below: number;
}

/** The lines of the panel: its title, the evidence, the consequence and a few cells. */
const PANEL = { least: 4, usual: 8 };
const PROBLEMS_SHARE = 0.6;
/** The title of the ranked rows, and the most of them that a narrow screen shows. */
const MOST_BELOW = 8;

/** How the screen shares out its room. */
export function problemsLayout({ size, results: { causes } }: Ranked): ProblemsLayout {
  const wide = isWide(size);
  // One line is for the headings, and on a narrow screen one for the title of the ranked rows.
  const room = bodyHeight(size) - (wide ? 1 : 2);
  const least = clamp(Math.round(room * 0.4), PANEL.least, wide ? 2 * PANEL.usual : PANEL.usual);
  const list = Math.min(causes.length, room - least);
  const below = wide ? 0 : Math.min(MOST_BELOW, 1 + room - list - least);
  const width = wide ? Math.floor(size.width * PROBLEMS_SHARE) : size.width;
  return { list, panel: bodyHeight(size) - 1 - list - below, below, width };
}
