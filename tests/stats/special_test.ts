import assert from "node:assert/strict";
import {
  incompleteBeta,
  incompleteGamma,
  logGamma,
  logNormalTail,
  normalQuantile,
} from "../../src/stats/special.ts";

/** Each function with some arguments, and the value that SciPy 1.17 gives. */
const VALUES = [
  [incompleteGamma, [0.3, 0.5], 0.5614219739190003],
  [incompleteGamma, [12, 4], 0.9977082087922086],
  [incompleteGamma, [1055, 1101.5], 0.0790915017936949],
  [incompleteGamma, [5000, 5000], 0.5018806340338173],
  [incompleteBeta, [0.3, 2, 5], 0.5798250000000003],
  [incompleteBeta, [0.01, 960, 99041], 0.901595413004772],
  [incompleteBeta, [0.999, 2000, 0.5], 0.04545975843785473],
  [logGamma, [0.5], 0.5723649429247],
  [logGamma, [4000], 29172.970494954592],
  [normalQuantile, [1e-12], -7.034483825301131],
  [normalQuantile, [0.9], 1.2815515655446004],
  [logNormalTail, [-2], -0.023012909328963476],
  [logNormalTail, [4.9], -14.551182689355313],
  [logNormalTail, [5.1], -15.588487091871468],
];

Deno.test("the special functions agree with SciPy, for large arguments too", () => {
  for (const [special, given, expected] of VALUES) {
    const found = special(...given);
    assert.ok(Math.abs(found - expected) < 1e-9, `${special.name}(${given}) is ${found}`);
  }
});
