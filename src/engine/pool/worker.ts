/** The entry point of a pool's worker: it runs the jobs that it is sent, one at a time. */
import { preferDevice } from "../device.ts";
import { useExitGate } from "../exit_gate.ts";
import { type Reply, type Request, runJob, type Setup, toFailure } from "./protocol.ts";

const port = self as unknown as Pick<Worker, "onmessage" | "postMessage">;
const reply = (message: Reply): void => port.postMessage(message);

port.onmessage = ({ data: [{ module, device }, gate] }: MessageEvent<[Setup, Int32Array]>) => {
  useExitGate(gate);
  preferDevice(device);
  // A head start only: if the module fails to load, the first job reports why.
  import(module).catch(() => {});

  port.onmessage = async ({ data }: MessageEvent<Request>) => {
    try {
      const result = await runJob(module, data, { onProgress: (progress) => reply({ progress }) });
      reply({ result });
    } catch (error) {
      reply({ failure: toFailure(error) });
    }
  };
};
