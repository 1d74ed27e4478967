/** Changes in the form in which they are made to a file or a table. */
export interface Edits {
  /** By row and then by the column's index, a cell's new text. An empty text is a gap. */
  readonly cells: ReadonlyMap<number, ReadonlyMap<number, string>>;
  /** The rows to leave out. None of them is in `cells`. */
  readonly dropped: ReadonlySet<number>;
}
