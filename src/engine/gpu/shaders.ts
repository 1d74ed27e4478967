/** Replacements for kernels of the `webgpu` backend that give wrong results. */
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import type { KernelCall } from "../replace_kernel.ts";
import { tf } from "../tf.ts";

const WORKGROUP = 64;

/** Runs WGSL that sets `y` for each `index` into the array `x`, and gives floats in its shape. */
function perElement({ inputs, backend }: KernelCall, code: string): tf.TensorInfo {
  const x = inputs.x!;
  const size = tf.util.sizeFromShape(x.shape);
  return (backend as WebGPUBackend).runWebGPUProgram(
    {
      shaderKey: code,
      variableNames: ["x"],
      outputShape: x.shape,
      size: true,
      workgroupSize: [WORKGROUP, 1, 1],
      dispatchLayout: { x: [...x.shape.keys()] },
      dispatch: [Math.ceil(size / WORKGROUP), 1, 1],
      getUserCode: () =>
        `fn main(index: i32) {
        if (index >= uniforms.size) { return; }
        var y = 0.0;
        ${code}
        setOutputAtIndex(index, y);
      }`,
    },
    [x],
    "float32",
  );
}

/** Our kernels, by kernel name. One returns nothing to leave a case to the stock one. */
export const SHADERS: Readonly<Record<string, (call: KernelCall) => tf.TensorInfo | undefined>> = {
  // The stock kernel only relabels integers as floats, and shaders that take them then fail.
  Cast(call) {
    const widens = call.attrs?.dtype === "float32" && call.inputs.x!.dtype !== "float32";
    return widens ? perElement(call, "y = f32(x[index]);") : undefined;
  },

  // The stock shader is cached for the first length that it meets, and then serves every other.
  Cumsum(call) {
    const { axis, exclusive, reverse } = call.attrs as unknown as tf.CumsumAttrs;
    const { shape } = call.inputs.x!;
    const [along] = tf.util.parseAxisParam(axis, shape);
    const stride = tf.util.sizeFromShape(shape.slice(along + 1));
    return perElement(
      call,
      `let place = index / ${stride} % ${shape[along]};
      for (var i = ${reverse ? `${shape[along] - 1} - place` : "place"}; i >= ${+exclusive}; i--) {
        y += x[index ${reverse ? "+" : "-"} i * ${stride}];
      }`,
    );
  },
};
