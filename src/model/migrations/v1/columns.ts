import { mapStored, renamed, type Stored } from "../stored.ts";

function migrateFeature(feature: Stored): Stored {
  return renamed(feature, { era: "later" });
}

/** Migrates what a version 1 model knows of its columns: formats, the encoder and reasons' facts. */
export function migrateColumns(model: Stored): Stored {
  const encoder = renamed(model.encoder, { facets: "features" });
  return {
    ...model,
    specs: mapStored(
      model.specs,
      (spec) => ({ ...spec, format: renamed(spec.format, { strays: "invalid" }) }),
    ),
    encoder: { ...encoder, features: mapStored(encoder.features, migrateFeature) },
    facts: renamed(model.facts, { census: "counts" }),
  };
}
