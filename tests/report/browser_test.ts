import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { CHROMIUM, launchBrowser } from "../../scripts/browser.ts";
import { scratch } from "../io/support.ts";
import { MARKUP, rankedOrders, reportOf, reportsWithMarkup } from "./support.ts";

/** In pixels: a desk, a phone, and A4 between its margins. */
const WIDTHS = [[1200, "screen"], [360, "screen"], [688, "print"]];

/** What reaches past the page's edge, or has to be scrolled. */
const OVERFLOWING = `[document.documentElement, ...document.querySelectorAll(".scroll")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.innerText.slice(0, 60))`;

Deno.test("in Chromium, a report loads nothing, shows cells as text, and fits every width", {
  ignore: CHROMIUM === undefined,
  sanitizeOps: false,
  sanitizeResources: false,
}, async () => {
  using folder = scratch();
  await using browser = await launchBrowser();
  const page = await browser.newPage();
  const events = [];
  page.on("request", (request) => events.push(request.url()));
  for (const event of ["console", "dialog", "pageerror"]) page.on(event, () => events.push(event));

  const reports = { orders: await reportOf(await rankedOrders()), ...await reportsWithMarkup() };
  for (const [name, html] of Object.entries(reports)) {
    const url = pathToFileURL(folder.file(`${name}.html`, html)).href;
    await page.goto(url);
    assert.deepEqual(events.splice(0), [url]);
    assert.equal(await page.locator("img, script, b, u, s, em, i:not(.gap)").count(), 0, name);
    assert.equal((await page.locator("main").innerText()).includes(MARKUP), name !== "orders");
    assert(await page.locator("svg rect, svg circle").count() > 3, name);
    assert(!html.includes("NaN"), name);
    for (const [width, media] of WIDTHS) {
      await page.setViewportSize({ width, height: 800 });
      await page.emulateMedia({ media });
      assert.deepEqual(await page.evaluate(OVERFLOWING), [], `${name} at ${width}`);
    }
  }
});
