/**
 * Applies the learnt rules to some rows, and turns the evidence about a cell into the judge's inputs.
 *
 * @module
 */
import type { Evidence, Measurements, Relation } from "../rules/contract.ts";
import { CELL_RULES, RELATIONS } from "../rules/registry.ts";
import { Repairs } from "../rules/repairs/repairs.ts";
import { type Finding, OTHER_ROWS } from "../rules/rows/search.ts";
import type { RuleSet } from "../rules/rule_set.ts";
import { type SuspectCell, suspectEvidence } from "../rules/suspects.ts";
import type { ParsedColumn, Value } from "../schema/parsed_column.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import type { Work } from "../work.ts";
import type { InputLayout } from "./inputs.ts";

/** Some evidence, with the type of rule that gave it, and the relation if one did. */
export interface Ground {
  readonly source: string;
  readonly evidence: Evidence;
  readonly relation?: Relation;
}

/** A cell that some rule doubts. */
export interface Doubt {
  readonly row: number;
  readonly column: ParsedColumn;
  readonly grounds: readonly Ground[];
}

/** A relation, with its type. */
interface Bound {
  readonly type: string;
  readonly relation: Relation;
}

/** What putting a value into a cell does to the row's relations, each weighed by its strength. */
export interface Effect extends Measurements {
  readonly mends: number;
  readonly supports: number;
  readonly keeps: number;
  readonly breaks: number;
  readonly leavesBroken: number;
}

/** The relations of one type in which a cell has one part and that have one outcome. */
interface Slot {
  strongest: Relation;
  strength: number;
  count: number;
}

/** The learnt rules, applied to one table. A rule is skipped if the table lacks one of its columns. */
export class Examination {
  readonly relations: readonly Bound[];
  readonly #cellRules: Map<string, RuleSet["cells"][number][]>;
  readonly #byColumn = new Map<string, Bound[]>();
  /** By column and key, the inputs that depend on the value alone. */
  readonly #measured = new Map<ParsedColumn, Map<string, Float32Array>>();

  constructor(readonly rules: RuleSet, readonly table: ParsedTable, readonly layout: InputLayout) {
    this.#cellRules = Map.groupBy(rules.cells, ({ column }) => column);
    this.relations = rules.relations.flatMap(({ type, data }) => {
      const columns = data.columns.flatMap((name) => table.column(name) ?? []);
      if (columns.length < data.columns.length) return [];
      const bound = { type, relation: RELATIONS[type].bind(data, columns, table) };
      for (const name of data.columns) this.#byColumn.getOrInsert(name, []).push(bound);
      return bound;
    });
  }

  /** Calls `visit` with each cell that a rule or one of the `findings` doubts, a column at a time. */
  *visitDoubts(visit: (doubt: Doubt) => void, findings: readonly Finding[] = []): Work<void> {
    const brokenRows = new Map<Relation, number[]>();
    for (const { relation } of this.relations) {
      const rows: number[] = [];
      for (let row = 0; row < this.table.rows; row++) {
        if (relation.holds(row) === false) rows.push(row);
      }
      brokenRows.set(relation, rows);
      yield;
    }
    const doubts = new Map<string, Map<number, Ground[]>>();
    for (const name of this.rules.searched) {
      const column = this.table.column(name);
      if (column === undefined) continue;
      const byRow = doubts.getOrInsert(name, new Map());
      for (const { type: source, data } of this.#cellRules.get(name) ?? []) {
        for (const [row, evidence] of CELL_RULES[source].check(data, column)) {
          byRow.getOrInsert(row, []).push({ source, evidence });
        }
        yield;
      }
      for (const { type: source, relation } of this.#byColumn.get(name) ?? []) {
        for (const row of brokenRows.get(relation)!) {
          const evidence = relation.evidence(row, name);
          if (evidence) byRow.getOrInsert(row, []).push({ source, evidence, relation });
        }
        yield;
      }
    }
    yield* this.#addRepairs(doubts);
    for (const evidence of findings) {
      const grounds = doubts.get(evidence.column.name)!.getOrInsert(evidence.row, []);
      grounds.push({ source: OTHER_ROWS, evidence });
    }
    for (const [name, byRow] of doubts) {
      const column = this.table.column(name)!;
      for (const [row, grounds] of byRow) {
        visit({ row, column, grounds });
        yield;
      }
      this.#measured.delete(column);
    }
  }

