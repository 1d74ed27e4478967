import assert from "node:assert/strict";
import * as fc from "fast-check";
import { englishBand, englishNeighbours, letterSurprisal } from "../../src/text/english.ts";
import { editDistance } from "../../src/text/nearest.ts";
import { distanceWithin, folded, SpellingIndex } from "../../src/text/spelling.ts";
import { SEEDED } from "../io/support.ts";

const text = fc.string({ unit: fc.constantFrom(..."abc"), maxLength: 8 });

Deno.test("the bounded distance is the edit distance, or infinite beyond its bound", () =>
  fc.assert(
    fc.property(text, text, fc.nat(5), (a, b, most) => {
      const distance = editDistance(a, b);
      assert.equal(distanceWithin(a, b, most), distance <= most ? distance : Infinity);
    }),
    { ...SEEDED, numRuns: 2000 },
  ));

Deno.test("the index finds every text that is within one edit, and no other", () =>
  fc.assert(
    fc.property(fc.uniqueArray(text, { maxLength: 40 }), text, (texts, own) => {
      const found = new SpellingIndex(texts).near(own).map(({ at }) => at).sort((a, b) => a - b);
      assert.deepEqual(found, [...texts.keys()].filter((at) => editDistance(own, texts[at]) <= 1));
    }),
    { ...SEEDED, numRuns: 300 },
  ));

Deno.test("folding drops case, accents and punctuation, but not the marks of a number", () => {
  assert.equal(folded("São-Paulo (S.P.)"), folded("SAO PAULO SP"));
  for (const [a, b] of [["1.5 kg", "15 kg"], ["-3", "3"], ["A+", "A"], ["1/2", "12"]]) {
    assert.notEqual(folded(a), folded(b));
  }
});

Deno.test("the word list knows words and countries, and what a slip may stand for", () => {
  assert(englishBand("house") > englishBand("acquittal") && englishBand("acquittal") > 0);
  assert(englishBand("iraq") > 0);
  assert.equal(englishBand("aquired"), 0);
  for (const slip of ["hosptal", "hospittal", "hosptial", "hospitxl"]) {
    assert.deepEqual(englishNeighbours(slip), ["hospital"]);
  }
  assert(letterSurprisal("hosxital").most > letterSurprisal("hospital").most + 2);
});
