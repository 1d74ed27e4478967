import { argmax } from "./summary.ts";

/** `log(mean(exp(logs)))`, without overflow. */
export function logMeanExp(logs: ArrayLike<number>): number {
  const largest = logs[argmax(logs)];
  if (!Number.isFinite(largest)) return largest;
  let total = 0;
  for (let i = 0; i < logs.length; i++) total += Math.exp(logs[i] - largest);
  return largest + Math.log(total / logs.length);
}
