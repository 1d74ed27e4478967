import assert from "node:assert/strict";
import * as fc from "fast-check";
import { clusterVariants } from "../../src/text/variants.ts";

const labelsOf = (counts) => Object.entries(counts).map(([text, count]) => ({ text, count }));
/** Each variant as `[text, tidiest, likeness]`. */
const merges = (counts, likenesses) =>
  clusterVariants(labelsOf(counts), likenesses).flatMap(({ tidiest, variants }) =>
    variants.map(({ text, likeness }) => [text, tidiest.text, likeness])
  );

Deno.test("each likeness joins a variant to its label", () => {
  for (
    const [variant, label, likeness] of [
      ["NEW YORK", "New York", "case"],
      ["Sao Paulo", "São Paulo", "accents"],
      ["Part-time", "Part time", "punctuation"],
      ["Parts &amp; Labour", "Parts and Labour", "punctuation"],
      ["Lovelace, Ada", "Ada Lovelace", "order"],
      ["Initech, Inc.", "Initech", "legal form"],
      ["M", "Male", "abbreviation"],
      ["EA", "Each", "abbreviation"],
      ["DOJ", "Department of Justice", "abbreviation"],
      ["R&D", "Research and Development", "abbreviation"],
      ["Purchase Order (PO)", "Purchase Order", "abbreviation"],
      ["12 Sunset Blvd", "12 Sunset Boulevard", "abbreviation"],
      ["Ministry of Agricultu", "Ministry of Agriculture and Food", "truncation"],
      ["Recieved", "Received", "spelling"],
    ]
  ) {
    assert.deepEqual(merges({ [variant]: 10, [label]: 12, Other: 5 }), [[
      variant,
      label,
      likeness,
    ]]);
  }
});

Deno.test("labels that differ in meaning stay apart", () => {
  for (
    const [a, b] of [
      ["A+", "A-"],
      ["A", "A-"],
      ["C", "C#"],
      ["<5", ">5"],
      ["-5", "5"],
      ["1.5 mg", "15 mg"],
      ["1 2", "12"],
      ["Ward 12", "Ward 13"],
      ["Henry VIII", "Henry VII"],
      ["Block A", "Block B"],
      ["car", "carpet"],
      ["Import", "Impart"],
      ["Virginia", "West Virginia"],
      ["Kansas", "Kansas City"],
      ["2 to 1", "1 to 2"],
      ["कम", "काम"],
      ["-", "?"],
    ]
  ) assert.deepEqual(merges({ [a]: 3, [b]: 40 }), [], `${a} and ${b}`);
});

Deno.test("the tidiest form wins over a commoner one", () => {
  for (
    const [untidy, tidy] of [
      ["New  York", "New York"],
      ["Portugal.", "Portugal"],
      ["Malmo", "Malmö"],
      ["lisbon", "Lisbon"],
      ["Recieved", "Received"],
    ]
  ) assert.equal(merges({ [untidy]: 6, [tidy]: 4, Oslo: 9, Rome: 9 })[0][1], tidy);
});

Deno.test("a short form that most rows have is the label", () => {
  assert.deepEqual(merges({ F: 200, Female: 9 }), [["Female", "F", "abbreviation"]]);
});

Deno.test("an abbreviation of two labels joins the commoner, and does not join the two", () => {
  const clusters = clusterVariants(labelsOf({ Married: 60, Missing: 20, M: 5 }));
  assert.deepEqual(clusters, [{
    tidiest: { text: "Married", count: 60 },
    variants: [{ text: "M", count: 5, likeness: "abbreviation", dominance: 0.75 }],
  }]);
});

Deno.test("likenesses can be left out", () => {
  assert.deepEqual(merges({ Male: 9, MALE: 2, M: 3 }, []), [["MALE", "Male", "case"]]);
});

Deno.test("a label is in one cluster at most, whatever the order of the labels", () => {
  const text = fc.string({ unit: fc.constantFrom(..."abAé .1&"), maxLength: 9 });
  const label = fc.record({ text, count: fc.integer({ min: 1, max: 4 }) });
  fc.assert(
    fc.property(fc.uniqueArray(label, { selector: ({ text }) => text, size: "medium" }), (all) => {
      const clusters = clusterVariants(all);
      const texts = clusters.flatMap(({ tidiest, variants }) => [tidiest, ...variants])
        .map(({ text }) => text);
      assert.equal(new Set(texts).size, texts.length);
      assert.deepEqual(clusterVariants(all.toReversed()), clusters);
    }),
    { seed: 1 },
  );
});
