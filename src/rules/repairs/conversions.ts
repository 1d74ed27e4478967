/**
 * The units in which a column's numbers may have been entered by mistake. Any far number is some
 * factor from an ordinary one, so a unit is named only where the column says what it measures.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";

/** A unit: its symbol for `convert`, its name in a sentence, and the words that stand for it. */
interface Unit {
  readonly symbol: string;
  readonly name: string;
  readonly words: RegExp;
}

/** A number that was entered in the unit `from`, in a column that is in the unit `to`. */
export interface Conversion {
  readonly from: Unit;
  readonly to: Unit;
}

function unit(symbol: string, name: string, words: string): Unit {
  return { symbol, name, words: new RegExp(`\\b(${words})\\b`) };
}

const LENGTH = /\b(height|length|width|depth|diameter|elevation|altitude)/;
/** A length may be in any of many units, so only these quantities are tried where no unit is stated. */
const HAS_TWO_UNITS = /\b(temp|t(max|min|avg|mean)|dew|weight|mass|wt|height|speed)/;
/** Units that are taken for each other, after the words for what they measure. */
const PAIRS: readonly (readonly [quantity: RegExp, Unit, Unit])[] = [
  [
    /\b(temp\b|temperat|t(max|min|avg|mean)\b|deg|dew ?point)/,
    unit("C", "°C", "c|degc|celsius|centigrade"),
    unit("F", "°F", "f|degf|fahrenheit"),
  ],
  [
    /\b(weight|mass|wt)\b/,
    unit("kg", "kilograms", "kgs?|kilo(gram)?s?"),
    unit("lb", "pounds", "lbs?"),
  ],
  [LENGTH, unit("cm", "centimetres", "cm"), unit("in", "inches", "in$|inch(es)?")],
  [LENGTH, unit("m", "metres", "m|met(re|er)s"), unit("ft", "feet", "ft|feet")],
  [
    /\b(distance|mileage|odometer|speed)/,
    unit("km", "kilometres", "km|kmh|kph|kilomet(re|er)s"),
    unit("mi", "miles", "mi|miles|mph"),
  ],
];

/** The conversions that suit a column, by its name and by the unit that its cells are written with. */
export function conversionsFor({ name, spec }: ParsedColumn): Conversion[] {
  if (spec.kind !== "number" || spec.format.clock) return [];
  const text = `${name} ${spec.examples?.[0]?.text.replace(/[\d.,]/g, "") ?? ""}`;
  const words = wordsOf(text.replaceAll("°", " deg "));
  const all = PAIRS.flatMap(([quantity, a, b]) =>
    [[a, b], [b, a]].map(([from, to]) => (
      { from, to, measured: quantity.test(words), written: to.words.exec(words)?.[0] ?? "" }
    ))
  );
  // One letter is a unit only beside the word for its quantity.
  const stated = all.filter(({ measured, written }) =>
    written.length > (measured ? 0 : written === "in" ? 2 : 1)
  );
  return stated.length > 0 || !HAS_TWO_UNITS.test(words)
    ? stated
    : all.filter(({ measured }) => measured);
}
