import assert from "node:assert/strict";
import { fisherStatistic, glrtShift, glrtTerm, logSimes } from "../../src/stats/combine.ts";
import { conformalP, guaranteedLevel, rowsForGuarantee } from "../../src/stats/conformal.ts";
import { discoveryLevel } from "../../src/stats/fdr.ts";
import { anyRejects, rowsForRule, ruleHolds } from "../../src/stats/multiple_testing.ts";
import { Random } from "../../src/stats/random.ts";
import { logNormalTail, normalQuantile } from "../../src/stats/special.ts";

function near(actual, expected, tolerance = 1e-5) {
  assert(Math.abs(actual - expected) <= tolerance, `${actual} is not ${expected}`);
}

Deno.test("the GLRT counts a high score by its square and a low one linearly", () => {
  near(glrtTerm(2) + glrtTerm(0) + glrtTerm(-1), 2 - 1 / 32 - 9 / 32);
  for (const z of [-3, 0, 0.25, 7]) near(glrtShift(glrtTerm(z)), z);
});

Deno.test("Fisher's statistic matches a worked example", () => {
  const statistic = fisherStatistic([0.01, 0.2].map(Math.log));
  near(statistic, 12.4292, 1e-4);
});

Deno.test("Simes's p-value is the least of K·p/i", () => {
  near(Math.exp(logSimes([0.5, 0.03, 0.04].map(Math.log))), 0.06);
});

Deno.test("the normal tail matches SciPy, also where it would underflow", () => {
  near(normalQuantile(0.975), 1.959964);
  for (const [z, log] of [[0, -0.693147], [3, -6.607726], [5, -15.064998], [40, -804.608442]]) {
    near(logNormalTail(z), log);
  }
});

Deno.test("a conformal p-value counts ties against the row, and is never 0", () => {
  assert.deepEqual([0, 2, 9].map((score) => conformalP([1, 2, 2, 3], score)), [1, 0.8, 0.2]);
});

Deno.test("the guaranteed level is that of the Beta quantile", () => {
  for (const [size, level] of [[100, 0.0296], [1000, 0.04195], [10_000, 0.04729]]) {
    near(guaranteedLevel(size, 0.05, 0.1), level);
  }
});

Deno.test("a guarantee exists from exactly the stated number of rows", () => {
  for (const [alpha, rows] of [[0.05, 45], [0.01, 230], [0.001, 2302]]) {
    assert.equal(rowsForGuarantee(alpha, 0.1), rows);
    assert.equal(guaranteedLevel(rows - 1, alpha, 0.1), undefined);
    assert.notEqual(guaranteedLevel(rows, alpha, 0.1), undefined);
  }
});

Deno.test("Benjamini-Hochberg steps up past a p-value that fails alone", () => {
  assert.equal(discoveryLevel([0.9, 0.03, 0.036, 0.001], 0.05), 0.036);
  assert(discoveryLevel([0.9, 0.2], 0.05) < 0);
});

Deno.test("the objection rule states the rows that it needs", () => {
  for (const [members, alpha, rows] of [[2, 0.05, 719], [3, 0.05, 1759], [5, 0.1, 2511]]) {
    near(rowsForRule(members, alpha, 0.1), rows, 1);
    assert(!ruleHolds(rows - 2, members, alpha, 0.1));
  }
});

Deno.test("the objection rule keeps its rate however the members depend on each other", () => {
  const random = new Random(3);
  for (const shared of [0, 0.95, 1]) {
    const row = () => {
      const common = random.normal() * shared;
      return Array.from({ length: 5 }, () => common + random.normal() * Math.sqrt(1 - shared ** 2));
    };
    const held = Array.from({ length: 3000 }, row);
    const calibrations = held[0].map((_, i) =>
      Float64Array.from(held, (scores) => scores[i]).sort()
    );
    const objected = (scores) =>
      anyRejects(scores.map((s, i) => conformalP(calibrations[i], s)), 0.1);
    assert(Array.from({ length: 4000 }, row).filter(objected).length <= 400);
    assert(objected([0, 0, 6, 0, 0]));
  }
});
