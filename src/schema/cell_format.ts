import type { DateOrder, DecimalMark } from "../io/options.ts";

/**
 * How the cells of a column were read when it was profiled: plain JSON, stored in models. Another
 * file is read by its own spelling where it shows one, and by this where it does not.
 */
export interface CellFormat {
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** Whether the user stated the decimal mark or the date order. */
  readonly stated?: boolean;
  /** The texts that mean "no value", if the user stated them. */
  readonly missing?: readonly string[];
  /** Numbers or instants that stand for "no value" in this column, such as -999. */
  readonly placeholders?: readonly number[];
  /** The numbers are times of day, in hours. */
  readonly clock?: boolean;
  /** The times run on past midnight, as in a timetable: `24:05` is 24 hours and 5 minutes. */
  readonly overnight?: boolean;
  /** The numbers are durations, in seconds. */
  readonly duration?: boolean;
  /** Durations in a Parquet file are read as the counts of their unit that it stores. */
  readonly ticks?: boolean;
  /** Cells such as `<1.2` are numbers. These are the commonest, with the number for each. */
  readonly limits?: readonly { readonly text: string; readonly value: number }[];
  /** The instants have this zone or offset, and are judged in local time. */
  readonly zone?: string;
  /** The instants may be numbers, in Unix time. */
  readonly epoch?: boolean;
  /** The instants may be numbers: days, as spreadsheets count them. */
  readonly serial?: boolean;
  /** The instants may be dates without separators, such as `10142018`, in this order. */
  readonly packed?: DateOrder;
  /** The numbers may be followed by this unit. With any other, a cell is invalid. */
  readonly unit?: string;
  /** Some cells were invalid, so a run of them is no sign that another column has taken its name. */
  readonly invalid?: boolean;
  /** The cells are truth values: labels read as `true` or `false`, numbers as 1 or 0. */
  readonly boolean?: boolean;
  /** The labels are codes such as `DE` and `FR`, among which `NA` is one too. */
  readonly codes?: boolean;
  /** The labels are digits of this length, whose leading zeros a numeric copy has lost. */
  readonly digits?: number;
  /** The labels were stored as numbers, so a copy's leading zeros are no part of them. */
  readonly unpadded?: boolean;
  /** The labels are codes with a point, such as `250.00`, whose last zeros are part of them. */
  readonly pointed?: boolean;
}
