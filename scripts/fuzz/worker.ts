/** Runs the rounds that it is sent, so that the main thread can notice one that hangs. */
import { fuzz } from "./run.ts";

const scope = globalThis as unknown as Pick<Worker, "onmessage" | "postMessage">;
scope.onmessage = async ({ data: { name, round } }) => scope.postMessage(await fuzz(name, round));
