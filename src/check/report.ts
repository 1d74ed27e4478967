/** What a finding is about. */
export type CheckKind =
  | "volume"
  | "freshness"
  | "repeat"
  | "duplicate"
  | "schema"
  | "missing"
  | "invalid"
  | "distribution"
  | "label"
  | "problems"
  | "reference"
  | "rule";

/** One thing that is wrong with a batch. */
export interface CheckFinding {
  /** What it is about. */
  readonly kind: CheckKind;
  /** Whether it fails the batch, or only warns. */
  readonly severity: "warn" | "fail";
  /** The column, or null where the whole batch is meant. */
  readonly column: string | null;
  /** The cause, in a sentence: "230 rows; Tuesdays have 660 to 740". */
  readonly message: string;
}

/** The verdict on a batch. */
export interface CheckReport {
  /** The gravest severity among the findings; `pass` if there is none, or the batch was accepted. */
  readonly status: "pass" | "warn" | "fail";
  /** What is wrong, with failures first. */
  readonly findings: readonly CheckFinding[];
  /** The kinds of finding that were looked for. */
  readonly checked: readonly CheckKind[];
  /** What could not be judged, each in a sentence with the reason. */
  readonly unjudged: readonly string[];
  /** The batch's rows of data. */
  readonly rows: number;
  /** Whether it was taken as normal, whatever was found. */
  readonly accepted: boolean;
  /** Its place in the history, if there is one. */
  readonly history?: {
    /** The batch's date, as `2025-03-04` or with a time in UTC. */
    readonly date: string;
    /** The earlier batches that it was compared with. */
    readonly batches: number;
    /** How often an ordinary batch may fail by chance. */
    readonly alpha: number;
    /** Whether it was added to the history. */
    readonly recorded: boolean;
  };
}

/** What one part of a check has found. */
export type Outcome = Partial<Pick<CheckReport, "findings" | "checked" | "unjudged">>;

/** Several outcomes as one, with failures first. */
export function merged(outcomes: readonly Outcome[]): Required<Outcome> {
  const findings = outcomes.flatMap(({ findings = [] }) => findings);
  return {
    findings: findings.sort((a, b) => +(b.severity === "fail") - +(a.severity === "fail")),
    checked: [...new Set(outcomes.flatMap(({ checked = [] }) => checked))],
    unjudged: outcomes.flatMap(({ unjudged = [] }) => unjudged),
  };
}

/** The verdict that some findings give. */
export function statusOf(findings: readonly CheckFinding[]): CheckReport["status"] {
  if (findings.some(({ severity }) => severity === "fail")) return "fail";
  return findings.length > 0 ? "warn" : "pass";
}
