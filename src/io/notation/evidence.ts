import { parseDate } from "../../text/parse/date.ts";
import { parseNumber } from "../../text/parse/number.ts";
import { splitUnit } from "../../text/parse/unit.ts";
import { missingTest } from "../../text/parse/words.ts";
import { YEAR } from "../../text/time.ts";
import type { ArrowColumn } from "../arrow/columns.ts";
import { type TextReader, textReader } from "../arrow/texts.ts";
import type { DateOrder, DecimalMark } from "../options.ts";
import { FormatVote } from "./vote.ts";

/** The lead in votes that settles a column, so that the rest of it need not be read. */
const DECISIVE_LEAD = 100;
/** The cells between two checks for such a lead. */
const CHECK_INTERVAL = 32;
/** The run of uninformative cells after which the rest of a chunk's column is not read. */
const MAX_UNINFORMATIVE = 300;
/** The ambiguous cells that one clear cell may settle. */
const AMBIGUOUS_PER_VOTE = 50;
/** Days that are taken for years span about 30 years; real dates of that span are rare. */
const SCATTERED = { span: 25 * YEAR, ratio: 3 };
const NUMERIC_DATE = /^(?:\p{L}+\.?,? )?\d\d?([-/.]) ?\d\d?\1 ?\d\d/u;

const isMissing = missingTest("quantities");

/** What the cells of one column show about its decimal mark and its order of dates. */
export class NotationEvidence {
  readonly #marks = new FormatVote<DecimalMark>(
    [".", ","],
    (text, mark) => parseNumber(splitUnit(text).amount, mark),
  );
  readonly #orders = new FormatVote<DateOrder>(["dmy", "mdy", "ymd"], parseDate);

  /** Takes more cells of the column into account. */
  add({ field, pieces }: ArrowColumn): void {
    let uninformative = 0;
    for (const piece of pieces) {
      let read: TextReader | undefined;
      for (let i = 0; i < piece.length; i++) {
        if (uninformative > MAX_UNINFORMATIVE) return;
        if (i % CHECK_INTERVAL === 0 && this.#decided) return;
        const text = (read ??= textReader(field, piece))(i)?.trim();
        if (!text || isMissing(text)) continue;
        uninformative = this.#voteFor(text)?.add(text) ? 0 : uninformative + 1;
      }
    }
  }

  /** One slip such as `1,5` must not turn a thousand cells such as `1.234` into thousands. */
  get decimal(): DecimalMark | undefined {
    const { choice, lead } = this.#marks.leader;
    return lead > this.#marks.ambiguous / AMBIGUOUS_PER_VOTE ? choice : undefined;
  }

  /** The order under which the most cells are dates, unless two are level. */
  get dateOrder(): DateOrder | undefined {
    const [dmy, mdy, ymd] = this.#orders.votes;
    // Most dates with two-digit years also make sense year first, which is by far the rarest. It
    // wins a tie only if the days, taken for years, would scatter the dates over decades.
    const [dmySpan, , ymdSpan] = this.#orders.spans;
    const scattered = ymd === dmy && dmy > mdy &&
      dmySpan > Math.max(SCATTERED.span, SCATTERED.ratio * ymdSpan);
    if (ymd > Math.max(dmy, mdy) || scattered) return "ymd";
    return dmy === mdy ? undefined : dmy > mdy ? "dmy" : "mdy";
  }

  /** The first cell that can be read in two ways. */
  get ambiguous(): string | undefined {
    return this.#orders.example ?? this.#marks.example;
  }

  #voteFor(text: string): FormatVote<DecimalMark> | FormatVote<DateOrder> | undefined {
    if (NUMERIC_DATE.test(text)) return this.#orders;
    return /[.,]/.test(text) ? this.#marks : undefined;
  }

  get #decided(): boolean {
    const [dmy, mdy] = this.#orders.votes;
    return Math.max(this.#marks.leader.lead, Math.abs(dmy - mdy)) >= DECISIVE_LEAD;
  }
}
