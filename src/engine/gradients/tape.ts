/**
 * Reverse-mode differentiation, in place of TensorFlow.js's own. That one searches its tape in time
 * that grows with operations times weights, runs a kernel for each tensor that it saves, and frees
 * no gradient before the end: on small networks, up to a third of a step.
 */
import { tf } from "../tfjs_core.js";
import { ALGEBRA } from "./algebra.ts";
import { ELEMENTWISE } from "./elementwise.ts";
import { MOVEMENT } from "./movement.ts";
import type { Backward } from "./rule.ts";

/** One operation on the tape. Those of `tf.customGrad` come in the same form. */
interface Entry {
  readonly kernelName: string;
  readonly inputs: tf.NamedTensorMap;
  readonly outputs: tf.Tensor[];
  /** Tensors to dispose of with the tape. */
  readonly saved: readonly Pick<tf.Tensor, "dispose">[];
  readonly gradient?: (dys: tf.Tensor[]) => Backward;
}

const RULES = new Map(Object.entries({ ...ALGEBRA, ...ELEMENTWISE, ...MOVEMENT }));
const engine = tf.engine();

/** A counted reference to a tensor's values, outside any scope. The tape sees the same tensor. */
class RetainedTensor extends tf.Tensor {
  constructor({ shape, dtype, dataId, id }: tf.Tensor) {
    super(shape, dtype, dataId, id);
    engine.backend.incRef(dataId);
  }

  override dispose(): void {
    if (engine.backend.disposeData(this.dataId)) engine.removeDataId(this.dataId, engine.backend);
  }
}

const tape = (): Entry[] => engine.state.activeTape as unknown as Entry[];

/** Puts a kernel that has just run on the tape. */
export function record(
  kernelName: string,
  inputs: tf.NamedTensorMap,
  outputs: tf.Tensor[],
  attributes: unknown,
): void {
  const rule = RULES.get(kernelName);
  const saved: RetainedTensor[] = [];
  for (const name of rule?.allInputs ? Object.keys(inputs) : rule?.inputs ?? []) {
    saved.push(new RetainedTensor(inputs[name]));
  }
  if (rule?.output) saved.push(new RetainedTensor(outputs[0]));
  const gradient: Entry["gradient"] = rule &&
    ((dys) => rule.back((dys.length > 1 ? dys : dys[0]) as tf.Tensor, saved, attributes as never));
  tape().push({ kernelName, inputs, outputs, saved, gradient });
}

/** The ids of the floating-point tensors that depend on `xs`. */
function dependents(xs: readonly tf.Tensor[], entries: readonly Entry[]): Set<number> {
  const live = new Set(xs.map(({ id }) => id));
  for (const { inputs, outputs } of entries) {
    for (const name in inputs) {
      if (!live.has(inputs[name].id)) continue;
      for (const { id, dtype } of outputs) if (dtype === "float32") live.add(id);
      break;
    }
  }
  return live;
}

/** Moves the gradients in `sums` from an operation's outputs to those of its inputs that are live. */
function pullBack(entry: Entry, live: Set<number>, sums: Map<number, RetainedTensor>): void {
  const { kernelName, inputs, outputs, gradient } = entry;
  if (!gradient) throw new Error(`The kernel ${kernelName} has no gradient.`);
  const backward = gradient(outputs.map(({ id, shape }) => sums.get(id) ?? tf.zeros(shape)));
  for (const name in inputs) {
    const { id, shape } = inputs[name];
    if (!live.has(id)) continue;
    const dx = backward[name](), earlier = sums.get(id);
    if (!tf.util.arraysEqual(dx.shape, shape)) {
      throw new Error(`${kernelName} gives ${name} a gradient of [${dx.shape}], not [${shape}].`);
    }
    sums.set(id, new RetainedTensor(earlier ? tf.add(earlier, dx) : dx));
    earlier?.dispose();
  }
}

/** The value of `f`, and its gradient at each of `xs`: nothing where it does not depend on one. */
export function gradients<T extends tf.Tensor>(
  f: () => T,
  xs: readonly tf.Tensor[],
  dy?: T,
): { value: T; grads: (tf.Tensor | undefined)[] } {
  const { state } = engine;
  const sums = new Map<number, RetainedTensor>();
  if (state.gradientDepth === 0) state.activeTape = [];
  try {
    let value: T;
    state.gradientDepth++;
    try {
      value = tf.tidy(f);
    } finally {
      state.gradientDepth--;
    }
    const entries = tape().slice();
    const live = dependents(xs, entries), wanted = new Set(xs.map(({ id }) => id));
    tf.tidy(() => void sums.set(value.id, new RetainedTensor(dy ?? tf.ones(value.shape))));
    for (const entry of entries.reverse()) {
      if (!entry.outputs.some(({ id }) => live.has(id) && sums.has(id))) continue;
      tf.tidy(() => pullBack(entry, live, sums));
      for (const { id } of entry.outputs) {
        if (wanted.has(id)) continue;
        sums.get(id)?.dispose();
        sums.delete(id);
      }
    }
    return { value, grads: xs.map(({ id }) => sums.has(id) ? tf.clone(sums.get(id)!) : undefined) };
  } finally {
    for (const sum of sums.values()) sum.dispose();
    if (state.gradientDepth === 0) {
      for (const { saved } of tape().splice(0)) for (const tensor of saved) tensor.dispose();
    }
  }
}
