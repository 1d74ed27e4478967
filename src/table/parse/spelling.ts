import { DataType, type Table } from "apache-arrow";
import { type ArrowColumn, columnsOf, tableOf, withTraits } from "../arrow/columns.ts";
import { textReader } from "../arrow/texts.ts";
import type { DateOrder, DecimalMark, ParseOptions } from "../options.ts";
import { parseDate } from "./date.ts";
import { parseNumber } from "./number.ts";

/** What a file shows about the way that one of its text columns spells numbers and dates. */
export interface Spelling {
  /** The mark that the user stated or the column's own cells prove. */
  readonly decimal?: DecimalMark;
  /** The order that the user stated or the column's own cells prove. */
  readonly dateOrder?: DateOrder;
  /** The mark that the file's other columns prove. */
  readonly likelyDecimal?: DecimalMark;
  /** The order that the file's other columns prove. */
  readonly likelyDateOrder?: DateOrder;
  /** A cell that can be read in two ways, such as `1,234` or `01/02/2024`. */
  readonly ambiguous?: string;
  /** Whether earlier chunks went out with such cells before anything settled them. */
  readonly settledLate?: boolean;
}

/** After this many telling cells, or this many that could tell nothing, the rest are not read. */
const ENOUGH = 500;
const NUMERIC_DATE = /^(?:\p{L}+\.?,? )?\d\d?([-/.]) ?\d\d?\1 ?\d\d/u;

/** A vote of cells on which way of reading them is right. */
class Ballot<Choice extends string> {
  readonly votes: number[];
  ambiguous = 0;
  example?: string;

  constructor(
    readonly choices: readonly Choice[],
    readonly parse: (text: string, choice: Choice) => number,
  ) {
    this.votes = choices.map(() => 0);
  }

  /** Counts a cell for each choice under which it makes sense. Returns whether choices matter. */
  cast(text: string): boolean {
    const values = this.choices.map((choice) => this.parse(text, choice));
    if (values.every((value) => Object.is(value, values[0]))) return false;
    values.forEach((value, i) => this.votes[i] += Number(!Number.isNaN(value)));
    if (new Set(values.filter((value) => !Number.isNaN(value))).size > 1) {
      this.ambiguous++;
      this.example ??= text;
    }
    return true;
  }

  /** The choice that reads the most cells, and how many more than the next best. */
  get leader(): { choice: Choice; lead: number } {
    const [most, next] = this.votes.toSorted((a, b) => b - a);
    return { choice: this.choices[this.votes.indexOf(most)], lead: most - next };
  }
}

/** The evidence in one column. */
class Witness {
  readonly #marks = new Ballot<DecimalMark>([".", ","], parseNumber);
  readonly #orders = new Ballot<DateOrder>(["dmy", "mdy", "ymd"], parseDate);
  #wentOutUnsettled = false;

  hear({ field, pieces }: ArrowColumn): void {
    this.#wentOutUnsettled ||= this.#example !== undefined && !this.decimal && !this.dateOrder;
    let silent = 0;
    for (const piece of pieces) {
      if (this.#decided || silent > ENOUGH) return;
      const read = textReader(field, piece);
      for (let i = 0; i < piece.length && silent <= ENOUGH; i++) {
        const text = read(i)?.trim();
        if (!text || !/\d/.test(text)) continue;
        const ballot = NUMERIC_DATE.test(text) && !/^\d+(\.\d{3})+(?!\d)/.test(text)
          ? this.#orders
          : /[.,]/.test(text) && this.#marks;
        silent = ballot && ballot.cast(text) ? 0 : silent + 1;
        if (i % 256 === 255 && this.#decided) return;
      }
    }
  }

  /** One slip such as `1,5` must not turn a thousand cells such as `1.234` into thousands. */
  get decimal(): DecimalMark | undefined {
    const { choice, lead } = this.#marks.leader;
    return lead > this.#marks.ambiguous / 50 ? choice : undefined;
  }

  get dateOrder(): DateOrder | undefined {
    const [dmy, mdy, ymd] = this.#orders.votes;
    // Most dates with two-digit years also make sense year first, which is by far the rarest.
    if (ymd > Math.max(dmy, mdy)) return "ymd";
    return dmy === mdy ? undefined : dmy > mdy ? "dmy" : "mdy";
  }

  get doubts(): Spelling {
    return { ambiguous: this.#example, settledLate: this.#wentOutUnsettled || undefined };
  }

  get #example(): string | undefined {
    return this.#orders.example ?? this.#marks.example;
  }

  get #decided(): boolean {
    const [dmy, mdy] = this.#orders.votes;
    return this.#marks.leader.lead >= ENOUGH || Math.abs(dmy - mdy) >= ENOUGH;
  }
}

/** Follows the chunks of one file, and marks their text columns with the spelling seen so far. */
export class SpellingSurvey {
  readonly #witnesses: (Witness | undefined)[] = [];

  /** Learns from `chunk`, and returns it with a {@linkcode Spelling} in each text column's traits. */
  mark(chunk: Table, stated?: ParseOptions): Table {
    const columns = columnsOf(chunk);
    columns.forEach((column, i) => {
      if (DataType.isUtf8(column.field.type)) (this.#witnesses[i] ??= new Witness()).hear(column);
    });
    const likelyDecimal = commonest(this.#witnesses.map((witness) => witness?.decimal));
    const likelyDateOrder = commonest(this.#witnesses.map((witness) => witness?.dateOrder));
    const marked = columns.map(({ field, pieces }, i) => {
      const witness = this.#witnesses[i];
      if (witness === undefined) return { field, pieces };
      const decimal = stated?.decimal ?? witness.decimal;
      const dateOrder = stated?.dateOrder ?? witness.dateOrder;
      const spelling = { decimal, dateOrder, likelyDecimal, likelyDateOrder, ...witness.doubts };
      return { field: withTraits(field, { spelling }), pieces };
    });
    return tableOf(marked, chunk.schema.metadata);
  }
}

function commonest<T>(choices: readonly (T | undefined)[]): T | undefined {
  const groups = Map.groupBy(choices.filter((choice) => choice !== undefined), (choice) => choice);
  return [...groups.values()].sort((a, b) => b.length - a.length)[0]?.[0];
}
