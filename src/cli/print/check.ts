import { escapeUTF8 } from "entities";
import type { CheckFinding, CheckReport } from "../../check/report.ts";
import { checkSentence, verdictOf } from "../../report/check_wording.ts";
import { printable } from "../../text/terminal.ts";
import { grid } from "./grid.ts";
import { styled } from "./print.ts";

/** A check's verdict, its findings and what it could not judge. If `brief`, not the last. */
export function formatCheck(report: CheckReport, name: string, brief = false): string {
  const { status, findings, unjudged, history } = report;
  const verdict = `${status.toUpperCase()}: ${printable(name)} ${verdictOf(report)}.`;
  const table = grid([
    { title: "severity", cells: findings.map(({ severity }) => severity) },
    { title: "kind", cells: findings.map(({ kind }) => kind) },
    { title: "finding", cells: findings.map(({ message }) => message) },
  ]);
  const canAccept = history !== undefined && status !== "pass" && !brief;
  return [
    `${styled(verdict, status === "fail" ? "red" : "bold")}\n${
      brief ? "" : `${checkSentence(report)}\n`
    }`,
    findings.length > 0 && table,
    unjudged.length > 0 && !brief &&
    `Not judged:\n${unjudged.map((text) => `  ${printable(text)}\n`).join("")}`,
    canAccept && "If this batch is normal, run again with --accept.\n",
  ].filter(Boolean).join("\n");
}

/**
 * A check as JUnit XML. Each finding is a test case, and so is each kind that has none. A warning
 * passes, with its message as output, and what was not judged is skipped.
 */
export function formatJunit(report: CheckReport, name: string): string {
  const { findings, checked, unjudged, accepted } = report;
  // XML cannot hold control characters or the last two code points, even as references.
  const text = (raw: string): string =>
    escapeUTF8(printable(raw).toWellFormed().replace(/[\ufffe\uffff]/g, "\ufffd"));
  const testCase = (title: string, body?: string): string =>
    `    <testcase classname="${text(name)}" name="${text(title)}"${
      body ? `>${body}</testcase>` : "/>"
    }\n`;
  const fails = ({ severity }: CheckFinding): boolean => severity === "fail" && !accepted;
  const cases = [
    ...findings.map((finding) => {
      const { kind, column, message } = finding;
      return testCase(
        column === null ? kind : `${kind}: ${column}`,
        fails(finding)
          ? `<failure type="${kind}" message="${text(message)}">${text(message)}</failure>`
          : `<system-out>${accepted ? "accepted" : "warning"}: ${text(message)}</system-out>`,
      );
    }),
    ...checked.filter((kind) => !findings.some((finding) => finding.kind === kind)).map((kind) =>
      testCase(kind)
    ),
    ...unjudged.map((reason) =>
      testCase(reason.split(": ")[0], `<skipped message="${text(reason)}"/>`)
    ),
  ];
  const counts = `tests="${cases.length}" failures="${
    findings.filter(fails).length
  }" errors="0" skipped="${unjudged.length}"`;
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites ${counts}>\n` +
    `  <testsuite name="oddrow check" ${counts}>\n${cases.join("")}  </testsuite>\n</testsuites>\n`;
}
