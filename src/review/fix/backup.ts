/**
 * The `backup` column of a problems file: each suggestion once more, in brackets. No program takes
 * that for a number or a date, so it survives one that saves the file.
 *
 * @module
 */
import type { Correction } from "./changes.ts";

/** The `backup` of a line, if it has a suggestion or a guess. */
export function formatBackup({ suggestion, guess }: Correction): string | null {
  const text = suggestion || guess;
  return text ? `[${text}]` : null;
}

/** The text in a `backup` cell, if there is one. */
export function parseBackup(cell: string): string | undefined {
  return /^\[(.+)\]$/s.exec(cell.trim())?.[1];
}
