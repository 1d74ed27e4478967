import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";

/** The rows that a sheet holds below its header. */
export const SHEET_ROWS = 2 ** 20 - 1;

/** The characters that a cell holds. */
export const CELL_CHARACTERS = 32_767;

/** Refuses more rows than a sheet holds. Our own limit on columns is lower than a sheet's. */
export function checkSheetRows(rows: number): void {
  if (rows <= SHEET_ROWS) return;
  throw new OddrowError(
    `A sheet holds ${formatNumber(SHEET_ROWS)} rows below its header, and the table has more. ` +
      "Write .csv or .parquet instead.",
  );
}
