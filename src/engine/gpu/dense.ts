/** A dense layer on WebGPU: one dispatch forward, and one before its two products backward. */
import type { WebGPUBackend } from "@tensorflow/tfjs-backend-webgpu";
import { type FusedActivation, SLOPES } from "../fused.ts";
import type { KernelCall } from "../replace_kernel.ts";
import { tf } from "../tf.ts";
import { launch } from "./launch.ts";

/** A workgroup takes this many neighbouring columns, and splits their rows into so many parts. */
const COLUMNS = 8, PARTS = 16;

/** The stock product's name for each activation. It has no tanh, which then follows it. */
const STOCK_NAMES = { linear: "linear", relu: "relu", leakyRelu: "leakyrelu", tanh: "linear" };

function runKernel(name: string, call: KernelCall): tf.TensorInfo {
  return tf.getKernel(name, "webgpu").kernelFunc(call) as tf.TensorInfo;
}

/** The `Dense` kernel, by the stock product that adds a bias and an activation. */
export function dense({ inputs, attrs, backend }: KernelCall): tf.TensorInfo {
  const { x, weight, bias } = inputs as Record<string, tf.Tensor>;
  const activation = attrs!.activation as FusedActivation;
  const rows = tf.util.sizeFromShape(x.shape.slice(0, -1));
  let y = runKernel("_FusedMatMul", {
    backend,
    inputs: {
      a: { dataId: x.dataId, dtype: x.dtype, shape: [rows, x.shape.at(-1)!] },
      b: weight,
      bias,
    },
    attrs: {
      transposeA: false,
      transposeB: false,
      activation: STOCK_NAMES[activation],
      leakyreluAlpha: SLOPES.leakyRelu,
    },
  });
  if (activation === "tanh") {
    const sum = y;
    y = runKernel("Tanh", { backend, inputs: { x: sum } });
    (backend as WebGPUBackend).disposeData(sum.dataId);
  }
  return { ...y, shape: x.shape.with(-1, bias.size) };
}

/** The `DenseBack` kernel: the gradient before the activation, and its sum over the rows. */
export function denseBack({ inputs, attrs, backend: given }: KernelCall): tf.TensorInfo[] {
  const backend = given as WebGPUBackend;
  const { dy, y } = inputs as Record<string, tf.Tensor>;
  const activation = attrs!.activation as FusedActivation;
  const columns = y.shape.at(-1)!;
  const dSum = backend.makeTensorInfo(y.shape, "float32");
  const dBias = backend.makeTensorInfo([columns], "float32");
  const slope = activation === "tanh"
    ? "1.0 - y[at] * y[at]"
    : `select(f32(${SLOPES[activation]}), 1.0, y[at] > 0.0)`;
  launch(backend, {
    reads: { dy, y },
    writes: { dSum, dBias },
    integers: { rows: y.size / columns, columns },
    workgroups: Math.ceil(columns / COLUMNS),
    threads: COLUMNS * PARTS,
    code: `var<workgroup> totals: array<f32, ${COLUMNS * PARTS}>;
      fn run(group: i32, thread: i32) {
        let column = group * ${COLUMNS} + thread % ${COLUMNS};
        let inside = column < given.columns;
        var total = 0.0;
        for (var row = thread / ${COLUMNS}; inside && row < given.rows; row += ${PARTS}) {
          let at = row * given.columns + column;
          let gradient = dy[at] * (${slope});
          dSum[at] = gradient;
          total += gradient;
        }
        totals[thread] = total;
        workgroupBarrier();
        if (!inside || thread >= ${COLUMNS}) { return; }
        for (var part = 1; part < ${PARTS}; part++) { total += totals[part * ${COLUMNS} + thread]; }
        dBias[column] = total;
      }`,
  });
  return [dSum, dBias];
}
