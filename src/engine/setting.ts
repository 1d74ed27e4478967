function permitted(variable: string): boolean {
  return Deno.permissions.querySync({ name: "env", variable }).state === "granted";
}

/** An environment variable, if it is set and may be read without asking for permission. */
export function setting(variable: string): string | undefined {
  return permitted(variable) && Deno.env.get(variable) || undefined;
}

/** Sets an environment variable for a native library to read, unless the user has set it. */
export function defaultSetting(variable: string, value: string): void {
  if (permitted(variable) && !Deno.env.has(variable)) Deno.env.set(variable, value);
}
