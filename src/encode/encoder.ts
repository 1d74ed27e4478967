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
import type { Baseline } from "./baseline/baseline.ts";
import { type BaselineOptions, findingBaselines } from "./baseline/find.ts";
import { type Feature, modelColumn } from "./features.ts";
import { fittingFeatures, ignoringTime } from "./fit_features.ts";
import { encodeNumber, fitNumberCode, type NumberCode, restore, standardise } from "./numbers.ts";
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
  /** If given, a measurement that time or a key explains is read as its residual. */
  readonly baselines?: BaselineOptions;
}

/** A residual of fewer standard deviations is never detached, however many others are exactly 0. */
const LEAST_DETACHED = 5;

/** Residuals are standardised already. Where nearly all are 0, rounding must not look large. */
function residualCode(fitted: NumberCode): NumberCode {
  const code = { ...fitted, logUnit: 0, centre: 0, spread: 1 };
  const [low, high] = (fitted.limits ?? [-Infinity, Infinity]).map((limit) =>
    Number.isFinite(limit) ? standardise(code, restore(fitted, limit)) : limit
  );
  const least = standardise(code, LEAST_DETACHED);
  return { ...code, limits: [Math.min(low, -least), Math.max(high, least)] };
}

function fitCode(frame: Frame, feature: Feature): NumberCode | CategoryCode {
  const column = modelColumn(frame, feature);
  if (column.role === "category") return fitCategoryCode(column);
  const code = fitNumberCode(column);
  return feature.baseline ? residualCode(code) : code;
}

/** Learns how to encode each column of `frame`. */
export function fitEncoder(frame: Frame, options: EncoderOptions = {}): Encoder {
  return finish(fittingEncoder(frame, options));
}

/** {@linkcode fitEncoder}, a field at a time. */
export function* fittingEncoder(frame: Frame, options: EncoderOptions): Work<Encoder> {
  const { context = [], baselines } = options;
  const plain = yield* fittingFeatures(frame);
  const found = baselines && (yield* findingBaselines(frame, plain, context, baselines));
  return yield* fittingCodes(frame, plain, found, options);
}

/** The last step of a fit: the encoder of some features, with the baselines `found` for them. */
export function* fittingCodes(
  frame: Frame,
  plain: readonly Feature[],
  found: ReadonlyMap<number, Baseline> | undefined,
  { context = [], clean }: EncoderOptions,
): Work<Encoder> {
  const fitted = plain.map((feature, field) =>
    found?.has(field) ? { ...feature, baseline: found.get(field) } : feature
  );
  const codes = yield* mapping(fitted, (feature) => fitCode(frame, feature));
  const features = clean ? fitted.map(ignoringTime) : fitted;
  const axes = new Set(
    features.flatMap(({ baseline }) => baseline ? [...baseline.keys, baseline.time] : []),
  );
  let next = 0;
  const fields = codes.map((code, i): Field => {
    const { column, of } = features[i];
    const { name } = frame.columns[column];
    const levels = code.kind === "category" ? codeCount(code) : 0;
    const width = code.kind === "category" ? categoryWidth(code) : code.hasMissing ? 2 : 1;
    const start = next;
    next += width;
    const key = of === "value" ? axes.has(column) || context.includes(name) : of !== "duration";
    const limits = code.kind === "number" && code.limits && { limits: code.limits };
    return { column, name, levels, start, width, context: context.includes(name), key, ...limits };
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
