/** An object as an earlier release stored it. Today's types do not describe it. */
export type Stored = Readonly<Record<string, unknown>>;

/** `stored` with some keys renamed, given as `{ old: "new" }`. Absent keys stay absent. */
export function renamed(stored: unknown, names: Readonly<Record<string, string>>): Stored {
  return Object.fromEntries(
    Object.entries(stored as Stored).map(([key, value]) => [names[key] ?? key, value]),
  );
}

/** A stored list of objects, each changed by `change`. */
export function mapStored(
  list: unknown,
  change: (item: Stored, index: number) => Stored,
): Stored[] {
  return (list as Stored[]).map(change);
}
