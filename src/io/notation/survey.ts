import { DataType, type Table } from "apache-arrow";
import { columnsOf, tableOf, traitsOf, withTraits } from "../arrow/columns.ts";
import type { ParseOptions } from "../options.ts";
import { NotationEvidence } from "./evidence.ts";
import type { Notation } from "./notation.ts";

/** Follows the chunks of one file, and marks their text columns with the notation seen so far. */
export class NotationSurvey {
  readonly #evidence: (NotationEvidence | undefined)[] = [];
  readonly #earlier: Notation["earlier"][] = [];

  /** `chunked` says that each chunk is parsed on its own, before the later ones are seen. */
  constructor(readonly chunked = false) {}

  /** Learns from the rows of `chunk`. */
  add(chunk: Table): this {
    columnsOf(chunk).forEach((column, i) => {
      if (!DataType.isUtf8(column.field.type)) return;
      (this.#evidence[i] ??= new NotationEvidence()).add(column);
    });
    return this;
  }

  /** `chunk` with a {@linkcode Notation} in the traits of each text column. */
  mark(chunk: Table, stated?: ParseOptions): Table {
    const likelyDecimal = commonest(this.#evidence.map((evidence) => evidence?.decimal));
    const likelyDateOrder = commonest(this.#evidence.map((evidence) => evidence?.dateOrder));
    const marked = columnsOf(chunk).map(({ field, pieces }, i) => {
      const evidence = this.#evidence[i];
      if (evidence === undefined) return { field, pieces };
      const decimal = traitsOf(field).decimalPoint ? "." : stated?.decimal ?? evidence.decimal;
      const dateOrder = stated?.dateOrder ?? evidence.dateOrder;
      const { ambiguous } = evidence;
      const earlier = this.#earlier[i];
      const notation = { decimal, dateOrder, likelyDecimal, likelyDateOrder, ambiguous, earlier };
      if (this.chunked && ambiguous !== undefined) {
        this.#earlier[i] ??= {
          decimal: decimal ?? likelyDecimal,
          dateOrder: dateOrder ?? likelyDateOrder,
        };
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
