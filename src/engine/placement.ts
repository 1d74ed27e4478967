import { DRIVERS, ready, type WorkKind } from "./device.ts";
import { tf } from "./tf.ts";

/** Where one piece of work computes. */
export interface Placement {
  readonly onGpu: boolean;
  /** Runs synchronous work there. It may use only tensors that were made there. */
  run<T>(work: () => T): T;
}

/**
 * The placement of a kind of work. Its device is the current backend only inside `run`, so work of
 * different kinds can interleave on one thread.
 */
export async function placementOf(kind: WorkKind): Promise<Placement> {
  const plan = await ready();
  const onGpu = plan[kind] !== "cpu";
  if (plan[kind] === plan.training) return { onGpu, run: (work) => work() };
  const engine = tf.engine();
  const backendName = DRIVERS[plan[kind]].backend;
  return {
    onGpu,
    run(work) {
      // `tf.setBackend` is asynchronous, and sets up every kernel again.
      const before = { backendName: engine.backendName, backendInstance: engine.backend };
      Object.assign(engine, { backendName, backendInstance: tf.findBackend(backendName) });
      try {
        return work();
      } finally {
        Object.assign(engine, before);
      }
    },
  };
}
