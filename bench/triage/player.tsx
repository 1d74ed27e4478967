import { PassThrough, Writable } from "node:stream";
import { type Instance, render } from "ink";
import type { Choices } from "../../src/tui/table/choices.ts";
import { RENDERING, sizeOf } from "../../src/tui/terminal/run.tsx";
import { App } from "../../src/tui/app.tsx";
import { Session } from "../../src/tui/session.ts";

/** What one key press cost, in milliseconds. */
export interface Timing {
  /** From the key's bytes to the next frame on the terminal. */
  readonly answer: number;
  /** The longest time for which the thread could not have taken another key. */
  readonly stall: number;
  /** Until all that the key set off was done and drawn. */
  readonly done: number;
}

const TERMINAL = { columns: 200, rows: 50, isTTY: true };

/** Plays keys to the UI, on a terminal that is held in memory. */
export class Player implements AsyncDisposable {
  readonly #stdin = Object.assign(new PassThrough(), {
    isTTY: true,
    setRawMode() {},
    ref() {},
    unref() {},
  });
  readonly #session: Session;
  readonly #ink: Instance;
  #frames: number[] = [];

  private constructor(path: string, choices: Choices) {
    const stdout = Object.assign(
      new Writable({ write: (_chunk, _encoding, done) => done() }),
      TERMINAL,
    );
    this.#session = new Session({ path, choose: () => choices }, sizeOf(TERMINAL));
    this.#ink = render(<App session={this.#session} colour />, {
      ...RENDERING,
      stdin: this.#stdin,
      stdout,
      patchConsole: false,
      onRender: () => this.#frames.push(performance.now()),
    });
  }

  /** Opens a table, and waits for its columns. */
  static async open(path: string, choices: Choices): Promise<Player> {
    const player = new Player(path, choices);
    await Promise.race([player.#settled(), player.#session.ended]);
    return player;
  }

  /** Presses a key, and waits for all that it sets off. */
  async press(key: string): Promise<Timing> {
    this.#frames = [];
    const start = performance.now();
    this.#stdin.write(key);
    const stall = await this.#settled();
    const { dialog } = this.#session.state;
    if (dialog?.kind === "page") {
      throw new Error(dialog.lines(200).flat().map(({ text }) => text).join(""));
    }
    return { answer: this.#frames[0] - start, stall, done: this.#frames.at(-1)! - start };
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#ink.unmount();
    await this.#session[Symbol.asyncDispose]();
  }

  /** Waits for a frame and for nothing to be left to do. Gives the longest stall until then. */
  async #settled(): Promise<number> {
    let [stall, isTaught] = [0, false];
    this.#session.taught().then(() => isTaught = true);
    for (let calm = 0; calm < 10;) {
      const before = performance.now();
      await new Promise((resolve) => setTimeout(resolve, 1));
      stall = Math.max(stall, performance.now() - before);
      const { busy, decisions, screen, results } = this.#session.state;
      const explaining = screen === "row" && !results?.explanations.has(results.opened!);
      const waiting = this.#frames.length === 0 || busy !== undefined || decisions?.unsaved.length;
      calm = waiting || explaining || !isTaught ? 0 : calm + 1;
    }
    return stall;
  }
}
