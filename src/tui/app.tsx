/** @jsxImportSource react */
import { Box, useApp, useInput, usePaste } from "ink";
import { type ReactNode, useEffect, useSyncExternalStore } from "react";
import { footerLine, headerLine, statusLine } from "./bars.ts";
import { DialogView } from "./core/dialog/view.tsx";
import { bodyHeight, isTooSmall } from "./core/layout.ts";
import { Colour, Lines } from "./core/parts.tsx";
import type { State } from "./core/state.ts";
import { paragraph, span } from "./draw/line.ts";
import { SCREENS } from "./screens/screens.ts";
import type { Session } from "./session.ts";
import { keysOf } from "./terminal/key_names.ts";
import { stopProcess } from "./terminal/modes.ts";

/** The whole screen for one state. */
export function Frame({ state }: { state: State }): ReactNode {
  const { width, height } = state.size;
  if (isTooSmall(state.size)) {
    const lines = paragraph("Make the terminal larger, or press q to quit.", width);
    return <Lines lines={lines} width={width} height={height} />;
  }
  const { View } = SCREENS[state.screen];
  return (
    <Box flexDirection="column" paddingLeft={1}>
      <Lines lines={[headerLine(state)]} width={width} height={1} />
      <Box flexDirection="column" height={bodyHeight(state.size)}>
        <View state={state} />
        {state.learnt && (
          <Box position="absolute" marginTop={bodyHeight(state.size) - 1}>
            <Lines
              opaque
              lines={[[span(state.learnt, "bold", "accent")]]}
              width={width}
              height={1}
            />
          </Box>
        )}
        {state.dialog && <DialogView dialog={state.dialog} size={state.size} />}
      </Box>
      <Lines lines={[statusLine(state), footerLine(state)]} width={width} height={2} />
    </Box>
  );
}

/** Draws a session, and gives it the keys. */
export function App({ session, colour }: { session: Session; colour: boolean }): ReactNode {
  const state = useSyncExternalStore(session.subscribe, () => session.shown);
  const { suspendTerminal } = useApp();
  useInput((input, key) => keysOf(input, key).forEach((name) => session.press(name)));
  usePaste((text) => session.paste(text));
  useEffect(() => {
    if (Deno.build.os !== "windows") session.onSuspend = () => suspendTerminal(stopProcess);
  }, [session, suspendTerminal]);
  return (
    <Colour value={colour}>
      <Frame state={state} />
    </Colour>
  );
}
