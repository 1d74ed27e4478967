/**
 * `ref` and `unref` for a web worker. Deno offers them only on `node:worker_threads`, whose workers
 * take longer to start and have other globals, and keeps the method behind them under a symbol.
 *
 * @module
 */

const setRef: ((this: Worker, held: boolean) => void) | undefined = Object
  .getOwnPropertySymbols(Worker.prototype)
  .map((key) => Reflect.get(Worker.prototype, key))
  .find((member) => typeof member === "function" && String(member).includes("unrefOpPromise"));

/** Whether a program can end while it has idle workers. If not, none may outlive its operation. */
export const CAN_UNREF: boolean = setRef !== undefined;

const unheld = new WeakSet<Worker>();

/** Sets whether a worker keeps the program from ending, as a new one does. */
export function keepAlive(worker: Worker, held: boolean): void {
  // Deno counts the calls, so only a change is passed on.
  if (held !== unheld.has(worker)) return;
  if (held) unheld.delete(worker);
  else unheld.add(worker);
  setRef?.call(worker, held);
}
