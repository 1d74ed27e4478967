import { loadModel } from "../../api/model.ts";
import { formatPercent } from "../../text/numbers.ts";
import { printableJson } from "../../text/terminal.ts";
import { grid } from "./grid.ts";
import { print } from "./print.ts";
import { learningSummary } from "./summary.ts";

/** Describes a model file on standard output. */
export async function printModel(path: string, format: string): Promise<void> {
  using model = await loadModel(path);
  const { rows, clean, id, members, columns, rules } = model;
  if (format === "json") {
    return print(
      `${printableJson(JSON.stringify({ rows, clean, id, members, columns, rules }, null, 2))}\n`,
    );
  }
  const settings = members.map(({ options }) =>
    Object.entries(options).map(([name, value]) => `${name}=${value}`).join(" ")
  );
  print([
    `An oddrow model. ${learningSummary(model)}\n`,
    grid([
      { title: "method", cells: members.map(({ method }) => method) },
      { title: "vote", cells: members.map(({ weight }) => formatPercent(weight)), align: "right" },
      { title: "options", cells: settings },
    ]),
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
