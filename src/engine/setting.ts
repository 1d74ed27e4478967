/** An environment variable, if it is set and may be read without asking for permission. */
export function setting(variable: string): string | undefined {
  const { state } = Deno.permissions.querySync({ name: "env", variable });
  return state === "granted" && Deno.env.get(variable) || undefined;
}
