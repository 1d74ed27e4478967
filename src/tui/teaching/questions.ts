/**
 * Lists the cells whose verdicts would teach the most.
 *
 * @module
 */
import { nextQuestions } from "../../api/teach.ts";
import type { Host } from "../core/host.ts";
import type { Binding } from "../core/screen.ts";
import { ask, type Ranked, say, warn } from "../core/state.ts";
import { enterCause, leaveCause } from "../results/causes.ts";
import { someRows } from "../results/state.ts";

/** The questions that are asked at once. The answers to these change which would teach most. */
const ASKED = 10;

/** Finds the questions, and lists their rows. */
export async function showQuestions(host: Host<Ranked>, signal: AbortSignal): Promise<void> {
  const { results: { scanned }, decisions: { review } } = host.state;
  const asked = await nextQuestions(scanned, review, { top: ASKED, signal });
  signal.throwIfAborted();
  host.apply((state) => {
    if (asked.length === 0) return warn(state, "No cell is left in doubt.");
    const questions = new Map(asked.map((question) => [question.row, question]));
    const cause = { ...someRows("these would teach most", [...questions.keys()]), questions };
    return say(
      enterCause(leaveCause(state), cause),
      "These would teach most. e corrects a cell, d keeps it, o passes its row.",
    );
  });
}

/** The key that asks for them. */
export const ASK: Binding<Ranked> = {
  action: "questions",
  about: "cells that would teach most",
  hint: "teach",
  run: (state) => ask(state, { kind: "questions" }),
};
