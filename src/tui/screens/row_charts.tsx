/** @jsxImportSource react */
import type { ReactNode } from "react";
import type { Explanation } from "../../explain/explain_row.ts";
import { clamp } from "../../stats/summary.ts";
import { bar } from "../draw/charts.ts";
import { fit, type Line, paragraph, span, widest } from "../draw/line.ts";
import { distribution, type Mark } from "../draw/plots.ts";
import { scatter } from "../draw/scatter.ts";
import type { Sketch } from "../sketch.ts";
import { spellScore } from "../state/grid.ts";
import { explanationOf, partnerOf, type RowCell } from "../state/row.ts";
import { cursorOf, type Ranked } from "../state/state.ts";
import { Beside, GUTTER, Panel } from "./parts.tsx";

/** A member finds a row odd from this vote up. */
const ODD_VOTE = 3;

function voteLines({ votes, group }: Explanation, width: number): Line[] {
  const name = widest(votes.map(({ method }) => method));
  const most = Math.max(2 * ODD_VOTE, ...votes.map(({ score }) => score));
  return [
    ...votes.map(({ method, score }) => [
      span(`${fit(method, name)} ${fit(spellScore(score), 5, "right")} `),
      span(
        bar(Math.sqrt(Math.max(0, score) / most), Math.max(0, width - name - 7)),
        score > ODD_VOTE ? "odd" : "accent",
      ),
    ]),
    [],
    ...paragraph(`0 is typical; above ${ODD_VOTE} is odd.`, width, 2, "dim"),
    ...group === undefined ? [] : paragraph(`Oddest group: ${group}`, width, 3),
  ];
}

interface ChartsProps {
  readonly state: Ranked;
  readonly cells: readonly RowCell[];
  readonly height: number;
}

/** The cell under the cursor within its column, and against another; and each member's vote. */
export function Charts({ state, cells, height }: ChartsProps): ReactNode {
  const { source, review: { roles }, size: { width } } = state;
  const [cell, explanation] = [cells[cursorOf(state).at], explanationOf(state)];
  if (explanation === undefined) return null;
  const partner = cell.explained && partnerOf(cell, cells);
  const sketchOf = ({ column }: RowCell): Sketch => source.sketch(column, roles[column]);
  const marked = (of: RowCell): [Sketch, Mark] => [sketchOf(of), of.explained!];
  const votes = clamp(Math.floor(width * 0.22), 17, 40);
  const rest = width - votes - GUTTER;
  const first = partner === undefined || rest < 44 ? rest : Math.floor((rest - GUTTER) * 0.48);
  const second = rest - first - GUTTER;
  const name = source.names[cell.column];
  return (
    <Beside>
      <Panel
        title={name}
        lines={distribution(sketchOf(cell), first, height - 1, cell.explained)}
        width={first}
        height={height}
      />
      {partner && second > 0 && (
        <Panel
          title={`${name} by ${source.names[partner.column]}`}
          lines={scatter([marked(cell), marked(partner)], second, height - 1)}
          width={second}
          height={height}
        />
      )}
      <Panel title="Votes" lines={voteLines(explanation, votes)} width={votes} height={height} />
    </Beside>
  );
}
