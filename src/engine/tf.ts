/**
 * TensorFlow.js, with our gradients and a shorter way to each kernel. Its core package registers no
 * gradients where Deno can load them, and the packages that do would double the start-up of every
 * worker. What is replaced here is internal to the pinned version.
 */
import { tf } from "./tfjs_core.js";
import { gradients, record } from "./gradients/tape.ts";

const engine = tf.engine();
const endAnyScope = engine.endScope.bind(engine);

/** The stock method, without its hooks for profiling and debugging. */
function runKernel(
  name: string,
  inputs: tf.NamedTensorMap,
  attrs?: tf.NamedAttrMap,
): tf.Tensor | tf.Tensor[] {
  const { backend, backendName, state } = engine;
  const kernel = tf.getKernel(name, backendName);
  if (!kernel) throw new Error(`The ${backendName} backend has no kernel ${name}.`);
  let result: tf.TensorInfo | tf.TensorInfo[];
  // Whatever a kernel runs in its turn stays off the tape.
  state.kernelDepth++;
  try {
    result = kernel.kernelFunc({ inputs, attrs, backend });
  } finally {
    state.kernelDepth--;
  }
  const outputs = Array.isArray(result) ? result.map(asTensor) : [asTensor(result)];
  if (engine.isTapeOn()) record(name, inputs, outputs, attrs);
  return Array.isArray(result) ? outputs : outputs[0];
}

function asTensor(output: tf.TensorInfo): tf.Tensor {
  return "rank" in output ? output as tf.Tensor : engine.makeTensorFromTensorInfo(output);
}

/** Every operation has a scope, from which one tensor at most escapes. That takes no search. */
function endScope(result?: tf.TensorContainer): void {
  if (result && !(result instanceof tf.Tensor)) return endAnyScope(result);
  const { state } = engine;
  const { track } = state.scopeStack.pop()!;
  const parent = state.activeScope = state.scopeStack.at(-1)!;
  for (const tensor of track) {
    if (tensor.kept) continue;
    if (tensor !== result) tensor.dispose();
    else if (parent) parent.track.push(Object.assign(tensor, { scopeId: parent.id }));
  }
}

Object.assign(engine, { runKernel, endScope, gradients });

export { tf };
