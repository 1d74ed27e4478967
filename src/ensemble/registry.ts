import type { Detector } from "../detector/contract.ts";
import { UsageError } from "../errors.ts";
import { flow } from "../flows/detector.ts";
import { graph } from "../flows/graph/detector.ts";
import { made } from "../flows/made/detector.ts";
import { diffusion } from "../generative/diffusion/diffusion.ts";
import { invgan } from "../generative/gan/invgan/invgan.ts";
import { roundtrip } from "../generative/gan/roundtrip/roundtrip.ts";
import { profit } from "../icl/profit.ts";
import { cells } from "../tabular/cells/cells.ts";
import { drl } from "../tabular/drl/drl.ts";
import { extratrees } from "../tabular/fewshot/extratrees.ts";
import { fewshot } from "../tabular/fewshot/fewshot.ts";
import { hbos } from "../tabular/hbos.ts";
import { iforest } from "../tabular/iforest.ts";
import { knn } from "../tabular/knn/knn.ts";
import { mcd } from "../tabular/mcd/mcd.ts";
import { miaead } from "../tabular/mivae/miaead.ts";
import { mivae } from "../tabular/mivae/mivae.ts";
import { noise } from "../tabular/noise/noise.ts";
import { wood } from "../tabular/wood/wood.ts";
import { suggest } from "../text/nearest.ts";

/** Every detector. A line here puts it in `--method`, the help, the UI and the contract suite. */
export const DETECTORS: readonly Detector[] = [
  cells,
  knn,
  iforest,
  mcd,
  hbos,
  noise,
  drl,
  mivae,
  miaead,
  flow,
  made,
  graph,
  diffusion,
  roundtrip,
  invgan,
  wood,
  profit,
  fewshot,
  extratrees,
];

/** The detector that `--method` calls `name`. */
export function detectorNamed(name: string): Detector {
  const found = DETECTORS.find((detector) => detector.name === name);
  if (found !== undefined) return found;
  const names = ["auto", ...DETECTORS.map((detector) => detector.name)];
  throw new UsageError(`Unknown method "${name}". ${suggest(name, names)}`);
}
