import { fixFile } from "../../../src/api/fix.ts";
import { scratch } from "../../io/support.ts";

/** A correction for a row that is counted from 0. */
export function correct(row, column, value, suggestion) {
  return { row, column, value, suggestion };
}

/** The bytes of `content` after a fix. `problems` is the content of a problems file to apply. */
export async function fixedBytes(content, { problems, ...options } = {}) {
  using folder = scratch();
  const apply = problems && folder.file("problems.csv", problems);
  await fixFile(folder.file("in", content), folder.at("out"), { apply, ...options });
  return Deno.readFileSync(folder.at("out"));
}

export async function fixedText(content, options) {
  return new TextDecoder("utf-8", { ignoreBOM: true }).decode(await fixedBytes(content, options));
}
