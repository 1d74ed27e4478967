import { basename, dirname, join } from "node:path";
import { fileFailure } from "../../io/files/failures.ts";

async function lockOn(path: string, options: Deno.OpenOptions): Promise<Disposable> {
  using held = new DisposableStack();
  await held.use(await Deno.open(path, options)).lock(true);
  return held.move();
}

/**
 * Keeps other programs from saving to a file. The file itself is replaced on each save, so the lock
 * is on its folder, or on a hidden file where the system cannot lock a folder.
 */
export async function lock(path: string): Promise<Disposable> {
  const target = await Deno.realPath(path).catch(() => path);
  const hidden = join(dirname(target), `.${basename(target)}.lock`);
  return await lockOn(dirname(target), { read: true })
    .catch(() => lockOn(hidden, { write: true, create: true }))
    .catch((error) => {
      throw fileFailure("write", path, error);
    });
}