  /** Adds the repairs of each doubted row to the grounds, which are by column and row. */
  *#addRepairs(doubts: ReadonlyMap<string, Map<number, Ground[]>>): Work<void> {
    const repairs = new Repairs(
      this.rules,
      this.table,
      (name) => this.#byColumn.get(name)?.map(({ relation }) => relation) ?? [],
    );
    const rows = new Map<number, Map<string, Relation[]>>();
    for (const [name, byRow] of doubts) {
      for (const [row, grounds] of byRow) {
        const broken = grounds.flatMap(({ relation }) => relation ?? []);
        rows.getOrInsertComputed(row, () => new Map()).set(name, broken);
      }
    }
    for (const [row, doubted] of rows) {
      for (const [name, evidence] of repairs.evidence(row, doubted)) {
        const grounds = doubts.get(name)!.getOrInsert(row, []);
        // A relation or `sign` that offers one cell the same value gives the better reason.
        const isOffered = evidence.together === undefined &&
          grounds.some(({ source, relation, evidence: { candidate } }) =>
            (relation || source === "sign") && candidate?.key === evidence.candidate?.key
          );
        if (!isOffered) grounds.push({ source: "repair", evidence });
      }
      yield;
    }
  }

  /** Whether a cell is part of a formula that its row obeys. */
  obeysFormula(row: number, name: string): boolean {
    const relations = this.#byColumn.get(name) ?? [];
    return relations.some(({ type, relation }) => type === "formula" && relation.holds(row));
  }

  /** Writes what the rules of its column measure of a value, in groups that start with `prefix`. */
  measureValue(
    inputs: Float32Array,
    column: ParsedColumn,
    value: Value,
    prefix = "",
  ): Float32Array {
    for (const { type, data } of this.#cellRules.get(column.name) ?? []) {
      this.layout.write(inputs, prefix + type, CELL_RULES[type].measure?.(data, column, value));
    }
    return inputs;
  }

  /** The judge's inputs for a cell. */
  inputsOf({ row, column, grounds }: Doubt): Float32Array {
    const value = column.valueAt(row);
    const inputs = this.#measured.getOrInsertComputed(column, () => new Map()).getOrInsertComputed(
      value.key,
      () =>
        this.measureValue(this.layout.blank(), column, { ...value, text: column.usualText(value) }),
    ).slice();
    this.#measureGrounds(inputs, grounds);
    this.#measureRelations(inputs, row, column.name);
    const effects = grounds.flatMap(({ evidence: { candidate, together } }) =>
      candidate && !together && candidate.key !== value.key
        ? this.effectOf(row, column.name, candidate)
        : []
    );
    const gain = ({ mends, supports, breaks }: Effect): number => mends + supports - breaks;
    this.layout.write(inputs, "change", effects.sort((a, b) => gain(b) - gain(a))[0]);
    return inputs;
  }

  /** A doubt with what the `cells` detector says of its cell, which is written to its inputs too. */
  withSuspect<D extends Doubt & { readonly inputs: Float32Array }>(
    doubt: D,
    suspect: SuspectCell,
  ): D {
    const added = suspectEvidence(suspect, doubt.column).map((evidence) => ({
      source: "cells",
      evidence,
    }));
    this.#measureGrounds(doubt.inputs, added);
    return { ...doubt, grounds: [...doubt.grounds, ...added] };
  }

  /** Writes the measurements that come with some evidence. */
  #measureGrounds(inputs: Float32Array, grounds: readonly Ground[]): void {
    for (const { source, evidence, relation } of grounds) {
      if (relation !== undefined) continue;
      this.layout.write(inputs, source, evidence.measurements);
      this.layout.write(inputs, source, DOUBTED);
    }
  }

  effectOf(row: number, name: string, candidate: Value): Effect {
    const effect = { mends: 0, supports: 0, keeps: 0, breaks: 0, leavesBroken: 0 };
    const changes = new Map([[name, candidate]]);
    for (const { relation } of this.#byColumn.get(name) ?? []) {
      const [before, after] = [relation.holds(row), relation.holds(row, changes)];
      if (after === undefined) continue;
      const kept = before === false ? "mends" : before ? "keeps" : "supports";
      effect[after ? kept : before === false ? "leavesBroken" : "breaks"] += relation.strength(row);
    }
    return effect;
  }

  /** Of each type of relation, the strongest that holds and the strongest that fails are measured. */
  #measureRelations(inputs: Float32Array, row: number, name: string): void {
    const slots = new Map<string, Slot>();
    const totals = { brokenAsTarget: 0, brokenAsOperand: 0, keptAsTarget: 0, keptAsOperand: 0 };
    for (const { type, relation } of this.#byColumn.get(name) ?? []) {
      const holds = relation.holds(row);
      if (holds === undefined) continue;
      const part = PARTS[+holds][+(relation.columns[0] === name)];
      const strength = relation.strength(row);
      totals[part] += strength;
      const slot = slots.getOrInsert(`${type}.${part}`, {
        strongest: relation,
        strength,
        count: 0,
      });
      if (strength > slot.strength) [slot.strongest, slot.strength] = [relation, strength];
      slot.count++;
    }
    for (const [group, { strongest, strength, count }] of slots) {
      this.layout.write(inputs, group, strongest.measure(row, name));
      this.layout.write(inputs, group, { strength, count });
    }
    this.layout.write(inputs, "relations", totals);
  }
}

const DOUBTED = { doubted: true };
/** By whether a relation holds, and whether the cell is the one that it computes or decides. */
const PARTS = [["brokenAsOperand", "brokenAsTarget"], ["keptAsOperand", "keptAsTarget"]] as const;
