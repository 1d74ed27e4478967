// @ts-types="@types/pg"
import pg from "pg";
import { parse, toClientConfig } from "pg-connection-string";
import untypedPgpass from "pgpass";
import { messageOf, OddrowError } from "../../../errors.ts";
import { suggest } from "../../../text/nearest.ts";
import { passwordOf, serverOf } from "../../address.ts";

/** Looks a connection up in `~/.pgpass`. The package ships no types. */
const pgpass: (client: pg.Client, found: (password?: string) => void) => void = untypedPgpass;

const CONNECT_SECONDS = 30;
const SSL_MODES = ["disable", "prefer", "require", "verify-ca", "verify-full"];

/** Connects as libpq would: by the address, then the `PG` variables, and with TLS if it is offered. */
export async function connect(address: string): Promise<pg.Client> {
  const url = serverOf(address);
  const stated = /[?&]sslmode=([^&]*)/.exec(url)?.[1];
  const mode = stated ?? Deno.env.get("PGSSLMODE") ?? "prefer";
  if (!SSL_MODES.includes(mode)) {
    throw new OddrowError(`There is no sslmode "${mode}". ${suggest(mode, SSL_MODES)}`);
  }
  const config = configOf(stated ? url : `${url}${url.includes("?") ? "&" : "?"}sslmode=${mode}`);
  const open = async (ssl: pg.ClientConfig["ssl"]): Promise<pg.Client> => {
    const client: pg.Client = new pg.Client({
      fallback_application_name: "oddrow",
      ...config,
      ssl,
      password: () => findPassword(address, client),
      keepAlive: true,
      keepAliveInitialDelayMillis: CONNECT_SECONDS * 1000,
      connectionTimeoutMillis: CONNECT_SECONDS * 1000,
      // Values stay in the server's own text, which loses no digit and no microsecond.
      types: { getTypeParser: () => (text: string) => text } as pg.CustomTypesConfig,
    });
    // Between queries, a lost connection is an event. The next query fails for it too.
    client.on("error", () => {});
    await client.connect().catch((error) => {
      client.end();
      throw error;
    });
    return client;
  };
  try {
    return await open(config.ssl).catch((error) =>
      mode === "prefer" && /does not support SSL/.test(messageOf(error))
        ? open(false)
        : Promise.reject(error)
    );
  } catch (cause) {
    if (cause instanceof OddrowError || cause instanceof Deno.errors.NotCapable) throw cause;
    const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
    throw new OddrowError(`The connection failed: ${reason}.`, { cause });
  }
}

function configOf(url: string): pg.ClientConfig {
  try {
    return toClientConfig(parse(url, { useLibpqCompat: true }));
  } catch (cause) {
    throw new OddrowError(
      `The address is not valid (${messageOf(cause)}). Write postgres://user@host:5432/database.`,
    );
  }
}

async function findPassword(address: string, client: pg.Client): Promise<string> {
  const password = passwordOf(address) ?? Deno.env.get("PGPASSWORD") ??
    await new Promise<string | undefined>((found) => pgpass(client, found));
  if (password) return password;
  throw new OddrowError("The server asks for a password. Set PGPASSWORD, or add it to ~/.pgpass.");
}
