import { mapStored, renamed, type Stored } from "../stored.ts";

/** Migrates what a version 1 model knows of its columns: formats, the encoder and reasons' facts. */
export function migrateColumns(model: Stored): Stored {
  return {
    ...model,
    specs: mapStored(
      model.specs,
      (spec) => ({ ...spec, format: renamed(spec.format, { strays: "invalid" }) }),
    ),
    encoder: renamed(model.encoder, { facets: "features" }),
    facts: renamed(model.facts, { census: "counts" }),
  };
}
