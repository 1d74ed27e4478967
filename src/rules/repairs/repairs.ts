/**
 * Named repairs: tries the usual slips on a row that other rules doubt, and gives as evidence the one
 * that makes the row most ordinary. It learns nothing of its own.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { sum } from "../../stats/summary.ts";
import type { Evidence, Relation } from "../contract.ts";
import type { RuleSet } from "../rule_set.ts";
import { type Conversion, conversionsFor } from "./conversions.ts";
import { type Cell, shifts, type Slip, swap, wrongSign, wrongUnit } from "./slips.ts";
import { type ColumnFit, columnFit } from "./surprise.ts";

/** A repair is evidence if it saves so many nats, and may put values that fit so much worse. */
const GAIN = { least: 4, ofValues: -3 };
/** In a wider table than this, nothing is swapped or shifted, which bounds the work. */
const MOST_COLUMNS = 100;

/** What it costs a row to break a relation, in nats: from next to none for a tendency, up to 10. */
function costOf(relation: Relation, row: number): number {
  return Math.min(10, -4 * Math.log(1 - relation.strength(row)));
}

/** The cost of the strongest of some relations. They say much the same, so their costs do not add up. */
function greatestCost(relations: readonly Relation[], row: number): number {
  return Math.max(0, ...relations.map((relation) => costOf(relation, row)));
}

/** By each column that is in doubt, the relations that its cell breaks. */
export type Doubted = ReadonlyMap<string, readonly Relation[]>;

/** A slip, with what undoing it does to the row, in nats. */
interface Weighed {
  readonly slip: Slip;
  readonly gain: number;
  /** The costs of its cells' relations: those that it mends, and those that fail afterwards. */
  readonly mends: number;
  readonly leaves: number;
}

/** The repairs that may be tried in one table. */
export class Repairs {
  /** In the order of the file. */
  readonly #fits: ColumnFit[];
  /** Where in `#fits` each run of neighbouring columns starts, and where the last ends. */
  readonly #runs: number[];
  readonly #conversions = new Map<ParsedColumn, Conversion[]>();

  constructor(
    rules: RuleSet,
    table: ParsedTable,
    readonly relationsOf: (column: string) => readonly Relation[],
  ) {
    const byColumn = Map.groupBy(rules.cells, ({ column }) => column);
    const columns = rules.searched.flatMap((name) => table.column(name) ?? [])
      .sort((a, b) => table.placeOf(a.name) - table.placeOf(b.name));
    const places = columns.map(({ name }) => table.placeOf(name));
    this.#fits = columns.map((column) => columnFit(column, byColumn.get(column.name) ?? []));
    this.#runs = [...places.keys()].filter((at) => places[at] !== places[at - 1] + 1);
    this.#runs.push(places.length);
  }

  /** Evidence, by column, about the cells of a row that a repair would change. */
  *evidence(row: number, doubted: Doubted): Iterable<[string, Evidence]> {
    const ranked = this.#slips(row, doubted).flatMap((slip) =>
      this.#weighed(slip, row, doubted) ?? []
    )
      .sort((a, b) => b.gain - a.gain);
    const overlap = (a: Weighed, b: Weighed): boolean =>
      a.slip.changes.some(({ cell }) =>
        b.slip.changes.some((other) => other.cell.fit === cell.fit)
      );
    for (let rest = ranked; rest.length > 0 && rest[0].gain >= GAIN.least;) {
      const [best, ...others] = rest;
      yield* evidenceOf(best, others.find((other) => overlap(best, other)), row);
      rest = others.filter((other) => !overlap(best, other));
    }
  }

  #slips(row: number, doubted: Doubted): Slip[] {
    const cellOf = (fit: ColumnFit): Cell => {
      const value = fit.column.valueAt(row);
      return { fit, value, surprise: fit.surprise(value) };
    };
    const odd = this.#fits.filter(({ column }) => doubted.has(column.name)).map(cellOf).filter((
      { fit, surprise },
    ) => surprise + greatestCost(doubted.get(fit.column.name)!, row) >= GAIN.least);
    if (odd.length === 0) return [];
    const cells = this.#fits.length <= MOST_COLUMNS ? this.#fits.map(cellOf) : [];
    const slips = odd.flatMap((cell, at) => [
      wrongSign(cell),
      ...this.#conversions.getOrInsertComputed(cell.fit.column, conversionsFor)
        .map((conversion) => wrongUnit(cell, conversion)),
      ...cells.filter(({ fit }) => !odd.slice(0, at + 1).some((tried) => tried.fit === fit))
        .map((other) => swap(cell, other)),
    ]);
    const runs = this.#runs.slice(1).map((end, at) => cells.slice(this.#runs[at], end));
    return [
      ...slips.filter((slip) => slip !== undefined),
      ...runs.flatMap((run) => [...shifts(run)]),
    ];
  }

  #weighed(slip: Slip, row: number, doubted: Doubted): Weighed | undefined {
    const ofValues = sum(slip.changes.map(({ gain }) => gain));
    if (ofValues < GAIN.ofValues) return undefined;
    const changes = new Map(slip.changes.map(({ cell, value }) => [cell.fit.column.name, value]));
    const names = [...changes.keys()];
    const costWhere = (relations: readonly Relation[], holds: boolean): number =>
      greatestCost(relations.filter((relation) => relation.holds(row, changes) === holds), row);
    const mends = costWhere(names.flatMap((name) => doubted.get(name) ?? []), true);
    if (ofValues + mends < GAIN.least) return undefined;
    // One odd value fits some other column by chance, so a swap must suit both cells or mend a rule.
    if (slip.type === "swap" && mends === 0 && slip.changes.some(({ gain }) => gain <= 0)) {
      return undefined;
    }
    const leaves = costWhere(names.flatMap(this.relationsOf), false);
    return { slip, mends, leaves, gain: ofValues + mends - leaves };
  }
}

/** A repair as evidence about each of its cells. `rival` is the next best that changes one of them. */
function evidenceOf(
  { slip, gain, mends, leaves }: Weighed,
  rival: Weighed | undefined,
  row: number,
): Map<string, Evidence> {
  const [{ type, changes }, cause] = [slip, slip.cause()];
  const gains = changes.map((change) => change.gain);
  const shared = {
    ...{
      gain,
      mends,
      leaves,
      cells: changes.length,
      shift: type === "shift",
      unit: type === "unit",
    },
    lead: gain - Math.max(0, rival?.gain ?? 0),
    // One far value often fits some other column by chance. A second that fits better is no chance.
    corroboration: sum(gains) - Math.max(...gains),
    worst: Math.max(...changes.map(({ surprise }) => surprise)),
  };
  const byColumn = new Map<string, Evidence>();
  for (const change of changes) {
    const { cell, value } = change;
    if (value.key === cell.value.key) continue;
    byColumn.set(cell.fit.column.name, {
      cause,
      reason: () => slip.reason(change, row),
      candidate: value.key === "" ? undefined : value,
      presumesCandidate: true,
      together: changes.length > 1 ? byColumn : undefined,
      measurements: { ...shared, own: cell.surprise },
    });
  }
  return byColumn;
}
