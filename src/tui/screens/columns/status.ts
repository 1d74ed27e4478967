import { refusal, statedRoles } from "../../../pipeline/learn/columns.ts";
import type { Role } from "../../../io/options.ts";
import type { Opened } from "../../core/state.ts";

/** What the choices so far make of one column. */
export interface ColumnStatus {
  readonly name: string;
  readonly role: Role;
  /** `watched` is a constant column, in which only a change is seen. */
  readonly use: "scored" | "watched" | "context" | "id" | "left out";
  /** Why it has its role, or why it is left out. */
  readonly reason: string;
}

/** Whether a column with this role can be scored. */
export function isModelled(role: Role): boolean {
  return role === "number" || role === "category" || role === "datetime";
}

/** The status of every column, as a scan with these choices would have it. */
export function statusesOf(
  { source, choices }: Pick<Opened, "source" | "choices">,
): ColumnStatus[] {
  const stated = new Map(Object.entries(statedRoles(choices, source.names)));
  const roles = source.profiles.map(({ name, role }) => stated.get(name) ?? role);
  const id = choices.id ?? source.names[roles.indexOf("id")];
  return source.profiles.map(({ name, constant, reason: guessed }, column) => {
    const [role, refused] = [roles[column], refusal(name, choices)];
    const reason = stated.has(name) ? "as you set it" : guessed;
    if (name === id) return { name, role, use: "id", reason };
    if (refused !== undefined) return { name, role, use: "left out", reason: refused };
    if (choices.context?.includes(name)) {
      return { name, role, use: "context", reason: "rows are judged within its groups" };
    }
    const watched = constant !== undefined && !stated.has(name);
    return {
      name,
      role,
      use: isModelled(role) ? "scored" : watched ? "watched" : "left out",
      reason,
    };
  });
}
