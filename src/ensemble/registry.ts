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
import { spacing } from "../tabular/spacing.ts";
import { wood } from "../tabular/wood/wood.ts";
import { suggest } from "../text/nearest.ts";

/** Every detector. A line here puts it in `--method`, the help, the UI and the contract suite. */
export const DETECTORS: readonly Detector[] = [
  noise,
  drl,
  mivae,
  flow,
  profit,
  cells,
  knn,
  iforest,
  mcd,
  hbos,
  spacing,
  miaead,
  made,
  graph,
  diffusion,
  roundtrip,
  invgan,
  wood,
  fewshot,
  extratrees,
];

/** A name without its case, spaces, hyphens and underscores. */
function folded(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "");
}

const BY_NAME = new Map(
  DETECTORS.flatMap((detector) =>
    [detector.name, ...detector.paperNames ?? []].map((name) => [folded(name), detector])
  ),
);

/** The short name of the method that `name` stands for, such as `profit` for `ProFiT`; else `name`. */
export function shortName(name: string): string {
  return BY_NAME.get(folded(name))?.name ?? name;
}

/** Whether `--method` takes `name`. */
export function isMethodName(name: string): boolean {
  return name === "auto" || BY_NAME.has(folded(name));
}

/** The detector that `--method` calls `name`. */
export function detectorNamed(name: string): Detector {
  const found = BY_NAME.get(folded(name));
  if (found !== undefined) return found;
  const names = ["auto", ...DETECTORS.map((detector) => detector.name)];
  throw new UsageError(`Unknown method "${name}". ${suggest(name, names)}`);
}

/** The detector of an ensemble's member, which may be the user's own. */
export function detectorOf(member: { readonly method: string; readonly own?: Detector }): Detector {
  return member.own ?? detectorNamed(member.method);
}
