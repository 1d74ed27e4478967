/**
 * Reasons from a model that has a graph of its columns.
 *
 * @module
 */
import type { Ensemble } from "../../ensemble/ensemble.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import { listed } from "../../text/list.ts";
import { counted } from "../../text/numbers.ts";

const MOST_NAMED = 4;

/** By name, each source column's parents in the graph of a member. Empty if none has a graph. */
export function parentsByColumn({ members }: Ensemble): Map<string, readonly string[]> {
  const graphs = members.flatMap((member) => detectorOf(member).graph?.(member.state) ?? []);
  return new Map(graphs.map(({ column, parents }) => [column, parents]));
}

/** `amount is unusual given quantity and price: it is 90; …`, from a `sentence` about `amount`. */
export function unusualGiven(column: string, parents: readonly string[], sentence: string): string {
  const named = parents.length <= MOST_NAMED ? parents : [
    ...parents.slice(0, MOST_NAMED - 1),
    counted(parents.length - MOST_NAMED + 1, "more column"),
  ];
  const rest = sentence.startsWith(`${column} is `)
    ? `it${sentence.slice(column.length)}`
    : sentence;
  return `${column} is unusual given ${listed(named)}: ${rest}`;
}
