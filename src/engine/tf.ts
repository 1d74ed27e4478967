import "npm:@tensorflow/tfjs-layers@4.22.0";

export * as tf from "@tensorflow/tfjs-core";
