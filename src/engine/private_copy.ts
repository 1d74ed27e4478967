/**
 * Loads TensorFlow.js for oddrow alone. An ordinary import would share one engine, one list of
 * kernels and one current backend with a host program that also uses TensorFlow.js, of any version:
 * its packages keep those on the global object.
 *
 * @module
 */
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

/** What our copy takes for the global object. TensorFlow.js looks for `window` first. */
const namespace = {};
/** Our copies of the packages, by the path of their main file. */
const modules: Record<string, NodeJS.Module | undefined> = {};

/**
 * Our own copy of a TensorFlow.js package, given the address that `import.meta.resolve` finds for
 * it. Its imports of packages that were loaded here before get our copies too. Loading is
 * synchronous, so no other code sees the globals that it borrows.
 *
 * The caller must import the package's `package.json`. That makes Deno install the package, and
 * list it as a dependency, without running it.
 */
export function loadPrivately<Exports>(url: string): Exports {
  const require = createRequire(url);
  const path = require.resolve(fileURLToPath(url));
  using restore = new DisposableStack();
  const borrow = (owner: object, key: string, value: unknown): void => {
    const before = Object.getOwnPropertyDescriptor(owner, key);
    if (value === undefined) Reflect.deleteProperty(owner, key);
    else Object.defineProperty(owner, key, { value, configurable: true, writable: true });
    restore.defer(() =>
      void (before ? Object.defineProperty(owner, key, before) : Reflect.deleteProperty(owner, key))
    );
  };
  // The core looks for the global object once, as it loads. The backends ask the core.
  if (Object.keys(modules).length === 0) borrow(globalThis, "window", namespace);
  for (const key of new Set([path, ...Object.keys(modules)])) {
    borrow(require.cache, key, modules[key]);
  }
  const exports = require(path);
  modules[path] = require.cache[path];
  return exports;
}
