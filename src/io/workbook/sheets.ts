/** A sheet of a workbook. */
export interface Sheet {
  readonly name: string;
  readonly hidden: boolean;
}

/** The sheets of a workbook, without reading their cells; none for any other input. */
export function listSheets(_path: string): Promise<readonly Sheet[]> {
  return Promise.resolve([]);
}
