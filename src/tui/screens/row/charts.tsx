/** @jsxImportSource react */
import type { ReactNode } from "react";
import type { Explanation } from "../../../explain/explain_row.ts";
import { clamp } from "../../../stats/summary.ts";
import { bar } from "../../draw/charts.ts";
import { fit, fitName, type Line, paragraph, span, widest } from "../../draw/line.ts";
import { distribution, type Mark } from "../../draw/plots.ts";
import { scatter } from "../../draw/scatter.ts";
import type { ColumnSample } from "../../table/column_sample.ts";
import { currentRow } from "../../results/results.ts";
import { formatScore } from "../../results/finding.ts";
import { explanationOf, partnerOf, type RowCell } from "./cells.ts";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { Beside, GUTTER, Panel } from "../../core/parts.tsx";

/** A member finds a row odd from this vote up. */
const ODD_VOTE = 3;

function voteLines({ votes, group }: Explanation, width: number): Line[] {
  const name = widest(votes.map(({ method }) => method));
  const most = Math.max(2 * ODD_VOTE, ...votes.map(({ score }) => score));
  return [
    ...votes.map(({ method, score }) => [
      span(`${fit(method, name)} ${fit(formatScore(score), 5, "right")} `),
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
  const { source, results: { roles }, size: { width } } = state;
  const [cell, explanation] = [cells[cursorOf(state).at], explanationOf(state)];
  if (explanation === undefined || explanation.votes.length === 0) return null;
  const partner = cell.explained && partnerOf(cell, cells);
  const sampleOf = ({ column }: RowCell): ColumnSample =>
    source.columnSample(column, roles[column]);
  // The model takes a placeholder as missing, but the picture shows the cell as it is.
  const marked = (of: RowCell): [ColumnSample, Mark] => [sampleOf(of), {
    observed: of.explained?.observed ?? source.value(currentRow(state)!, of.column, sampleOf(of)),
    expected: of.explained?.expected,
  }];
  const votes = clamp(Math.floor(width * 0.22), 17, 40);
  const rest = width - votes - GUTTER;
  const first = partner === undefined || rest < 44 ? rest : Math.floor((rest - GUTTER) * 0.48);
  const second = rest - first - GUTTER;
  const name = source.names[cell.column];
  return (
    <Beside>
      <Panel
        title={fitName(name, Math.min(first - 2, widest([name])))}
        lines={distribution(sampleOf(cell), first, height - 1, marked(cell)[1])}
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
