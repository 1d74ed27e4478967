/**
 * A web service that scores one row a request.
 *
 * ```sh
 * oddrow fit orders.csv --clean --out orders.oddrow
 * deno run -A examples/scoring_service.ts orders.oddrow 8000
 * curl --json '{"product": "Keyboard", "quantity": 1, ...}' http://127.0.0.1:8000/score
 * ```
 *
 * `POST /score` takes a JSON object and answers with its `RowResult`. `GET /columns` lists the
 * columns that a row must have. The service checks no credentials, so it listens on loopback only.
 *
 * @module
 */
import { loadModel, type Model, OddrowError } from "@oddrow/oddrow";

const MAX_BODY_BYTES = 2 ** 20;

function failure(status: number, error: string, headers?: HeadersInit): Response {
  return Response.json({ error }, { status, headers });
}

/** A request's body, or nothing if it is too long. Its stated length may be absent, or untrue. */
async function bodyOf({ body }: Request): Promise<Blob | undefined> {
  const parts: Uint8Array<ArrayBuffer>[] = [];
  let bytes = 0;
  for await (const part of body ?? []) {
    if ((bytes += part.length) <= MAX_BODY_BYTES) parts.push(part);
  }
  return bytes > MAX_BODY_BYTES ? undefined : new Blob(parts);
}

async function scoreRequest(model: Model, request: Request): Promise<Response> {
  const body = await bodyOf(request);
  if (body === undefined) return failure(413, `A row may have at most ${MAX_BODY_BYTES} bytes.`);
  let row: object;
  try {
    row = JSON.parse(await body.text());
  } catch {
    return failure(400, 'The body is not JSON. Send one row, as {"column": value}.');
  }
  try {
    return Response.json(await model.scoreRow(row));
  } catch (error) {
    // These name a fault in the row, such as a column that it lacks. Any other becomes a 500.
    if (error instanceof OddrowError) return failure(422, error.message);
    throw error;
  }
}

/** The service for a model, as a handler for `Deno.serve`. */
export function scoringService(model: Model): (request: Request) => Response | Promise<Response> {
  const columns = model.columns.filter(({ used }) => used).map(({ name, role }) => ({
    name,
    role,
  }));
  return (request) => {
    const { method, url } = request;
    switch (new URL(url).pathname) {
      case "/score":
        return method === "POST"
          ? scoreRequest(model, request)
          : failure(405, "Use POST.", { Allow: "POST" });
      case "/columns":
        return method === "GET"
          ? Response.json(columns)
          : failure(405, "Use GET.", { Allow: "GET" });
      default:
        return failure(404, "Use POST /score or GET /columns.");
    }
  };
}

if (import.meta.main) {
  const [path, port = "8000"] = Deno.args;
  if (path === undefined) {
    console.error("Usage: scoring_service.ts MODEL [PORT]");
    Deno.exit(2);
  }
  using model = await loadModel(path);
  const server = Deno.serve({ hostname: "127.0.0.1", port: Number(port) }, scoringService(model));
  // Requests that are under way get their answers first.
  Deno.addSignalListener("SIGINT", () => server.shutdown());
  await server.finished;
}
