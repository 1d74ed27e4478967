/**
 * The one encoder: fitted on training rows and stored with the model, it turns cells into inputs.
 *
 * @module
 */
import { zeros } from "../stats/matrix.ts";
import { finish, mapping, type Work } from "../work.ts";
import type { Encoded, Field } from "./encoded.ts";
import {
  type CategoryCode,
  categoryWidth,
  codeCount,
  encodeLevel,
  fitCategoryCode,
  levelIndices,
} from "./categories.ts";
import { type Feature, fitFeatures, ignoringTime, modelColumn } from "./features.ts";
import { encodeNumber, fitNumberCode, type NumberCode } from "./numbers.ts";
import type { Column, Frame } from "../schema/frame.ts";

/** A fitted encoder, as plain data. The three lists have one entry a field. */
export interface Encoder {
  readonly fields: readonly Field[];
  readonly features: readonly Feature[];
  readonly codes: readonly (NumberCode | CategoryCode)[];
  /** The number of inputs. */
  readonly width: number;
}

/** What the encoder must know about its use. */
export interface EncoderOptions {
  /** The columns that name a row's group. */
  readonly context?: readonly string[];
  /** Whether the training rows are a reference for other, usually later, rows. */
  readonly clean?: boolean;
}

/** Learns how to encode each column of `frame`. */
export function fitEncoder(frame: Frame, options: EncoderOptions = {}): Encoder {
  return finish(fittingEncoder(frame, options));
}

/** {@linkcode fitEncoder}, a field at a time. */
export function* fittingEncoder(
  frame: Frame,
  { context = [], clean }: EncoderOptions,
): Work<Encoder> {
  const dated = fitFeatures(frame);
  const codes = yield* mapping(dated, (feature) => {
    const column = modelColumn(frame, feature);
    return column.role === "category" ? fitCategoryCode(column) : fitNumberCode(column);
  });
  const features = clean
    ? dated.map((feature) => ignoringTime(feature, frame.columns[feature.column]))
    : dated;
  let next = 0;
  const fields = codes.map((code, i): Field => {
    const { column } = features[i];
    const { name } = frame.columns[column];
    const levels = code.kind === "category" ? codeCount(code) : 0;
    const width = code.kind === "category" ? categoryWidth(code) : code.hasMissing ? 2 : 1;
    const start = next;
    next += width;
    return { column, name, levels, start, width, context: context.includes(name) };
  });
  return { fields, features, codes, width: next };
}

/** Writes a row's inputs from `inputs[at]` on, and returns its compact value. */
type CellWriter = (row: number, inputs: Float32Array, at: number) => number;

function cellWriter(code: NumberCode | CategoryCode, column: Column): CellWriter {
  if (code.kind === "category" && column.role === "category") {
    const indices = levelIndices(code.levels, column);
    return (row, inputs, at) => encodeLevel(code, indices[row], inputs, at);
  }
  if (code.kind === "number" && column.role !== "category") {
    return (row, inputs, at) => encodeNumber(code, column, row, inputs, at);
  }
  throw new TypeError(`Cannot encode the ${column.role} "${column.name}" as a ${code.kind}`);
}

/** Encodes rows that have the columns of the training frame, in its order. */
export function encode(encoder: Encoder, frame: Frame): Encoded {
  return finish(encoding(encoder, frame));
}

/** {@linkcode encode}, a field at a time. */
export function* encoding(
  { fields, features, codes, width }: Encoder,
  frame: Frame,
): Work<Encoded> {
  const { rows } = frame;
  const inputs = zeros(rows, width);
  const cells = zeros(rows, fields.length);
  yield* mapping(fields, ({ start }, i) => {
    const write = cellWriter(codes[i], modelColumn(frame, features[i]));
    for (let row = 0; row < rows; row++) {
      cells.values[row * fields.length + i] = write(row, inputs.values, row * width + start);
    }
  });
  return { rows, fields, inputs, cells };
}
