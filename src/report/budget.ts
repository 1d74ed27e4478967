import { Buffer } from "node:buffer";
import type { Markup } from "./html.ts";

/** The bytes that each long list may take. With the short ones, a report stays under 5 MB. */
const BYTES = { problemList: 400_000, problems: 1_600_000, rows: 700_000, review: 900_000 };

/** The markup of as many of the first `items` as the list has room for. */
export function withinBudget<T>(
  list: keyof typeof BYTES,
  items: readonly T[],
  render: (item: T, index: number) => Markup,
): Markup[] {
  const parts: Markup[] = [];
  let room = BYTES[list];
  for (const [index, item] of items.entries()) {
    const part = render(item, index);
    if ((room -= Buffer.byteLength(part.source)) < 0) break;
    parts.push(part);
  }
  return parts;
}
