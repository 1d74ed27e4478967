import type { Stored } from "../stored.ts";

/** By method, what turns a version 1 member into today's. Other methods' members are unchanged. */
const MIGRATIONS: Readonly<Record<string, (member: Stored) => Stored>> = {};

/** Migrates one member of a version 1 model. */
export function migrateMember(member: Stored): Stored {
  return MIGRATIONS[member.method as string]?.(member) ?? member;
}
