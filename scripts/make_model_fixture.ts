/**
 * Stores small models in the current format, between them holding every detector, with the results
 * that they give. Later releases must give the same, so a stored model is never replaced.
 *
 * @module
 */
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { fit, type FitOptions, loadModel, methods, writeTable } from "../mod.ts";
import { FORMAT_VERSION } from "../src/model/envelope.ts";
import { generateOrders } from "./orders/generate.ts";
import { plantAnomalies } from "./orders/plant.ts";
import { ordersTable } from "./orders/tables.ts";

const columns = ["ordered_at", "country", "member", "quantity", "total", "delivery_days"];

const MODELS: Readonly<Record<string, FitOptions & { readonly rows?: number }>> = {
  every_method: {
    method: methods().map(({ name }) => name).filter((name) => name !== "auto" && name !== "wood"),
    labels: [3, 30].map((source_row) => ({ source_row, verdict: "anomaly" })),
    set: {
      "cells.trees": 3,
      "iforest.trees": 10,
      "extratrees.trees": 10,
      "profit.supports": 2,
      "diffusion.width": 16,
      "roundtrip.width": 16,
      "roundtrip.samples": 8,
      "invgan.width": 16,
    },
  },
  classes: { method: "wood", context: ["country"] },
  rules: {
    method: ["cells", "knn"],
    columns: [...columns, "order_id", "store", "product", "unit_price", "discount"],
    rules: ["discount <= 0.3"],
    set: { "cells.trees": 3 },
  },
  first_pass: { rows: 40_000, set: { "cells.trees": 4, "cells.rows": 1000 } },
  clean_context: {
    method: ["flow", "mivae", "knn"],
    clean: true,
    context: ["country"],
    combine: "fisher",
    alpha: 0.1,
    set: { "flow.score": "dose", "mivae.score": "combined", "knn.metric": "mahalanobis" },
  },
};

const later = [...generateOrders(60, 12)];
plantAnomalies(later, 13);

for (const [name, { rows = 200, ...options }] of Object.entries(MODELS)) {
  const path = fileURLToPath(
    new URL(`../fixtures/models/v${FORMAT_VERSION}_${name}`, import.meta.url),
  );
  if (existsSync(`${path}.oddrow`)) continue;
  const training = ordersTable([...generateOrders(rows, 11)]);
  using model = await fit(training, { columns, ...options, device: "cpu" });
  await model.save(`${path}.oddrow`);
  using stored = await loadModel(`${path}.oddrow`);
  await writeTable(
    `${path}.csv`,
    await stored.score(ordersTable(later).select([...options.columns ?? columns]), {
      device: "cpu",
    }),
  );
}
