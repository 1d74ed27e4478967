import { Data, DataType, type Field, type Table } from "apache-arrow";
import { range } from "../../stats/summary.ts";
import type { Edits } from "../edit/edits.ts";
import { cellName, quoted, refusal } from "../edit/refusals.ts";
import { bitmapOf } from "./bits.ts";
import { type ArrowColumn, columnsOf, tableOf } from "./columns.ts";
import { gather, plainData } from "./gather.ts";
import { allOf, type Picks } from "./picks.ts";
import { describeType, typedCell } from "./typed_cell.ts";
import { withType } from "./with_type.ts";

/** The rows of one batch that stay. */
interface Kept {
  /** Their indices in the batch. */
  readonly rows: Uint32Array;
  /** For those with edits: the place among `rows`, the row in the table, and the new texts. */
  readonly edited: readonly { place: number; row: number; texts: ReadonlyMap<number, string> }[];
}

/**
 * A table after `edits`, with its schema as it was: structs, dictionaries, metadata and all.
 * `names` are those of its flat columns, by which the edits count.
 *
 * @throws {OddrowError} If a column's type cannot hold its new value.
 */
export function editTable(table: Table, names: readonly string[], edits: Edits): Table {
  let start = 0;
  const batches = table.batches.map(({ numRows }) =>
    keptRows((start += numRows) - numRows, numRows, edits)
  );
  const misfits: string[] = [];
  let leaf = 0;

  /** Members of structs are visited in the order in which a flat table lists them. */
  function edit(field: Field, pieces: readonly Data[]): Data[] {
    const { type } = field;
    if (DataType.isStruct(type)) {
      const plain = pieces.map((piece) => gather(type, [piece], allOf(piece)));
      const members = type.children.map((member, i) =>
        edit(member, plain.map(({ children }) => children[i]))
      );
      return plain.map((piece, batch) =>
        structOf(field, piece, batches[batch], members.map((member) => member[batch]))
      );
    }
    const column = leaf++;
    const edited = pieces.map((piece, batch) =>
      editPiece(piece, batches[batch], column, (row, text) => {
        const wanted = describeType(piece.type);
        misfits.push(`${cellName(row, names[column])} takes ${wanted}, not ${quoted(text)}`);
      })
    );
    return withType(type, edited, pieces);
  }

  const columns = columnsOf(table).map(({ field, pieces }): ArrowColumn => {
    const edited = edit(field, pieces);
    const gaps = !field.nullable && edited.some(({ nullCount }) => nullCount > 0);
    return { field: gaps ? field.clone({ nullable: true }) : field, pieces: edited };
  });
  if (misfits.length > 0) throw refusal(misfits, "Correct these values, or write CSV.");
  return tableOf(columns, table.schema.metadata);
}

function keptRows(start: number, length: number, { cells, dropped }: Edits): Kept {
  const rows = range(length).filter((index) => !dropped.has(start + index));
  const edited: Kept["edited"][number][] = [];
  rows.forEach((index, place) => {
    const texts = cells.get(start + index);
    if (texts !== undefined) edited.push({ place, row: start + index, texts });
  });
  return { rows, edited };
}

/** The kept cells of a piece, with the new values of `column` among them, in their plain type. */
function editPiece(
  piece: Data,
  { rows, edited }: Kept,
  column: number,
  onMisfit: (row: number, text: string) => void,
): Data {
  const sources = [plainData(piece)];
  const picks: Picks = { piece: new Int32Array(rows.length), index: rows.slice() };
  for (const { place, row, texts } of edited) {
    const text = texts.get(column);
    if (text === undefined) continue;
    const cell = text === "" ? undefined : typedCell(sources[0].type, text);
    if (cell === undefined && text !== "") onMisfit(row, text);
    picks.piece[place] = cell === undefined ? -1 : sources.push(cell) - 1;
    picks.index[place] = 0;
  }
  return gather(sources[0].type, sources, picks);
}

/** A struct stays null where it was, unless one of its members now has a value. */
function structOf({ type }: Field, before: Data, { rows }: Kept, members: Data[]): Data {
  const present = bitmapOf(
    rows.length,
    (i) => before.getValid(rows[i]) || members.some((member) => member.getValid(i)),
  );
  return new Data(type, 0, rows.length, -1, [undefined, undefined, present], members);
}
