import { mapStored, renamed, type Stored } from "../stored.ts";

function migrateSpec(spec: Stored): Stored {
  const format = renamed(spec.format, { strays: "invalid" });
  // Version 1 did not know the unit of a Parquet file's durations.
  return { ...spec, format: spec.role === "number" ? { ...format, ticks: true } : format };
}

function migrateFeature(feature: Stored): Stored {
  // Version 1 read whole hours, and its models go on doing so.
  const of = feature.of === "hour" ? "whole hour" : feature.of;
  return { ...renamed(feature, { era: "later" }), of };
}

/** Migrates what a version 1 model knows of its columns: formats, the encoder and reasons' facts. */
export function migrateColumns(model: Stored): Stored {
  const encoder = renamed(model.encoder, { facets: "features" });
  return {
    ...model,
    specs: mapStored(
      model.specs,
      migrateSpec,
    ),
    encoder: { ...encoder, features: mapStored(encoder.features, migrateFeature) },
    facts: renamed(model.facts, { census: "counts" }),
  };
}
