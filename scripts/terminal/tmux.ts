import { join } from "node:path";

/** The size of a terminal, in characters. */
export interface TerminalSize {
  readonly columns: number;
  readonly rows: number;
}

/** How long to wait for a text. Only a failure takes this long, even on a busy machine. */
const PATIENCE_MS = 180_000;

/** Whether tmux is installed. */
export async function hasTmux(): Promise<boolean> {
  try {
    return (await new Deno.Command("tmux", { args: ["-V"] }).output()).success;
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return false;
    throw error;
  }
}

/** A shell on a real terminal, in a tmux server of its own that ends with it. */
export class Terminal implements AsyncDisposable {
  readonly #folder = Deno.makeTempDirSync({ prefix: "oddrow-tmux-" });

  /** Starts `sh` in `cwd`, with `$ ` as its prompt and with colour allowed. */
  static async open(cwd: string, { columns, rows }: TerminalSize): Promise<Terminal> {
    const terminal = new Terminal();
    await terminal.#tmux(
      ...["new-session", "-d", "-x", `${columns}`, "-y", `${rows}`, "-c", cwd],
      "env -u NO_COLOR -u ENV PS1='$ ' sh",
      ...[";", "set", "status", "off", ";", "resize-window", "-x", `${columns}`, "-y", `${rows}`],
    );
    return terminal;
  }

  /** Types text as it is. */
  async type(text: string): Promise<void> {
    await this.#tmux("send-keys", "-l", "--", text);
  }

  /** Presses keys, by tmux's names for them: `Enter`, `Escape`, `C-c`, `a`. */
  async press(...keys: string[]): Promise<void> {
    await this.#tmux("send-keys", "--", ...keys);
  }

  /** Resizes the terminal. */
  async resize({ columns, rows }: TerminalSize): Promise<void> {
    await this.#tmux("resize-window", "-x", `${columns}`, "-y", `${rows}`);
  }

  /** What is on the screen; if `styled`, with its SGR sequences. */
  screen(styled = false): Promise<string> {
    return this.#tmux("capture-pane", "-p", ...styled ? ["-e", "-N"] : []);
  }

  /** A tmux format for the pane, such as `#{alternate_on}`. */
  async ask(format: string): Promise<string> {
    return (await this.#tmux("display-message", "-p", format)).trim();
  }

  /** Waits until the screen shows `wanted`, and gives the screen. */
  async waitFor(wanted: string | Pick<RegExp, "test">): Promise<string> {
    for (const deadline = Date.now() + PATIENCE_MS;;) {
      const screen = await this.screen();
      if (typeof wanted === "string" ? screen.includes(wanted) : wanted.test(screen)) return screen;
      if (Date.now() > deadline) throw new Error(`The screen never showed ${wanted}:\n${screen}`);
      await new Promise((resolve) => setTimeout(resolve, 100));
    }
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#tmux("kill-server");
    await Deno.remove(this.#folder, { recursive: true });
  }

  async #tmux(...args: string[]): Promise<string> {
    const { success, stdout, stderr } = await new Deno.Command("tmux", {
      args: ["-u", "-f", "/dev/null", "-S", join(this.#folder, "socket"), ...args],
      env: { LC_ALL: "C.UTF-8", SHELL: "/bin/sh" },
    }).output();
    if (!success) throw new Error(`tmux ${args[0]} failed: ${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout);
  }
}
