/** Remakes docs/report.png: the top of the report on fixtures/orders.csv. */
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { rank, readTable, writeReport } from "../mod.ts";
import { temporaryFolder } from "../src/io/files/temporary.ts";
import { launchBrowser } from "./browser.ts";

const WIDTH = 1000;
/** The problems whose cards the picture shows, and the margin below them in pixels. */
const [CARDS, MARGIN] = [2, 12];

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

using folder = temporaryFolder();
const [source, report] = [inProject("fixtures/orders.csv"), join(folder.path, "report.html")];
await writeReport(report, await rank(await readTable(source)), { source });

await using browser = await launchBrowser();
const page = await browser.newPage({ viewport: { width: WIDTH, height: WIDTH } });
await page.goto(pathToFileURL(report).href);
const last = (await page.locator(`#problem-${CARDS}`).boundingBox())!;
const clip = { x: 0, y: 0, width: WIDTH, height: last.y + last.height + MARGIN };
await page.screenshot({ path: inProject("docs/report.png"), fullPage: true, clip });
