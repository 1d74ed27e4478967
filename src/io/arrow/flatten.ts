import { DataType, Field, type Table } from "apache-arrow";
import { uniqueNames } from "../names.ts";
import { type ArrowColumn, columnsOf, tableOf } from "./columns.ts";
import { gather, plainData } from "./gather.ts";
import { allOf } from "./picks.ts";
import { plainType } from "./plain_type.ts";

/**
 * Brings any Arrow table into the form that the rest of the code reads: plain types, unique names,
 * and a column `a.b` for each member `b` of a struct `a`. A table in that form is returned itself.
 */
export function flatten(table: Table): Table {
  const { fields, metadata } = table.schema;
  const flat = columnsOf(table).every(({ field }, i) =>
    field === fields[i] && field.name !== "" && !DataType.isStruct(field.type) &&
    plainType(field.type) === field.type
  );
  if (flat && new Set(table.schema.names).size === fields.length) return table;

  const columns = columnsOf(table).flatMap(leavesOf);
  const names = uniqueNames(columns.map(({ field }) => field.name));
  const renamed = columns.map(({ field, pieces }, i) => ({
    field: plainField(field, names[i]),
    pieces: pieces.map(plainData),
  }));
  return tableOf(renamed, metadata);
}

/** Metadata may declare an extension of the very type, so it goes if the type changes. */
function plainField({ type, metadata }: Field, name: string): Field {
  const plain = plainType(type);
  return new Field(name, plain, true, plain === type ? metadata : undefined);
}

function leavesOf(column: ArrowColumn): ArrowColumn[] {
  const { name, type } = column.field;
  if (!DataType.isStruct(type)) return [column];
  // Gathering turns the members of a null struct into nulls.
  const structs = column.pieces.map((piece) => gather(type, [piece], allOf(piece)));
  return type.children.flatMap((member, i) =>
    leavesOf({
      field: plainField(member, `${name}.${member.name}`),
      pieces: structs.map(({ children }) => children[i]),
    })
  );
}
