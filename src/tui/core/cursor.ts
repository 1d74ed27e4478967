import { clamp } from "../../stats/summary.ts";
import { actionOf, directionOf } from "./keymap.ts";

/** A place in a list, and the first item that is in view. */
export interface Cursor {
  readonly at: number;
  readonly top: number;
}

/** The items that stay in view beyond the cursor. */
const LOOK_AHEAD = 2;
const HALF_PAGE_KEYS = ["ctrl+u", "ctrl+d"];

/** `cursor`, within a list and in view. */
export function inView({ at, top }: Cursor, count: number, height: number): Cursor {
  const place = clamp(at, 0, Math.max(0, count - 1));
  const margin = Math.min(LOOK_AHEAD, Math.floor((height - 1) / 2));
  const near = clamp(top, place + margin - height + 1, place - margin);
  return { at: place, top: clamp(near, 0, Math.max(0, count - height)) };
}

/** The indices of the items that are in view. */
export function visible({ top }: Cursor, count: number, height: number): number[] {
  return Array.from({ length: clamp(count - top, 0, height) }, (_, line) => top + line);
}

/** Where a key takes the cursor, which may be beyond the list. Other keys leave it where it is. */
export function moved({ at, top }: Cursor, key: string, height: number): Cursor {
  switch (actionOf(key)) {
    case "line":
      return { at: at + directionOf(key), top };
    case "ends":
      return { at: directionOf(key) * Infinity, top };
    case "page": {
      const scroll = directionOf(key) * Math.ceil(height / (HALF_PAGE_KEYS.includes(key) ? 2 : 1));
      return { at: at + scroll, top: top + scroll };
    }
    default:
      return { at, top };
  }
}
