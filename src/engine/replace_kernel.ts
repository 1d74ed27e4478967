import { tf } from "./tf.ts";

/** What a kernel is called with: its inputs, its attributes and its backend. */
export type KernelCall = Parameters<tf.KernelFunc>[0];

/** Each backend's own kernels, from before they were replaced. */
const stockKernels = new Map<string, tf.KernelFunc | undefined>();

/** A backend's own kernel, whether or not it has been replaced. */
export function stockKernel(backendName: string, kernelName: string): tf.KernelFunc {
  return stockKernels.get(`${backendName}/${kernelName}`) ??
    tf.getKernel(kernelName, backendName).kernelFunc;
}

/** Gives a backend a kernel of ours, which returns nothing to leave a case to the stock one. */
export function replaceKernel(
  backendName: string,
  kernelName: string,
  kernel: (call: KernelCall) => ReturnType<tf.KernelFunc> | undefined,
): void {
  const key = `${backendName}/${kernelName}`;
  const present = tf.getKernel(kernelName, backendName);
  if (!stockKernels.has(key)) stockKernels.set(key, present?.kernelFunc);
  if (present) tf.unregisterKernel(kernelName, backendName);
  const stock = stockKernels.get(key);
  tf.registerKernel({
    kernelName,
    backendName,
    kernelFunc(call) {
      const result = kernel(call) ?? stock?.(call);
      if (!result) throw new TypeError(`The kernel ${kernelName} takes only float32 tensors.`);
      return result;
    },
  });
}
