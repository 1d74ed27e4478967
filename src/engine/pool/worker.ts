/** The entry point of a pool's worker: it runs the jobs that it is sent, one at a time. */
import { preferPlan } from "../device.ts";
import { useExitGate } from "../exit_gate.ts";
import { type Reply, type Request, runJob, type Setup, toFailure } from "./protocol.ts";

const port = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
const reply = (message: Reply): void => port.postMessage(message);

/** The last shared value that came in each field of an input. */
const kept = new Map<string, unknown>();

/** Keeps a request's shared values, and puts back those that were left out as already sent. */
function restore(request: Request): Request {
  const input = request.input as Record<string, unknown>;
  for (const field of request.shared) kept.set(field, input[field] ??= kept.get(field));
  return request;
}

port.onmessage = ({ data: [module, gate] }: MessageEvent<Setup>) => {
  useExitGate(gate);
  // A head start only: if the module fails to load, the first job reports why.
  import(module).catch(() => {});

  port.onmessage = async ({ data }: MessageEvent<Request>) => {
    preferPlan(data.plan);
    try {
      const result = await runJob(module, restore(data), {
        onProgress: (progress) => reply({ progress }),
      });
      reply({ result });
    } catch (error) {
      reply({ failure: toFailure(error) });
    }
  };
};
