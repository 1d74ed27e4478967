import { OddrowError } from "../../errors.ts";
import { decodeDetector } from "../../model/detector_file.ts";
import { readStored } from "../../model/file.ts";
import { isMainMethod, modelOf } from "./models.ts";
import type { MatrixModels } from "./types.ts";

/**
 * Opens what a main method's model saved, in this release or any earlier one. With `method`, the
 * result has that method's type, and a file of another method is refused.
 *
 * @throws {OddrowError} If the file is missing, cut short, altered, or holds a model of a table.
 */
export function loadDetector<Name extends keyof MatrixModels = keyof MatrixModels>(
  path: string,
  method?: Name,
): Promise<MatrixModels[Name]> {
  return readStored(path, (bytes) => {
    const fitted = decodeDetector(bytes);
    if (fitted === undefined) {
      throw new OddrowError("It holds a model of a table. Open it with loadModel.");
    }
    if (!isMainMethod(fitted.method)) {
      throw new OddrowError(
        `It uses the method "${fitted.method}", from a newer oddrow. Upgrade oddrow.`,
      );
    }
    if (method !== undefined && method !== fitted.method) {
      throw new OddrowError(`It holds a model of ${fitted.method}, not of ${method}.`);
    }
    return modelOf(fitted.method as Name, fitted);
  });
}
