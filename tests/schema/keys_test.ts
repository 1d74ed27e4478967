import assert from "node:assert/strict";
import { keysAmong } from "../../src/schema/keys.ts";

const keys = (roles) =>
  keysAmong(Object.entries(roles).map(([name, role]) => ({ name, role }))).map(({ name }) => name);

Deno.test("a customer's ID is the key of customers, and no key of orders", () => {
  assert.deepEqual(keys({ customerId: "id", town: "category" }), ["customerId"]);
  assert.deepEqual(keys({ customerId: "id", order_no: "id", total: "number" }), ["order_no"]);
});
