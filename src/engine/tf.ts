/**
 * TensorFlow.js, with gradients. Its core package registers none where Deno can load them, and the
 * packages that do would double the start-up of every worker. Ours also take fewer kernels.
 */
import * as tf from "@tensorflow/tfjs-core";
import { ALGEBRA } from "./gradients/algebra.ts";
import { ELEMENTWISE } from "./gradients/elementwise.ts";
import { MOVEMENT } from "./gradients/movement.ts";

for (const [kernelName, rule] of Object.entries({ ...ALGEBRA, ...ELEMENTWISE, ...MOVEMENT })) {
  tf.registerGradient({
    kernelName,
    inputsToSave: rule.inputs,
    saveAllInputs: rule.allInputs,
    outputsToSave: [rule.output ?? false],
    gradFunc: rule.back as tf.GradFunc,
  });
}

export { tf };
