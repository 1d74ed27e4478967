import { Data, DataType, Field, Struct, type Table } from "apache-arrow";
import { range } from "../../stats/summary.ts";
import type { Edits } from "../edit/edits.ts";
import { cellName, quoted, refusal } from "../edit/refusals.ts";
import { bitmapOf, presence } from "./bits.ts";
import { type ArrowColumn, columnsOf, tableOf } from "./columns.ts";
import { gather, plainData } from "./gather.ts";
import { allOf, type Picks } from "./picks.ts";
import { enumValuesOf } from "./polars.ts";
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

  /** Gives plain pieces. Members of structs are visited in the order of a flat table's columns. */
  function edit(field: Field, pieces: readonly Data[]): Data[] {
    const { type } = field;
    if (DataType.isStruct(type)) {
      // Gathering turns the members of a null struct into nulls.
      const plain = pieces.map((piece) => gather(piece.type, [piece], allOf(piece)));
      const members = type.children.map((member, i) =>
        edit(member, plain.map(({ children }) => children[i]))
      );
      return plain.map((piece, batch) =>
        structOf(piece, batches[batch], members.map((member) => member[batch]))
      );
    }
    const column = leaf++;
    const valueType = DataType.isDictionary(type) ? type.dictionary : type;
    const allowed = enumValuesOf(field);
    return pieces.map((piece, batch) =>
      editPiece(piece, batches[batch], column, (row, text) => {
        const cell = allowed?.has(text) === false ? undefined : typedCell(valueType, text);
        if (cell !== undefined) return cell;
        const wanted = allowed ? "the values of its Enum" : describeType(valueType);
        misfits.push(`${cellName(row, names[column])} takes ${wanted}, not ${quoted(text)}`);
      })
    );
  }

  const columns = columnsOf(table).map(({ field, pieces }): ArrowColumn => {
    const edited = edit(field, pieces);
    const own = allowingGaps(field, edited);
    return { field: own, pieces: withType(own.type, edited, pieces) };
  });
  if (misfits.length > 0) throw refusal(misfits, "Correct these values, or write CSV.");
  return tableOf(columns, table.schema.metadata);
}

/** `field`, made nullable wherever `pieces` have a gap of their own, and not only that of `parents`. */
function allowingGaps(field: Field, pieces: readonly Data[], parents: readonly Data[] = []): Field {
  const { name, type, nullable, metadata } = field;
  const hasGaps = pieces.some(({ nullCount }, i) => nullCount > (parents[i]?.nullCount ?? 0));
  const members = DataType.isStruct(type)
    ? type.children.map((member, i) =>
      allowingGaps(member, pieces.map(({ children }) => children[i]), pieces)
    )
    : undefined;
  return new Field(name, members ? new Struct(members) : type, nullable || hasGaps, metadata);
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
  cellOf: (row: number, text: string) => Data | undefined,
): Data {
  const sources = [plainData(piece)];
  const picks: Picks = { piece: new Int32Array(rows.length), index: rows.slice() };
  for (const { place, row, texts } of edited) {
    const text = texts.get(column);
    if (text === undefined) continue;
    const cell = text === "" ? undefined : cellOf(row, text);
    picks.piece[place] = cell === undefined ? -1 : sources.push(cell) - 1;
    picks.index[place] = 0;
  }
  return gather(sources[0].type, sources, picks);
}

/** A struct stays null where it was, unless one of its members now has a value. */
function structOf(before: Data, { rows }: Kept, members: Data[]): Data {
  const [wasPresent, ...hasValue] = [before, ...members].map(presence);
  const present = bitmapOf(
    rows.length,
    (i) => wasPresent(rows[i]) || hasValue.some((has) => has(i)),
  );
  return new Data(before.type, 0, rows.length, -1, [undefined, undefined, present], members);
}
