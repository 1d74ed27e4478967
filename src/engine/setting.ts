/** Whether the program has a permission already. What is optional never prompts for one. */
export function granted(permission: Deno.PermissionDescriptor): boolean {
  return Deno.permissions.querySync(permission).state === "granted";
}

/** An environment variable, if it is set and may be read without asking for permission. */
export function setting(variable: string): string | undefined {
  return granted({ name: "env", variable }) && Deno.env.get(variable) || undefined;
}

/** Sets an environment variable for a native library to read, unless the user has set it. */
export function defaultSetting(variable: string, value: string): void {
  if (granted({ name: "env", variable }) && !Deno.env.has(variable)) Deno.env.set(variable, value);
}
