/**
 * How a column is to be read: plain data, which a model stores.
 *
 * @module
 */
import type { Role } from "../io/options.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column } from "./frame.ts";
import type { ColumnProfile } from "./profile.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** The least that parsing needs: a column's name, what its cells become, and how they are spelled. */
export interface ColumnSpec {
  readonly name: string;
  readonly role: Column["role"];
  readonly format: CellFormat;
}

/** A cell as it was written, and its value. */
export interface Example {
  readonly text: string;
  readonly value: number;
}

/** A column of any role, with what its profile and its training cells showed. */
export interface ProfiledSpec {
  readonly name: string;
  /** How its cells are parsed. IDs and free text are labels here. */
  readonly kind: "number" | "datetime" | "label";
  readonly role: Role;
  readonly format: CellFormat;
  /** For a number, the decimals of the training rows, so that no batch is judged by its own. */
  readonly decimals?: number;
  /** For a number or a date, some training cells, which show how to write a suggestion. */
  readonly examples?: readonly Example[];
  /** For a label, whether some are numbers, so that an expression may compare it with one. */
  readonly numeric?: boolean;
  readonly vocabulary?: Vocabulary;
}

type Profile = Pick<ColumnProfile, "name" | "role" | "constant" | "format">;

/** How a column with this profile is parsed. What is neither numbers nor dates is labels. */
export function columnSpec({ name, role, constant, format }: Profile): ColumnSpec {
  const readAs = constant ?? role;
  return { name, role: readAs === "number" || readAs === "datetime" ? readAs : "category", format };
}

/** {@linkcode columnSpec}, with the column's own role beside the way that it is parsed. */
export function profiledSpec(profile: Profile): ProfiledSpec {
  const { name, role, format } = columnSpec(profile);
  const kind = role === "category" ? "label" : role;
  return { name, kind, role: profile.constant ?? profile.role, format };
}
