import { DataType, type Table } from "apache-arrow";
import { type ArrowColumn, columnsOf, tableOf, withTraits } from "../arrow/columns.ts";
import { type TextReader, textReader } from "../arrow/texts.ts";
import type { DateOrder, DecimalMark, ParseOptions } from "../options.ts";
import { Ballot } from "./vote.ts";
import { parseDate } from "../../text/parse/date.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { splitUnit } from "../../text/parse/unit.ts";
import { missingTest } from "../../text/parse/words.ts";
import { YEAR } from "../../text/time.ts";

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
  /** In a stream, what had been shown when the first chunk with such a cell went out. */
  readonly earlier?: Pick<Spelling, "decimal" | "dateOrder">;
}

/** The lead in votes that settles a column, so that the rest of it need not be read. */
const DECISIVE = 100;
/** The run of cells with nothing to tell after which a chunk's column is taken to have none. */
const PATIENCE = 300;
const NUMERIC_DATE = /^(?:\p{L}+\.?,? )?\d\d?([-/.]) ?\d\d?\1 ?\d\d/u;

const isMissing = missingTest("quantities");

/** The evidence in one column. */
class Witness {
  readonly #marks = new Ballot<DecimalMark>(
    [".", ","],
    (text, mark) => parseNumber(splitUnit(text).amount, mark),
  );
  readonly #orders = new Ballot<DateOrder>(["dmy", "mdy", "ymd"], parseDate);
  earlier?: Spelling["earlier"];

  hear({ field, pieces }: ArrowColumn): void {
    let silent = 0;
    for (const piece of pieces) {
      let read: TextReader | undefined;
      for (let i = 0; i < piece.length; i++) {
        if (silent > PATIENCE || (i % 32 === 0 && this.#decided)) return;
        const text = (read ??= textReader(field, piece))(i)?.trim();
        if (text && !isMissing(text)) silent = this.#ballotFor(text)?.cast(text) ? 0 : silent + 1;
      }
    }
  }

  #ballotFor(text: string): Ballot<DecimalMark> | Ballot<DateOrder> | undefined {
    if (NUMERIC_DATE.test(text)) return this.#orders;
    return /[.,]/.test(text) ? this.#marks : undefined;
  }

  /** One slip such as `1,5` must not turn a thousand cells such as `1.234` into thousands. */
  get decimal(): DecimalMark | undefined {
    const { choice, lead } = this.#marks.leader;
    return lead > this.#marks.ambiguous / 50 ? choice : undefined;
  }

  get dateOrder(): DateOrder | undefined {
    const [dmy, mdy, ymd] = this.#orders.votes;
    // Most dates with two-digit years also make sense year first, which is by far the rarest. It
    // wins a tie only if the days, taken for years, would scatter the dates over decades.
    const [dmySpan, , ymdSpan] = this.#orders.spans;
    const scattered = ymd === dmy && dmy > mdy && dmySpan > Math.max(25 * YEAR, 3 * ymdSpan);
    if (ymd > Math.max(dmy, mdy) || scattered) return "ymd";
    return dmy === mdy ? undefined : dmy > mdy ? "dmy" : "mdy";
  }

  get ambiguous(): string | undefined {
    return this.#orders.example ?? this.#marks.example;
  }

  get #decided(): boolean {
    const [dmy, mdy] = this.#orders.votes;
    return this.#marks.leader.lead >= DECISIVE || Math.abs(dmy - mdy) >= DECISIVE;
  }
}

/** Follows the chunks of one file, and marks their text columns with the spelling seen so far. */
export class SpellingSurvey {
  readonly #witnesses: (Witness | undefined)[] = [];

  /** `chunked` says that each chunk is parsed on its own, before the later ones are seen. */
  constructor(readonly chunked = false) {}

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
      const { ambiguous, earlier } = witness;
      const spelling = { decimal, dateOrder, likelyDecimal, likelyDateOrder, ambiguous, earlier };
      if (this.chunked && ambiguous !== undefined) {
        witness.earlier ??= {
          decimal: decimal ?? likelyDecimal,
          dateOrder: dateOrder ?? likelyDateOrder,
        };
      }
      return { field: withTraits(field, { spelling }), pieces };
    });
    return tableOf(marked, chunk.schema.metadata);
  }
}

function commonest<T>(choices: readonly (T | undefined)[]): T | undefined {
  const groups = Map.groupBy(choices.filter((choice) => choice !== undefined), (choice) => choice);
  return [...groups.values()].sort((a, b) => b.length - a.length)[0]?.[0];
}
