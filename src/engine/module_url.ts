/**
 * The address of a module near the one at `base`, given without its extension: that is `.ts` in a
 * checkout and `.js` in a package.
 */
export function moduleUrl(path: string, base: string): URL {
  return new URL(path + (new URL(base).pathname.endsWith(".ts") ? ".ts" : ".js"), base);
}
