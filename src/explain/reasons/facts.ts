import { relatedFields } from "../../detector/related_fields.ts";
import type { ColumnSpec } from "../../schema/spec.ts";
import { columnOf } from "../../stats/matrix.ts";
import { encode, type Encoder } from "../../encode/encoder.ts";
import { fitNumberCode, standardise } from "../../encode/numbers.ts";
import { type Feature, featureColumn, sourcesOf } from "../../encode/features.ts";
import type { Column, Frame } from "../../schema/frame.ts";
import { binCells, binCount, type Bins, countBins, fitBins } from "./bins.ts";
import type { TableCounts } from "./level_counts.ts";
import { type Peers, tallyPeers } from "./peers.ts";
import { bestGroupings, levelLoss, numberLoss } from "./predictors.ts";
import { type Style, styleOf } from "./values.ts";

/** What is true of one field in the training rows. */
export interface FieldFacts {
  readonly style: Style;
  readonly bins: Bins;
  /** The rows in each bin, for `drift`. Models of earlier releases lack them. */
  readonly binCounts?: Uint32Array;
  /** First over all rows; then by the context, if there is one; then by what predicts it best. */
  readonly peers: readonly Peers[];
}

/**
 * Plain counts and ranges of the training rows. Reasons quote these rather than a detector's
 * internals, so they read the same for every method and can be checked against the table.
 */
export interface Facts {
  readonly counts: TableCounts;
  /** Whether the peers were drawn from a sample, so that their shares are not exact. */
  readonly sampled: boolean;
  readonly fields: readonly FieldFacts[];
}

/** What a reason must know of a model. */
export interface Described {
  /** Whether the training rows were known to be normal. */
  readonly clean: boolean;
  readonly specs: readonly ColumnSpec[];
  readonly encoder: Encoder;
  readonly facts: Facts;
}

/** The training rows, in random order, and what is known of them already. */
interface FactsJob {
  readonly frame: Frame;
  readonly encoder: Encoder;
  readonly specs: readonly ColumnSpec[];
  readonly counts: TableCounts;
}

const MAX_LEVELS = { plain: 255, context: 8192 };
/** The predictors tried for each field: fewer on a wide table. */
const CANDIDATES = { usual: 32, wide: 4, wideFrom: 100 };

/** Whether `predictor` is computed from the column of `feature`, and so would argue in a circle. */
export function isCircular(feature: Feature, predictor: Feature): boolean {
  return sourcesOf(predictor).includes(feature.column);
}

/** The fields that say most about what `field` should hold, best first. */
export function predictorsOf({ encoder: { features }, facts }: Described, field: number): number[] {
  const { keys = [], time } = features[field].baseline ?? {};
  const axes = [...features.keys()].filter((i) => [...keys, time].includes(features[i].column));
  const grouped = facts.fields[field].peers.flatMap(({ by }) => by);
  return [...new Set([...axes, ...grouped])].filter((i) =>
    !isCircular(features[field], features[i])
  );
}

/** A field's cells on a standard scale, but not as residuals: sentences quote the values themselves. */
function standardised(column: Column): Float32Array | undefined {
  if (column.role === "category") return undefined;
  const code = fitNumberCode(column);
  return Float32Array.from(column.values, (value) => standardise(code, value));
}

function styleOfField(feature: Feature, column: Column, { format }: ColumnSpec): Style {
  const { of, circle } = feature;
  if (of === "duration") return { as: "duration", digits: 4 };
  return { ...styleOf(column, format), ...circle && { circle } };
}

/** Gathers the facts that reasons quote. */
export async function gatherFacts({ frame, encoder, specs, counts }: FactsJob): Promise<Facts> {
  const { fields, features } = encoder;
  const data = encode(encoder, frame);
  const columns = features.map((feature) => featureColumn(frame, feature));
  const bins = columns.map((column, i) =>
    fitBins(column, fields[i].context ? MAX_LEVELS.context : MAX_LEVELS.plain)
  );
  const binned = bins.map((own, i) => ({ cells: binCells(own, columns[i]), count: binCount(own) }));
  const wide = fields.length > CANDIDATES.wideFrom;
  const related = await relatedFields(data, wide ? CANDIDATES.wide : CANDIDATES.usual);
  const context = [...fields.keys()].filter((field) => fields[field].context);

  const groupingsOf = (field: number): number[][] => {
    const { levels, width, context: isContext } = fields[field];
    const values = (features[field].baseline && standardised(columns[field])) ??
      columnOf(data.cells, field);
    const candidates = related[field].filter((i) => !isCircular(features[field], features[i]));
    const byValue = levels > 0 ? levelLoss(values) : numberLoss(values);
    const byPresence = levelLoss(values.map((value) => +Number.isNaN(value)));
    const gapped = levels === 0 && width > 1;
    return [
      [],
      ...context.length > 0 && !isContext ? [context] : [],
      ...context.length > 1 && !isContext ? context.map((one) => [one]) : [],
      ...bestGroupings(byValue, candidates, binned),
      ...gapped ? bestGroupings(byPresence, candidates, binned).slice(0, 1) : [],
    ];
  };
  return {
    counts,
    sampled: !counts.complete || frame.rows < counts.rows,
    fields: columns.map((column, field) => ({
      style: {
        ...styleOfField(features[field], column, specs[fields[field].column]),
        truths: counts.columns[fields[field].column]?.truths,
      },
      bins: bins[field],
      binCounts: column.role === "category" ? undefined : countBins(binned[field]),
      peers: groupingsOf(field).map((by) => tallyPeers(column, field, by, binned)),
    })),
  };
}
