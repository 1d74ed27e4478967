/** @jsxImportSource react */
import { resolve } from "node:path";
import type { ReactNode } from "react";
import { isAddress } from "../../../io/address.ts";
import { formatNumber } from "../../../text/numbers.ts";
import { fit, type Line, span, widest } from "../../draw/line.ts";
import { type Browsing, FILES } from "./keys.ts";
import { matches } from "../../core/list.ts";
import { cursorOf, type State } from "../../core/state.ts";
import { Lines, ListView } from "../../core/parts.tsx";

const UNITS = ["B", "kB", "MB", "GB", "TB"];

function formatBytes(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log10(bytes || 1) / 3));
  return `${formatNumber(bytes / 1000 ** power, 3)} ${UNITS[power]}`;
}

function formatTime(time: Date): string {
  const local = new Date(time.getTime() - time.getTimezoneOffset() * 60_000);
  return local.toISOString().slice(0, 16).replace("T", " ");
}

/** The tables in a folder. */
export function FilesView({ state }: { state: Browsing }): ReactNode {
  const { folder: { path, entries }, size: { width }, source, search } = state;
  const nameWidth = Math.max(20, widest(entries.map(({ name }) => `${name}/`), width - 30));
  const lineAt = (index: number): Line => {
    const { name, bytes, modified, inDatabase } = entries[index];
    if (inDatabase) return [span(name, matches(name, search) && "match")];
    const tone = matches(name, search) ? "match" : bytes === undefined && "accent";
    return bytes === undefined ? [span(`${name}/`, tone)] : [
      span(fit(name, nameWidth), tone),
      span(
        `${fit(formatBytes(bytes), 10, "right")}  ${modified ? formatTime(modified) : ""}`,
        "dim",
      ),
    ];
  };
  const title = source === undefined ? "Choose a table" : "Choose a table of normal rows";
  return (
    <>
      <Lines
        lines={[[span(title, "bold"), span(`  ${isAddress(path) ? path : resolve(path)}`, "dim")]]}
        width={width}
        height={1}
      />
      <ListView
        {...FILES.list!(state)}
        headings={[]}
        cursor={cursorOf(state)}
        empty="There is no CSV, Parquet, JSON, Arrow, Excel or database file here."
        lineAt={lineAt}
        width={width}
      />
    </>
  );
}

/** What is shown while a table is read. */
export function ReadingView({ state: { busy = "", size } }: { state: State }): ReactNode {
  return <Lines lines={[[], [span(`${busy}…`)]]} width={size.width} height={2} />;
}
