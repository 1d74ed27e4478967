/** @jsxImportSource react */
import type { ReactNode } from "react";
import { votersOf } from "../../table/choices.ts";
import { fit, type Line, paragraph, span, widest } from "../../draw/line.ts";
import { matches } from "../../core/list.ts";
import { METHOD_CHANGE } from "../../results/comparison.ts";
import { methodLayout } from "./keys.ts";
import { settingsOf } from "./settings.ts";
import { cursorOf, type Opened } from "../../core/state.ts";
import { ListView, Panel } from "../../core/parts.tsx";

/** The methods, how they run, and their options. */
export function MethodView({ state }: { state: Opened }): ReactNode {
  const { choices, size: { width }, search } = state;
  const [settings, cursor] = [settingsOf(choices), cursorOf(state)];
  const { list, panel } = methodLayout(state.size);
  const names = (methods: boolean): number =>
    widest(
      settings.filter(({ value }) => (value === undefined) === methods).map((
        { name, title = name },
      ) => title),
    );
  const valueWidth = widest(settings.map(({ value = "" }) => value), Math.floor(width / 4));
  const lineAt = (index: number): Line => {
    const { group, name, title: label = name, about, on, value } = settings[index];
    const isFirst = index === cursor.top || settings[index - 1].group !== group;
    const title = span(fit(isFirst ? group : "", 8), "bold");
    const tone = (matches(name, search) || matches(label, search)) && "match";
    return value === undefined
      ? [
        title,
        span(on ? "[x] " : "[ ] ", on ? "fine" : "dim"),
        span(`${fit(label, names(true))}  `, tone || (on && "bold")),
        span(about, !on && "dim"),
      ]
      : [
        title,
        span(`${fit(name, names(false))}  `, tone),
        span(`${fit(value, valueWidth)}  `, on && "bold", "accent"),
        span(about, "dim"),
      ];
  };
  const { name, title = name, about, takes, value } = settings[cursor.at];
  const text = about.replace(/\.?$/, ".") + (takes === undefined ? "" : ` It takes ${takes}.`);
  const lines = [
    ...paragraph(text, width, panel - 1),
    ...value === undefined ? paragraph(METHOD_CHANGE, width, 2, "dim") : [],
  ];
  return (
    <>
      <ListView
        headings={[span(`The scan will use ${votersOf(choices).join(", ")}.`, "dim")]}
        cursor={cursor}
        count={settings.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      <Panel
        title={title === name ? name : `${title} (--method ${name})`}
        lines={lines}
        width={width}
        height={panel}
      />
    </>
  );
}
