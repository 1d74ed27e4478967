import { Binary, DataType, Field, Utf8 } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { withChildren } from "./retype.ts";

/**
 * The simplest type that holds the values of `type`: no dictionaries, views or 64-bit offsets.
 * A type that is plain already is returned itself.
 */
export function plainType(type: DataType): DataType {
  if (DataType.isDictionary(type)) return plainType(type.dictionary);
  if (DataType.isLargeUtf8(type) || DataType.isUtf8View(type)) return new Utf8();
  if (DataType.isLargeBinary(type) || DataType.isBinaryView(type)) return new Binary();
  if (DataType.isFixedSizeBinary(type)) return new Binary();
  if (DataType.isUnion(type)) {
    throw new OddrowError("Cannot read a column of Arrow unions. Cast it to one type first.");
  }
  if (!type.children) return type;
  const fields = type.children.map(({ name, type, nullable }) =>
    new Field(name, plainType(type), nullable)
  );
  const same = fields.every((field, i) => field.type === type.children[i].type);
  const plain = DataType.isStruct(type) || DataType.isMap(type) || DataType.isList(type);
  return same && plain ? type : withChildren(type, fields);
}
