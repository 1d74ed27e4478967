import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, chromium } from "playwright-core";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** The browser that `ODDROW_CHROMIUM` names, or else the first on the `PATH`, if there is one. */
export const CHROMIUM: string | undefined = Deno.env.get("ODDROW_CHROMIUM") ??
  (Deno.env.get("PATH") ?? "").split(delimiter)
    .flatMap((folder) => NAMES.map((name) => join(folder, name))).find(existsSync);

/** Starts headless Chromium. Playwright turns off its updates and other background requests. */
export function launchBrowser(): Promise<Browser> {
  if (CHROMIUM === undefined) throw new Error("Install Chromium, or name it in ODDROW_CHROMIUM.");
  return chromium.launch({ executablePath: CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
}
