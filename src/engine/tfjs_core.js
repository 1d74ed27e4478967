// @ts-self-types="./tfjs_core.d.ts"
// This file is JavaScript because only an import can give one name both values and types.
import "@tensorflow/tfjs-core/package.json" with { type: "json" };
import { loadPrivately } from "./private_copy.ts";

export const tf = loadPrivately(import.meta.resolve("@tensorflow/tfjs-core"));
