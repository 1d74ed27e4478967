import { DataType, type Table } from "apache-arrow";
import { columnsOf, tableOf, traitsOf, withTraits } from "../arrow/columns.ts";
import type { ParseOptions } from "../options.ts";
import { NotationEvidence } from "./evidence.ts";
import type { Notation } from "./notation.ts";

/** Follows the chunks of one file, and marks their text columns with the notation seen so far. */
export class NotationSurvey {
  readonly #evidence = new Map<string, NotationEvidence>();
  readonly #earlier = new Map<string, Notation["earlier"]>();

  /** `chunked` says that each chunk is parsed on its own, before the later ones are seen. */
  constructor(readonly chunked = false) {}

  /** Learns from the rows of `chunk`. */
  add(chunk: Table): this {
    for (const column of columnsOf(chunk)) {
      if (!DataType.isUtf8(column.field.type)) continue;
      this.#evidence.getOrInsertComputed(column.field.name, () => new NotationEvidence()).add(
        column,
      );
    }
    return this;
  }

  /** `chunk` with a {@linkcode Notation} in the traits of each text column. */
  mark(chunk: Table, stated?: ParseOptions): Table {
    const all = [...this.#evidence.values()];
    const likelyDecimal = commonest(all.map(({ decimal }) => decimal));
    const likelyDateOrder = commonest(all.map(({ dateOrder }) => dateOrder));
    const marked = columnsOf(chunk).map(({ field, pieces }) => {
      const evidence = this.#evidence.get(field.name);
      if (evidence === undefined || !DataType.isUtf8(field.type)) return { field, pieces };
      const decimal = traitsOf(field).decimalPoint ? "." : stated?.decimal ?? evidence.decimal;
      const dateOrder = stated?.dateOrder ?? evidence.dateOrder;
      const { ambiguous } = evidence;
      const earlier = this.#earlier.get(field.name);
      const notation = { decimal, dateOrder, likelyDecimal, likelyDateOrder, ambiguous, earlier };
      if (this.chunked && ambiguous !== undefined) {
        this.#earlier.getOrInsert(field.name, {
          decimal: decimal ?? likelyDecimal,
          dateOrder: dateOrder ?? likelyDateOrder,
        });
      }
      return { field: withTraits(field, { notation }), pieces };
    });
    return tableOf(marked, chunk.schema.metadata);
  }
}

/** The commonest choice. A tie goes by the alphabet, so that the order of columns does not matter. */
function commonest<T extends string>(choices: readonly (T | undefined)[]): T | undefined {
  const made = choices.filter((choice) => choice !== undefined).sort();
  const groups = [...Map.groupBy(made, (choice) => choice).values()];
  return groups.sort((a, b) => b.length - a.length)[0]?.[0];
}
