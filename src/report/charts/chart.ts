/**
 * The charts of a report, as plain data.
 *
 * @module
 */

/** An axis of numbers, or of instants in milliseconds since 1970. */
export interface Axis {
  readonly label: string;
  readonly role: "number" | "datetime";
}

/** A row's place in a chart. */
export type Point = readonly [x: number, y: number];

/** The spread of one column, with some values marked. */
export interface Histogram {
  readonly kind: "histogram";
  readonly axis: Axis;
  readonly values: readonly number[];
  readonly marked: readonly number[];
}

/** One column against another. Against a date, it is a time line. */
export interface Scatter {
  readonly kind: "scatter";
  readonly x: Axis;
  readonly y: Axis;
  readonly points: readonly Point[];
  readonly marked: readonly Point[];
  /** Whether both axes have one scale, with a line where they are equal. */
  readonly diagonal?: boolean;
}

/** The spread of one column for each level of another. The first level has the marked value. */
export interface Strips {
  readonly kind: "strips";
  readonly axis: Axis;
  readonly groups: readonly { readonly label: string; readonly values: readonly number[] }[];
  readonly marked: number;
}

/** How common some values are. */
export interface Bars {
  readonly kind: "bars";
  readonly bars: readonly {
    readonly label: string;
    readonly share: number;
    readonly marked: boolean;
  }[];
}

/** Where in the table some rows lie. */
export interface Positions {
  readonly kind: "positions";
  readonly rows: number;
  readonly marked: readonly number[];
}

/** The shares of the same values or ranges in two tables. */
export interface Comparison {
  readonly kind: "comparison";
  /** Whether the bins are consecutive ranges of numbers. */
  readonly ranges: boolean;
  readonly bins: readonly {
    readonly label: string;
    readonly before: number;
    readonly after: number;
  }[];
}

/** A chart, with a sentence on what it shows. */
export type Chart =
  & (Histogram | Scatter | Strips | Bars | Positions | Comparison)
  & { readonly caption: string };
