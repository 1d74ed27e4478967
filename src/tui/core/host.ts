import type { State } from "./state.ts";

/** What a task needs of its session. `S` is the kind of state in which the task is asked for. */
export interface Host<S extends State = State> {
  readonly state: S;
  apply(change: (state: S) => State): void;
}
