import assert from "node:assert/strict";
import { ROOT } from "../support/command.ts";
import { POSIX, shell } from "./shell.ts";

Deno.test(
  "fit writes its loss curve, and inspect shows the values that it used",
  POSIX,
  async () => {
    using place = shell();
    const { code, out, err } = await place.run(
      "oddrow fit orders.csv --method DRL --set drl.steps=9 --loss-log loss.csv --out model && " +
        `oddrow inspect model && oddrow inspect "${ROOT}fixtures/detectors/v1/flow.oddrow"`,
    );
    assert.equal(code, 0, err);
    assert.match(place.read("loss.csv"), /^method,step,loss\ndrl,1,[\d.]+\n(.*\n)*drl,9,[\d.]+\n$/);
    assert.match(out, /width=96.*rate=0.004.*matrix of 57 rows and 3 columns/s);
    assert.doesNotMatch(out, /=preset/);
    const refused = await place.run("oddrow scan orders.csv --loss-log orders.csv");
    assert.equal(refused.code, 2, refused.err);
  },
);

Deno.test(
  "eval averages several tables, and its CSV starts with the same four columns",
  POSIX,
  async () => {
    using place = shell();
    const { code, out, err } = await place.run(
      "cp orders.csv b.csv && oddrow eval orders.csv b.csv --vary knn.k=2,9 --seeds 2 && " +
        "oddrow eval b.csv --method hbos --format csv",
    );
    assert.equal(code, 0, err);
    const figuresOf = (table) =>
      out.match(new RegExp(`^${table} +knn knn.k=9 +((?:[\\d.]+ ± [\\d.]+ +){3})`, "m"))[1];
    assert.equal(figuresOf("mean of 2").trim(), figuresOf("b.csv").trim());
    assert.match(out, /planted faults.*\nmethod,auroc,ap,seconds,f1,.*\nhbos,/s);
  },
);
