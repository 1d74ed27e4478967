import { MAX_LENGTH } from "./number.ts";

/** A word or symbol after a number. Without a space between them, only the commonest units count. */
const WITH_UNIT =
  /^(.*\d)(?:\s+([\p{L}°][\p{L}°/²³]{0,11})|([kmµ]?g|[kcm]?m|m?[sl]|min|h|lbs?|oz|[kKMG]B|k?Wh?|°[CF]?))$/u;

/** Splits `12 kg` into `12` and `kg`. A plural, as in `2 days`, gives the same unit as `1 day`. */
export function splitUnit(text: string): { amount: string; unit?: string } {
  const parts = text.length <= MAX_LENGTH && WITH_UNIT.exec(text);
  if (!parts) return { amount: text };
  return { amount: parts[1], unit: (parts[2] ?? parts[3]).replace(/(?<=\p{L}{2})s$/u, "") };
}
