import type { Labels } from "../detector/contract.ts";
import { hashText } from "../stats/random.ts";
import { range, sorted } from "../stats/summary.ts";
import { type Encoded, takeEncoded } from "../table/encoded.ts";
import { audition, type Candidate } from "./audition.ts";
import type { Crew } from "./crew.ts";
import type { Plan, Recruit } from "./plan.ts";
import { detectorNamed } from "./registry.ts";
import { fitScale, reachOf } from "./scale.ts";
import { LEAST_ROWS } from "./split.ts";

/** The encoded rows of a {@link Split}. */
export interface Material {
  readonly training: Encoded;
  readonly labels: Labels;
  readonly calibration: Encoded;
  readonly clean: boolean;
}

/** Training rows enough to learn a member's scale. */
const SCALE_ROWS = 2000;

/** The training rows, but for those labelled as anomalies. */
function unsuspected({ training, labels }: Material): Encoded {
  const anomalies = new Set(labels.anomalies);
  const rows = range(training.rows).filter((row) => !anomalies.has(row));
  return anomalies.size > 0 && rows.length >= LEAST_ROWS ? takeEncoded(training, rows) : training;
}

/** Fits the members side by side. Gives each one, and its raw scores on the calibration rows. */
export async function fitMembers(
  { members, onTrial, seed }: Plan,
  material: Material,
  { pool, signal, report }: Crew,
): Promise<readonly Candidate[]> {
  const { training, labels, calibration, clean } = material;
  const all = unsuspected(material);
  const known = takeEncoded(training, onTrial.length > 0 ? labels.anomalies : []);
  // A p-value is valid only if nothing about the score, its scale included, saw the held-out rows.
  const probes = clean
    ? [calibration, known, takeEncoded(training, range(Math.min(training.rows, SCALE_ROWS)))]
    : [calibration, known];
  let trimmed: Promise<Encoded> | undefined;
  const trim = async (): Promise<Encoded> =>
    takeEncoded(all, await pool.run("trim", { data: all, seed }, { signal }));

  const fitMember = async (recruit: Recruit): Promise<Candidate> => {
    const { method } = recruit;
    const detector = detectorNamed(method);
    const { learnsFrom } = detector;
    const lesson = learnsFrom === "labelled"
      ? { data: training, labels }
      : { data: learnsFrom === "all" || clean ? all : await (trimmed ??= trim()) };
    let last = { step: 0, steps: 1 };
    const { state, scores: [raw, marked, usual = raw] } = await pool.run(
      "fit",
      { recruit, ...lesson, probes, clean, seed: hashText(method, seed) },
      { signal, onProgress: (progress) => report({ phase: "fit", method, ...last = progress }) },
    );
    report({ phase: "fit", method, ...last, step: last.steps });
    const held = sorted(clean ? raw : []);
    const member = {
      ...recruit,
      state,
      scale: fitScale(usual, reachOf(detector)),
      calibration: held,
    };
    return { member, raw, marked };
  };

  for (const { method } of members) report({ phase: "fit", method, step: 0, steps: 1 });
  return audition(await Promise.all(members.map(fitMember)), onTrial);
}
