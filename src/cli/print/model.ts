import { loadModel } from "../../api/model.ts";
import { decodeDetector, type FittedOnMatrix } from "../../model/detector_file.ts";
import { readStored } from "../../model/file.ts";
import { counted, formatPercent } from "../../text/numbers.ts";
import { printableJson } from "../../text/terminal.ts";
import { grid } from "./grid.ts";
import { print } from "./print.ts";
import { learningSummary } from "./summary.ts";

function settingsText(options: FittedOnMatrix["values"]): string {
  return Object.entries(options).map(([name, value]) => `${name}=${value}`).join(" ");
}

function printJson(value: object): void {
  print(`${printableJson(JSON.stringify(value, null, 2))}\n`);
}

function printDetector({ method, values, rows, scales }: FittedOnMatrix, format: string): void {
  const columns = scales.units.length;
  if (format === "json") return printJson({ method, rows, columns, options: values });
  print([
    `An oddrow detector, learnt from a matrix of ${counted(rows, "row")} and ${
      counted(columns, "column")
    }.\n`,
    grid([{ title: "method", cells: [method] }, {
      title: "options",
      cells: [settingsText(values)],
    }]),
  ].join("\n"));
}

/** Describes a model file on standard output. */
export async function printModel(path: string, format: string): Promise<void> {
  const detector = await readStored(path, decodeDetector);
  if (detector !== undefined) return printDetector(detector, format);
  using model = await loadModel(path);
  const { rows, clean, id, members, columns, rules } = model;
  if (format === "json") return printJson({ rows, clean, id, members, columns, rules });
  const settings = members.map(({ options }) => settingsText(options));
  print([
    `An oddrow model. ${learningSummary(model)}\n`,
    ...members.length === 0 ? [] : [grid([
      { title: "method", cells: members.map(({ method }) => method) },
      { title: "vote", cells: members.map(({ weight }) => formatPercent(weight)), align: "right" },
      { title: "options", cells: settings },
    ])],
    grid([
      { title: "column", cells: columns.map(({ name }) => name), share: 0.35 },
      { title: "role", cells: columns.map(({ role }) => role) },
      { title: "read", cells: columns.map(({ used }) => used ? "yes" : "no") },
      { title: "why", cells: columns.map(({ reason }) => reason) },
    ]),
    ...members.flatMap(({ method, graph }) =>
      graph === undefined ? [] : grid([
        { title: `column in ${method}`, cells: graph.map(({ column }) => column), share: 0.35 },
        { title: "given", cells: graph.map(({ parents }) => parents.join(", ")) },
      ])
    ),
    ...rules.length === 0 ? [] : [grid([
      { title: "kind", cells: rules.map(({ kind }) => kind) },
      {
        title: "rule",
        cells: rules.map(({ statement, evidence }) => `${statement} (${evidence})`),
      },
    ])],
  ].join("\n"));
}
