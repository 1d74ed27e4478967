import { DAY } from "./time.ts";

/** Gives the milliseconds by which a zone's clocks are ahead of UTC at an instant. */
export type ZoneOffsets = (instant: number) => number;

/** The furthest instant from 1970 that has a date, less a margin of some days. */
const FURTHEST = 8.6e15;

/** By zone and day, the offsets that were looked up. */
const known = new Map<string, Map<number, number>>();

/**
 * The offsets of a zone such as `Europe/Berlin` or `+02:00`, at instants in milliseconds since
 * 1970. No zone, or an unknown one, is UTC.
 */
export function zoneOffsets(zone?: string | null): ZoneOffsets {
  if (!zone || zone === "UTC" || !isKnown(zone)) return () => 0;
  const exact: ZoneOffsets = (instant) => offsetAt(zone, Math.floor(instant));
  // Asking is slow, and on most days the offset does not change. NaN marks the other days.
  const byDay = known.get(zone) ?? new Map<number, number>();
  known.set(zone, byDay);
  return (instant) => {
    if (!(Math.abs(instant) < FURTHEST)) return 0;
    const day = Math.floor(instant / DAY);
    let offset = byDay.get(day);
    if (offset === undefined) {
      const first = exact(day * DAY);
      byDay.set(day, offset = first === exact((day + 1) * DAY - 1) ? first : NaN);
    }
    return Number.isNaN(offset) ? exact(instant) : offset;
  };
}

function offsetAt(zone: string, instant: number): number {
  const { offsetNanoseconds } = Temporal.Instant.fromEpochMilliseconds(instant)
    .toZonedDateTimeISO(zone);
  return offsetNanoseconds / 1e6;
}

function isKnown(zone: string): boolean {
  try {
    offsetAt(zone, 0);
    return true;
  } catch {
    return false;
  }
}
