import type { DateOrder, DecimalMark } from "../options.ts";

/** What a file shows about the way that one of its text columns writes numbers and dates. */
export interface Notation {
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
  readonly earlier?: Pick<Notation, "decimal" | "dateOrder">;
}
