import { UsageError } from "../../../errors.ts";
import { counted, formatNumber } from "../../../text/numbers.ts";
import { menu, type MenuItem, prompt } from "../../core/dialog/open.ts";
import type { Binding } from "../../core/screen.ts";
import { ask, type Ranked, type State, warn } from "../../core/state.ts";
import { expressionTest, hasMark, requery } from "../../results/arrange.ts";
import { scopeOf } from "../../results/causes.ts";
import {
  describeFilter,
  type Filter,
  hasFilter,
  MARKS,
  ruleOf,
  toggled,
} from "../../results/query.ts";
import { blamedColumn, currentRow, isFlagged } from "../../results/results.ts";
import { cellColumn } from "./columns.ts";

const KEYWORDS = /^(and|or|not|in|true|false|null|this)$/i;

function toggle(state: Ranked, filter: Filter): Ranked {
  return requery(state, toggled(state.results.query, filter));
}

/** A column's name as an expression writes it. */
function nameInExpression(name: string): string {
  const isPlain = /^[a-z_]\w*$/i.test(name) && !KEYWORDS.test(name);
  return isPlain ? name : `\`${name.replaceAll("`", "``")}\``;
}

/** Text as an expression writes it. Line breaks and tabs stand as they are. */
function textInExpression(text: string): string {
  return `"${text.replace(/["\\]/g, "\\$&")}"`;
}

/** The expression that is true of the rows whose cell in `column` has the value that `row` has. */
function sameValue({ source, results }: Ranked, row: number, column: number): string {
  const [name, role] = [nameInExpression(source.names[column]), results.roles[column]];
  const value = source.value(row, column, source.columnSample(column, role));
  if (value === null) return `missing(${name})`;
  if (typeof value !== "number") {
    return `${name} == ${textInExpression(source.text(row, column).trim())}`;
  }
  if (role !== "datetime") return `${name} == ${value}`;
  return `${name} == "${new Date(value).toISOString().replace(/(T00:00:00)?(\.000)?Z$/, "")}"`;
}

function likeCell(state: Ranked): State {
  const [row, column] = [currentRow(state)!, cellColumn(state)];
  if (column < 0) return warn(state, "Move to a cell first, with ← or →.");
  const text = state.source.text(row, column);
  return toggle(state, { kind: "cell", column, text, expression: sameValue(state, row, column) });
}

/** What is wrong with an expression, if anything. */
function faultOf(state: Ranked, expression: string): string | undefined {
  try {
    // On the sample, so that a long table is not parsed twice.
    expressionTest(state, expression, state.source.sample);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return error.message;
  }
}

function askForExpression(state: Ranked): State {
  return prompt(state, {
    label: "Show rows where: ",
    about: 'As in --rule: distance == 0 and fare > 5, or city in ("Lyon", "Paris"), or ' +
      "missing(note). A name with spaces goes in `backticks`.",
    submit: (now, expression) =>
      expression === "" ? now : faultOf(now, expression) ??
        toggle(now, { kind: "expression", expression }),
  });
}

function askForRule(state: Ranked, text: string): State {
  return prompt(state, {
    label: "Rule: ",
    about: "Every row must obey it. The rows that do not become a problem, and the saved review " +
      "checks the next export too.",
    text,
    offered: false,
    submit: (now, rule) => faultOf(now, rule) ?? ask(now, { kind: "addRule", rule }),
  });
}

/** The filters to offer, each with what it would let through. */
function offers(state: Ranked): [Filter, string][] {
  const { results, decisions: { review }, search } = state;
  const scope = scopeOf(results);
  const flagged = scope.filter((row) => isFlagged(results, row));
  const reviewed = results.cause || review.values?.size ? [...scope] : [...review.rows.keys()];
  const blamed = [...Map.groupBy(flagged, (row) => blamedColumn(results, row))]
    .filter(([column]) => column >= 0).sort(([, a], [, b]) => b.length - a.length);
  const marks = (Object.keys(MARKS) as (keyof typeof MARKS)[]).filter((mark) => mark !== "open")
    .map((mark) => [mark, reviewed.filter((row) => hasMark(state, row, mark)).length] as const)
    .filter(([, count]) => count > 0);
  const fresh = flagged.filter((row) => results.news?.rows.has(row)).length;
  const offer = (filter: Filter, detail: string): [Filter, string] => [filter, detail];
  return [
    offer({ kind: "flag", flagged: true }, counted(flagged.length, "row")),
    offer({ kind: "flag", flagged: false }, counted(scope.length - flagged.length, "row")),
    offer({ kind: "mark", mark: "open" }, ""),
    ...results.news ? [offer({ kind: "new" }, counted(fresh, "row"))] : [],
    ...marks.map(([mark, count]) => offer({ kind: "mark", mark }, counted(count, "row"))),
    ...search ? [offer({ kind: "text", text: search }, "the search")] : [],
    ...blamed.map(([column, { length }]) =>
      offer({ kind: "blame", column }, `${formatNumber(length)} flagged`)
    ),
  ];
}

/** Offers the filters. Picking one that holds takes it off. */
function filterMenu(state: Ranked): State {
  const { results: { query }, source: { names } } = state;
  const offered = offers(state);
  const others = query.filters.filter((of) => !hasFilter({ filters: offered.map(([f]) => f) }, of));
  const item = (filter: Filter, detail: string): MenuItem<Ranked> => ({
    label: describeFilter(filter, names),
    detail,
    chosen: hasFilter(query, filter),
    pick: (now) => toggle(now, filter),
  });
  const rule = ruleOf(query);
  return menu(state, "Show only the rows that are", [
    ...others.map((filter) => item(filter, "")),
    ...rule === undefined ? [] : [{
      label: "make this a rule…",
      detail: "such rows are wrong",
      pick: (now: Ranked) => askForRule(now, rule),
    }],
    ...offered.map(([filter, detail]) => item(filter, detail)),
    { label: "where an expression holds…", detail: "&", pick: askForExpression },
  ]);
}

/** The keys that filter. */
export const FILTER_BINDINGS: readonly Binding<Ranked>[] = [
  { action: "filter", about: "filter; make it a rule", hint: "filter", run: filterMenu },
  { action: "expression", about: "filter by an expression", run: askForExpression },
  {
    action: "likeCell",
    about: "rows like this cell",
    when: (state) => currentRow(state) !== undefined,
    run: likeCell,
  },
];
