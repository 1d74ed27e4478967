/** @deprecated Import from examples.ts. */
export { splitByLabel as evidenceOf } from "./examples.ts";
