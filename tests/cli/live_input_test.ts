import assert from "node:assert/strict";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { PAUSE, readWithPauses } from "../../src/io/files/pauses.ts";
import { ORDERS, POSIX, shell } from "./shell.ts";

const SCORE = "oddrow score - --model m --workers 0 --format jsonl --quiet";

/** Sends each text only once the one before has its answer, and gives the answers. */
async function converse(child, texts) {
  const writer = child.stdin.getWriter();
  const lines = createInterface(Readable.fromWeb(child.stdout))[Symbol.asyncIterator]();
  const answers = [];
  for (const text of texts) {
    await writer.write(new TextEncoder().encode(text));
    answers.push(JSON.parse((await lines.next()).value));
  }
  await writer.close();
  assert.ok((await lines.next()).done);
  assert.deepEqual([await new Response(child.stderr).text(), (await child.status).code], ["", 0]);
  return answers;
}

Deno.test("score answers each row of a pipe before the next one comes", POSIX, async (t) => {
  using sh = shell();
  const scores = (await sh.fit()).slice(0, 3);
  const [header, ...lines] = ORDERS;

  await t.step("in CSV, where a row may come in parts", async () => {
    const [start, end] = [lines[1].slice(0, 15), lines[1].slice(15)];
    const texts = [`${header}\n${lines[0]}\n${start}`, `${end}\r\n`, `${lines[2]}\n`];
    const answers = await converse(sh.start(SCORE), texts);
    assert.deepEqual(answers.map((row) => row.anomaly_score), scores);
    assert.deepEqual(answers.map((row) => row.source_row), [1, 2, 3]);
  });

  await t.step("below a title that a pause follows", async () => {
    const table = `(printf 'Orders\\nof January\\n'; sleep 3; head -4 orders.csv)`;
    const { out } = await sh.run(`${table} | ${SCORE}`);
    assert.deepEqual(out.trim().split("\n").map((line) => JSON.parse(line).anomaly_score), scores);
  });

  await t.step("in JSON Lines, where a key may come late", async () => {
    const texts = lines.slice(0, 3).map((line, row) => {
      const cells = line.split(",");
      const record = Object.fromEntries(header.split(",").map((name, at) => [name, cells[at]]));
      return `${JSON.stringify({ ...row > 0 && { late: row }, ...record })}\n`;
    });
    const answers = await converse(sh.start(SCORE), texts);
    assert.deepEqual(answers.map((row) => row.anomaly_score), scores);
    assert.deepEqual(answers.map((row) => row.late), [undefined, 1, 2]);
  });
});

/** What is read from a pipe that gives the bytes 1, 2 and so on, each after its delay. */
async function blocksAfter(delays) {
  let count = 0;
  const read = async (buffer) => {
    if (count === delays.length) return null;
    if (delays[count] > 0) await new Promise((resolve) => setTimeout(resolve, delays[count]));
    buffer[0] = ++count;
    return 1;
  };
  return await Array.fromAsync(
    readWithPauses({ read }),
    (block) => block === PAUSE ? "" : block[0],
  );
}

Deno.test("a pause is marked once after silence, and also in a trickle that has none", async () => {
  assert.deepEqual(await blocksAfter([0, 0, 0]), [1, 2, 3]);
  assert.deepEqual(await blocksAfter([50, 0, 1000, 0]), [1, 2, "", 3, 4]);
  const trickle = await blocksAfter(Array(60).fill(5));
  assert.ok(trickle.includes(""));
  assert.deepEqual(trickle.filter(Boolean), Array.from({ length: 60 }, (_, at) => at + 1));
});
