import assert from "node:assert/strict";
import * as fc from "fast-check";
import { parseHTML } from "linkedom";
import { html } from "../../src/report/html.ts";
import { MARKUP, reportsWithMarkup } from "./support.ts";

Deno.test("a template's values stay text, in an element and in either kind of attribute", async () => {
  const piece = fc.constantFrom(..."<>&\"'/= a", "&amp;", "&#60;", "<b>", "</p>", "<!--");
  await fc.assert(
    fc.property(fc.string({ unit: piece }), (text) => {
      // deno-fmt-ignore
      const { source } = html`<p title="${text}" lang='${text}'>${[text]}</p>`;
      const element = parseHTML(source).document.querySelector("p");
      assert.equal(element.children.length, 0);
      assert.deepEqual(
        [element.textContent, ...[...element.attributes].map(({ value }) => value)],
        [text, text, text],
      );
    }),
    { seed: 1 },
  );
});

Deno.test("markup in a table, a review or a file's name is text in a report and its charts", async () => {
  for (const [name, source] of Object.entries(await reportsWithMarkup())) {
    const { document } = parseHTML(source);
    const injected = document.querySelectorAll("img, script, b, u, s, em, i:not(.gap), [onerror]");
    assert.deepEqual([...injected].map(({ outerHTML }) => outerHTML), [], name);
    assert.ok(document.querySelector("main").textContent.includes(MARKUP), name);
    assert.match(
      [...document.querySelectorAll("svg")].map((svg) => svg.textContent).join(),
      /<\w>/,
      name,
    );
  }
});
