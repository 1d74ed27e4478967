/** @jsxImportSource react */
import { Box, useApp, useInput, usePaste } from "ink";
import { type FunctionComponent, type ReactNode, useEffect, useSyncExternalStore } from "react";
import { paragraph } from "../draw/line.ts";
import { keysOf } from "../keys.ts";
import type { Session } from "../session.ts";
import { bodyHeight, isCramped } from "../state/layout.ts";
import type { ScreenName, State } from "../state/state.ts";
import { paste, press } from "../state/update.ts";
import { footerLine, headerLine, statusLine } from "./bars.ts";
import { Columns } from "./columns.tsx";
import { DialogView } from "./dialog.tsx";
import { Files, Reading } from "./files.tsx";
import { Method } from "./method.tsx";
import { Colour, Lines } from "./parts.tsx";
import { Results } from "./results.tsx";
import { Row } from "./row.tsx";
import { Training } from "./training.tsx";

const BODIES: Readonly<Record<ScreenName, (props: { state: never }) => ReactNode>> = {
  files: Files,
  reading: Reading,
  columns: Columns,
  method: Method,
  training: Training,
  results: Results,
  row: Row,
};

/** The whole screen for one state. */
export function Frame({ state }: { state: State }): ReactNode {
  const { width, height } = state.size;
  if (isCramped(state.size)) {
    const lines = paragraph("Make the terminal larger, or press q to quit.", width);
    return <Lines lines={lines} width={width} height={height} />;
  }
  // Each screen is only ever shown in a state of the kind that it takes.
  const Body = BODIES[state.screen] as FunctionComponent<{ state: State }>;
  return (
    <Box flexDirection="column" paddingLeft={1}>
      <Lines lines={[headerLine(state)]} width={width} height={1} />
      <Box flexDirection="column" height={bodyHeight(state.size)}>
        <Body state={state} />
        {state.dialog && <DialogView dialog={state.dialog} size={state.size} />}
      </Box>
      <Lines lines={[statusLine(state), footerLine(state)]} width={width} height={2} />
    </Box>
  );
}

/** Draws a session, and gives it the keys. */
export function App({ session, colour }: { session: Session; colour: boolean }): ReactNode {
  const state = useSyncExternalStore(session.subscribe, () => session.state);
  const { suspendTerminal } = useApp();
  useInput((input, key) => {
    for (const name of keysOf(input, key)) session.input((now) => press(now, name));
  });
  usePaste((text) => session.input((now) => paste(now, text)));
  useEffect(() => {
    if (Deno.build.os === "windows") return;
    // Where it may, this stops the whole process group, as the terminal's own signal would.
    const mayStopAll = Deno.permissions.querySync({ name: "run" }).state === "granted";
    session.onSuspend = () =>
      suspendTerminal(() => Deno.kill(mayStopAll ? 0 : Deno.pid, "SIGTSTP"));
  }, [session, suspendTerminal]);
  return (
    <Colour value={colour}>
      <Frame state={state} />
    </Colour>
  );
}
