import { mapStored, type Stored } from "../stored.ts";

/** Gives a version 1 model an empty set of rules, to which a user can add their own when scoring. */
export function addRules(model: Stored): Stored {
  const scored = new Map((model.specs as Stored[]).map((spec) => [spec.name, spec]));
  const specs = mapStored(model.columns, ({ name, role }) => {
    const { format = {}, role: readAs = role } = scored.get(name) ?? {};
    const kind = readAs === "number" || readAs === "datetime" ? readAs : "label";
    return { name, kind, role: readAs, format };
  });
  const rules = { specs, searched: [], cells: [], relations: [], stated: [], ignored: [] };
  return { ...model, rules };
}
