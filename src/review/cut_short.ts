import type { Table } from "apache-arrow";
import { readingOf } from "../io/reading.ts";

/** Refuses a file of changes that stops within a line, where `36.75` may have become `36`. */
export function refuseCutShort(file: Table, refuse: (why: string) => Error): void {
  if (!readingOf(file).cutShort) return;
  throw refuse(
    "its last line has too few cells and no line end, so it seems to be cut short. " +
      "Copy it again, or complete or delete that line",
  );
}
