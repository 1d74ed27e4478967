import assert from "node:assert/strict";
import { scoringService } from "../../examples/scoring_service.ts";
import { fit } from "../../mod.ts";
import { QUICK, sales } from "../support/tables.ts";

Deno.test("the example service scores a row, and says what is wrong with a request", async () => {
  using model = await fit(sales(200), { method: "knn", rules: ["quantity < 50"], ...QUICK });
  const listen = { hostname: "127.0.0.1", port: 0, onListen() {} };
  await using server = Deno.serve(listen, scoringService(model));
  const ask = async (path, body?) => {
    const request = body === undefined ? {} : { method: "POST", body };
    const response = await fetch(`http://127.0.0.1:${server.addr.port}${path}`, request);
    return [response.status, await response.json()];
  };

  const rows = sales(4, 2).map((row, at) => at === 1 ? { ...row, quantity: 70 } : row);
  const answers = await Promise.all(rows.map((row) => ask("/score", JSON.stringify(row))));
  for (const [at, row] of rows.entries()) {
    assert.deepEqual(answers[at], [200, await model.scoreRow(row)]);
  }
  assert.ok(answers[1][1].flag && answers[1][1].problems.some(({ kind }) => kind === "rule"));
  assert.ok((await ask("/columns"))[1].some(({ name }) => name === "total"));

  for (
    const [path, body, status, message] of [
      ["/score", "{", 400, /not JSON/],
      ["/score", "[]", 422, /one row/],
      ["/score", JSON.stringify({ ...rows[0], total: undefined }), 422, /"total"/],
      ["/score", " ".repeat(2 ** 20 + 1), 413, /at most/],
      ["/score", undefined, 405, /POST/],
      ["/", undefined, 404, /\/score/],
    ]
  ) {
    const [got, { error }] = await ask(path, body);
    assert.equal(got, status);
    assert.match(error, message);
  }
});
