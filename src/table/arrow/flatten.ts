import { DataType, Field, type Table } from "apache-arrow";
import { uniqueNames } from "../names.ts";
import { type ArrowColumn, columnsOf, tableOf } from "./columns.ts";
import { allOf, gather, plainData, plainType } from "./gather.ts";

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
    field: new Field(names[i], plainType(field.type), true, field.metadata),
    pieces: pieces.map(plainData),
  }));
  return tableOf(renamed, metadata);
}

function leavesOf(column: ArrowColumn): ArrowColumn[] {
  const { name, type } = column.field;
  if (!DataType.isStruct(type)) return [column];
  // Gathering turns the members of a null struct into nulls.
  const structs = column.pieces.map((piece) => gather(type, [piece], allOf(piece)));
  return type.children.flatMap((member, i) =>
    leavesOf({
      field: new Field(`${name}.${member.name}`, plainType(member.type), true, member.metadata),
      pieces: structs.map(({ children }) => children[i]),
    })
  );
}
