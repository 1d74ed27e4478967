/** @jsxImportSource react */
import process from "node:process";
import { render, type RenderOptions } from "ink";
import { App } from "../app.tsx";
import type { Size } from "../core/layout.ts";
import type { State } from "../core/state.ts";
import type { Launch } from "../screens/files/open.ts";
import { type Ending, Session } from "../session.ts";
import { Keyboard } from "./keyboard.ts";
import { copyToClipboard, reportMouse, restoreTerminal } from "./modes.ts";

/** How Ink is to draw. Its own guesses would take a terminal in CI for a log, and hold keys back. */
export const RENDERING: RenderOptions = {
  interactive: true,
  alternateScreen: true,
  incrementalRendering: true,
  exitOnCtrlC: false,
  maxFps: 250,
};

/**
 * What a terminal leaves for the screens. They keep a column free on either side, and the last line
 * too: Deno erases the line under the cursor whenever it starts a worker.
 */
export function sizeOf({ columns, rows }: { columns?: number; rows?: number }): Size {
  return { width: Math.max(1, (columns || 80) - 2), height: Math.max(1, (rows || 24) - 1) };
}

/**
 * Runs the UI on this process's terminal until the user quits. However it ends, the terminal is
 * restored, and then `onExit` gets the last state.
 */
export async function runTriage(launch: Launch, onExit: (state: State) => void): Promise<Ending> {
  const { stdout } = process;
  const session = new Session(launch, sizeOf(stdout));
  const resize = (): void => session.apply((state) => ({ ...state, size: sizeOf(stdout) }));
  const crash = Promise.withResolvers<never>();
  const running = new AbortController();
  const { signal } = running;
  addEventListener("error", (event) => (event.preventDefault(), crash.reject(event.error)), {
    signal,
  });
  addEventListener(
    "unhandledrejection",
    (event) => (event.preventDefault(), crash.reject(event.reason)),
    { signal },
  );
  addEventListener("unload", () => (restoreTerminal(), onExit(session.state)), { signal });
  stdout.on("resize", resize);

  session.onCopy = copyToClipboard;
  const stdin = new Keyboard().on("end", () => session.press("ctrl+c"));
  const ink = render(<App session={session} colour={!Deno.noColor} />, { ...RENDERING, stdin });
  reportMouse(true);
  try {
    ink.waitUntilExit().catch(crash.reject);
    return await Promise.race([session.ended, crash.promise]);
  } finally {
    stdout.off("resize", resize);
    reportMouse(false);
    // After a resize, some terminals spill what is left on the alternate screen into their history.
    ink.rerender(null);
    ink.unmount();
    await ink.waitUntilExit().catch(() => {});
    running.abort();
    await session[Symbol.asyncDispose]();
    onExit(session.state);
  }
}
