import { inSlices } from "../work.ts";
import type { Host } from "./core/host.ts";
import { find } from "./core/list.ts";
import { moveTo, warn } from "./core/state.ts";
import { SCREENS } from "./screens/screens.ts";

/** Puts the cursor on the next match of the search, in the list of whatever screen is shown. */
export async function goToMatch(
  host: Host,
  from: number,
  step: number,
  signal: AbortSignal,
): Promise<void> {
  const { screen, search } = host.state;
  const { list } = SCREENS[screen];
  const match = await inSlices(find(list!(host.state), search, from, step), signal);
  if (signal.aborted || host.state.screen !== screen) return;
  host.apply((state) =>
    match === undefined ? warn(state, `Nothing matches "${search}".`) : moveTo(state, match)
  );
}
