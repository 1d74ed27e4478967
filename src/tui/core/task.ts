import type { Query } from "../results/query.ts";
import type { SavedReview } from "../resume/saved_review.ts";

/** A file to write. Unless `replace` is set, the user is asked before another is replaced. */
export type WriteTask =
  & { readonly kind: "write"; readonly path: string; readonly replace?: boolean }
  & (
    | { readonly what: "cleaned" | "report" | "model" }
    | { readonly what: "rows"; readonly rows: Uint32Array }
  );

/** What a state can ask of its session. */
export type Task =
  | { readonly kind: "browse"; readonly path: string }
  | { readonly kind: "open"; readonly path: string; readonly sheet?: string }
  | { readonly kind: "scan" }
  /** Ranks with the model of a saved review: this table's own, or an earlier export's. */
  | { readonly kind: "resume"; readonly saved: SavedReview }
  /** Ranks again with the model at hand and one more rule. */
  | { readonly kind: "addRule"; readonly rule: string }
  | { readonly kind: "find"; readonly from: number; readonly step: 1 | -1 }
  | { readonly kind: "arrange"; readonly query: Query }
  | { readonly kind: "rerank" }
  | { readonly kind: "values"; readonly column: number }
  | { readonly kind: "questions" }
  | { readonly kind: "cancel" }
  | { readonly kind: "explain" }
  | { readonly kind: "save" }
  | { readonly kind: "relocate"; readonly path: string }
  | WriteTask
  | { readonly kind: "copy"; readonly text: string }
  | { readonly kind: "suspend" }
  | { readonly kind: "quit"; readonly interrupted?: boolean };
