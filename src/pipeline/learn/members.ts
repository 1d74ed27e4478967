import type { Labels } from "../../detector/contract.ts";
import { votingOf } from "../../detector/defaults.ts";
import { hashText } from "../../stats/random.ts";
import { range, sorted } from "../../stats/summary.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { type MemberTrial, reweightByLabels } from "../../ensemble/reweight.ts";
import type { Workers } from "../workers.ts";
import type { MemberSpec, Plan } from "../../ensemble/plan.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import { dirtyScale } from "../../ensemble/dirty_scale.ts";
import { fitScale } from "../../ensemble/scale.ts";
import { LEAST_ROWS } from "../../ensemble/split.ts";
import { fitMember } from "./fit_member.ts";

/** The encoded rows of a {@link Split}. */
export interface TrainingData {
  readonly training: Encoded;
  readonly labels: Labels;
  readonly calibration: Encoded;
  readonly clean: boolean;
}

/** Training rows enough to learn a member's scale. */
const SCALE_ROWS = 2000;

/** The training rows, but for those labelled as anomalies. */
function unsuspected({ training, labels }: TrainingData): Encoded {
  const anomalies = new Set(labels.anomalies);
  const rows = range(training.rows).filter((row) => !anomalies.has(row));
  return anomalies.size > 0 && rows.length >= LEAST_ROWS ? takeEncoded(training, rows) : training;
}

/** Fits the members side by side. Gives each one, and its raw scores on the calibration rows. */
export async function fitMembers(
  { members, reweighted, seed }: Plan,
  data: TrainingData,
  workers: Workers,
  checkpoint?: string,
): Promise<readonly MemberTrial[]> {
  const { pool, signal, report } = workers;
  const { training, labels, calibration, clean } = data;
  const all = unsuspected(data);
  const known = takeEncoded(training, reweighted.length > 0 ? labels.anomalies : []);
  // A p-value is valid only if nothing about the score, its scale included, saw the held-out rows.
  const probes = clean
    ? [calibration, known, takeEncoded(training, range(Math.min(training.rows, SCALE_ROWS)))]
    : [calibration, known];
  for (const input of [training, all, probes]) pool.share(input);
  let trimmed: Promise<Encoded> | undefined;
  const trim = async (): Promise<Encoded> =>
    takeEncoded(all, await pool.run("trim", { data: all, seed }, { signal }));

  const trialOf = async (spec: MemberSpec): Promise<MemberTrial> => {
    const { method } = spec;
    const detector = detectorOf(spec);
    const { learnsFrom, supervision } = detector;
    const voting = votingOf(detector);
    const input = learnsFrom === "labelled"
      ? { data: training, labels }
      : { data: learnsFrom === "all" || clean ? all : await (trimmed ??= trim()) };
    const anomalies = supervision?.anomalies ? takeEncoded(training, labels.anomalies) : undefined;
    const { state, values, scores: [scores, marked, usual = scores] } = await fitMember(
      { spec, ...input, anomalies, probes, clean, checkpoint, seed: hashText(method, seed) },
      workers,
    );
    const raw = scores.scores;
    const scale = clean
      ? fitScale(usual.scores, voting.reach)
      : dirtyScale(voting, raw, calibration);
    const member = { ...spec, values, state, scale, calibration: sorted(clean ? raw : []) };
    return { member, raw, scores, marked: marked.scores };
  };

  for (const { method } of members) report({ phase: "fit", method, step: 0, steps: 1 });
  return reweightByLabels(await Promise.all(members.map(trialOf)), reweighted);
}
