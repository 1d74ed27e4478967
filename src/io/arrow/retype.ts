import { Data, DataType, Field, List, Map_, Struct } from "apache-arrow";
import { TICKS_PER_SECOND } from "./numbers.ts";

/** A plain struct, list or map like `type`, with other children. */
export function withChildren(type: DataType, children: Field[]): DataType {
  if (DataType.isStruct(type)) return new Struct(children);
  return DataType.isMap(type) ? new Map_(children[0] as Field<Struct>) : new List(children[0]);
}

/** A plain type with each of its leaves replaced, at any depth. */
export function mapLeaves(type: DataType, replace: (leaf: DataType) => DataType): DataType {
  if (!type.children) return replace(type);
  const children = type.children.map(({ name, type, nullable, metadata }) =>
    new Field(name, mapLeaves(type, replace), nullable, metadata)
  );
  return withChildren(type, children);
}

/** The types within `type` that have no children, in order. */
export function leafTypes(type: DataType): DataType[] {
  return type.children?.flatMap((child) => leafTypes(child.type)) ?? [type];
}

/**
 * `data` in a type of the same layout. Timestamps and durations are converted to their new unit, at
 * any depth; between those and plain integers, the counts stay as they are.
 */
export function retype(data: Data, type: DataType): Data {
  if (data.type === type) return data;
  const { offset, length, nullCount, valueOffsets, nullBitmap } = data;
  const children = data.children.map((child, i) => retype(child, type.children[i].type));
  const [from, to] = [ticksOf(data.type), ticksOf(type)];
  const values = from && to && from !== to
    ? (data.values as BigInt64Array).map((ticks) => ticks * to / from)
    : data.values;
  return new Data(type, offset, length, nullCount, [valueOffsets, values, nullBitmap], children);
}

function ticksOf(type: DataType): bigint | undefined {
  const timed = DataType.isTimestamp(type) || DataType.isDuration(type);
  return timed ? BigInt(TICKS_PER_SECOND[type.unit]) : undefined;
}
